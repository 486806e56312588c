"""Measure the windows of Challenge 2017's recordings, which are trained on as free of VA."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.errors import in_record
    from rhythmlab.holter.windows.record_tables import handheld_table
    from rhythmlab.parquet import write_table
    from rhythmlab.records.challenges import handheld_labels
    from rhythmlab.records.database import open_database

    database, tables = open_database(input["records"]), []
    for record, label in handheld_labels(database, input["labels"][0]).items():
        with in_record(f"{database.name}/{record}"):
            tables.append(handheld_table(database, record, label))
    write_table(pd.concat(tables, ignore_index=True), output["windows"])


if __name__ == "__main__":
    run_cached(main)
