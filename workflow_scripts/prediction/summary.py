"""Join the lead times, and put intervals on the scores and on the answers."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.spreadsheet import write_csv
    from rhythmlab.studies.prediction.estimates import estimates_of, summary_of

    tables = {name: pd.concat(map(read_table, paths)) for name, paths in input.items()}
    tables["estimates"], tables["answers"] = estimates_of(
        tables["predictions"], **params["resampling"]
    )
    for name, table in tables.items():
        write_table(table, output[name])
    write_csv(summary_of(tables["estimates"]), output["summary"])


if __name__ == "__main__":
    run_cached(main)
