"""Look up the test scores of what each split picks on its inner folds."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.experiment.models.rows import split_scores
    from rhythmlab.learning.nested import nested_picks
    from rhythmlab.parquet import read_table, write_table

    inner = read_table(input["inner"])
    scores, _ = split_scores(read_table(input["scores"]))
    outer = scores[scores["protocol"] == "records"]
    write_table(nested_picks(inner, outer, params["inner_folds"]), output["picks"])


if __name__ == "__main__":
    run_cached(main)
