"""Keep the columns of the windows' table that make up ``features.parquet``."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.parquet import read_table, write_table

    columns = ["database", "record", "start_s", "label", *params["features"]]
    write_table(read_table(input["windows"], columns), output["features"])


if __name__ == "__main__":
    run_cached(main)
