"""Join the measured windows, add simulated overloads, and split their patients."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.holter.windows.overloads import overload_tables
    from rhythmlab.holter.windows.record_tables import joined
    from rhythmlab.holter.windows.study.splits import patient_splits, with_handheld
    from rhythmlab.learning.label_checks import warn_of_databases_without_va
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.records.copies.patients import open_together

    windows = joined(input["batches"])
    databases, seed = open_together(input["records"]), params["splitting"]["seed"]
    windows["patient"] = windows["patient"].replace(databases[0].same_patients)
    warn_of_databases_without_va(windows)
    splits = patient_splits(windows, **params["splitting"])
    for handheld in map(read_table, input.get("handheld") or ()):
        if len(handheld):
            windows = pd.concat([windows, handheld], ignore_index=True)
            splits = with_handheld(splits, handheld, seed)
    if params["augment"]:
        overloads = overload_tables(windows, databases, seed)
        windows = pd.concat([windows, *overloads], ignore_index=True)
    write_table(windows, output["windows"])
    write_table(splits, output["splits"])


if __name__ == "__main__":
    run_cached(main)
