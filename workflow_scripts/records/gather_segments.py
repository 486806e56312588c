"""Join the windows that the task keeps, in each database's own order, and count its rhythms."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached

FIRST = ["database", "record", "patient", "channel", "rate_hz", "window_s"]


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.dsp.rhythm_counts import rhythm_counts
    from rhythmlab.dsp.signal_files import Lead
    from rhythmlab.errors import InputError
    from rhythmlab.learning.label_checks import require_both_classes, warn_of_databases_without_va
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.records.copies.patients import open_together
    from rhythmlab.records.rhythm_census import Census, warn_of_names
    from rhythmlab.records.roles import EXCLUDED, Roles

    task, tables, censuses = params["task"], [], []
    for database in open_together(input["records"]):
        batches = [folder for folder in input["labels"] if folder.parent.name == database.name]
        files = {lead: lead.file_in(folder) for folder in batches for lead in Lead.all_in(folder)}
        if absent := set(database.records) - {lead.record for lead in files}:
            raise InputError(f"{database.name}/{min(absent)}: no job labelled it. Run again.")
        place = {record: index for index, record in enumerate(database.records)}
        holding: dict[str, list[str]] = {}
        for lead in sorted(files, key=lambda lead: (place[lead.record], lead.channel)):
            table = read_table(files[lead])
            if table.empty:
                raise InputError(
                    f"{database.name}/{lead.record}: shorter than one window. "
                    f"Shorten the window, or leave it out with sources.{database.name}.records."
                )
            for rhythm in table.attrs.pop("rhythms"):
                holding.setdefault(rhythm, []).append(lead.record)
            rate_hz = table.attrs.pop("rate_hz")
            tables.append(table.assign(patient=database.patient(lead.record), rate_hz=rate_hz))
        roles = Roles(task["positive"], task["negative"], task["exclude"], database.rhythms)
        censuses.append(Census(database.name, roles, holding))
    windows = pd.concat(tables, ignore_index=True)
    counts = rhythm_counts(windows, censuses)
    segments = windows[windows["role"] != EXCLUDED].drop(columns=["role", "counted_as"])
    warn_of_names(censuses)
    if params["is_default"]:
        warn_of_databases_without_va(segments)
    else:
        require_both_classes(counts, censuses)
    write_table(segments[[*FIRST, *segments.columns.drop(FIRST)]], output["segments"])
    write_table(counts, output["rhythms"])


if __name__ == "__main__":
    run_cached(main)
