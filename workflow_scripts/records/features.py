"""Compute the features of a batch of filtered leads."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.dsp.signal_files import Lead
    from rhythmlab.errors import in_record
    from rhythmlab.features.catalogue import entry_in
    from rhythmlab.features.record_columns import columns_of
    from rhythmlab.parquet import write_table

    cache.has_parts, database = True, params["database"]
    entries = [entry_in(cache.functions[name]["file"], name) for name in params["features"]]
    tables, hop_s = [], params["hop_s"]
    own = params["feature_params"]
    for lead in Lead.all_in(input["signals"]):
        name, signal = f"{database}/{lead.record}", lead.file_in(input["signals"])
        beats = next(map(lead.file_in, input["beats"]), None)
        settings = params["settings"] | params["record_settings"].get(name, {})
        keys = {"database": database, "record": lead.record, "channel": lead.channel}
        for window_s in map(float, params["windows_s"]):
            with in_record(name):
                columns = columns_of(
                    signal, beats, window_s, entries, settings, cache, hop_s, params=own
                )
            tables.append(pd.DataFrame(columns).assign(**keys, window_s=window_s))
    if tables:
        write_table(pd.concat(tables), output["columns"] / "features.parquet")


if __name__ == "__main__":
    run_cached(main)
