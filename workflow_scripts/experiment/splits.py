"""Split the records, in the same way for every combination."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.errors import prefixed
    from rhythmlab.experiment.protocols import study_splits
    from rhythmlab.parquet import read_table, write_table

    with prefixed(params["place"]):
        splits = study_splits(read_table(input["segments"]), **params["splitting"])
    write_table(splits, output["splits"])


if __name__ == "__main__":
    run_cached(main)
