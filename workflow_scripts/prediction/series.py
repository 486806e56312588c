"""Read the series, find their onsets and copies, and fold the people."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.parquet import write_table
    from rhythmlab.records.database import open_database
    from rhythmlab.studies.prediction.protocol import splits_table
    from rhythmlab.studies.prediction.series import cohort_of, intervals_table, read_series

    database = open_database(input["records"])
    series = read_series(database)
    cohort = cohort_of(database, series, params["naming"], params["needed_s"])
    write_table(cohort, output["series"])
    write_table(intervals_table(series), output["intervals"])
    write_table(
        splits_table(cohort[cohort["left_out"] == ""], **params["folding"]), output["splits"]
    )


if __name__ == "__main__":
    run_cached(main)
