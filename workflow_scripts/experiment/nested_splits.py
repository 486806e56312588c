"""Fold the training records of each split, for the nested estimate."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.experiment.protocols import nested_splits
    from rhythmlab.parquet import read_table, write_table

    segments, outer = read_table(input["segments"]), read_table(input["splits"])
    inner = nested_splits(segments, outer, params["inner_folds"], params["seed"])
    write_table(inner, output["splits"])


if __name__ == "__main__":
    run_cached(main)
