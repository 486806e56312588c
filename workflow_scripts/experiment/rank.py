"""Rank the combinations, and look closer at the best: their ROC curves and their errors."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:

    from rhythmlab.errors import InputError
    from rhythmlab.experiment.failures import errors_by_record
    from rhythmlab.experiment.roc_table import roc_table
    from rhythmlab.learning.learners import learner_of
    from rhythmlab.learning.ranking import rank
    from rhythmlab.learning.sweep import Sweep
    from rhythmlab.parquet import read_table, write_table

    ranking = rank(read_table(input["scores"]))
    by_record = ranking[ranking["protocol"] == "records"]
    if by_record["AUC"].isna().all():
        raise InputError(
            f"{input['scores']}: no split has both classes among both its training and its "
            "test records. Add patients of the rarer class, or more splits."
        )
    winners = by_record[by_record["rank"] == 1].sort_values("AUC", ascending=False, kind="stable")

    segments, sweep = read_table(input["segments"]), Sweep.load(input["arrays"])
    learner = learner_of(params["learner"], cache.functions)
    decisions = {
        features: sweep.decisions(features.split("+"), "records", learner)
        for features in winners["features"]
    }
    best = decisions[winners["features"].iloc[0]]
    write_table(errors_by_record(segments, best), output["failures"])
    write_table(roc_table(segments["label"].to_numpy(), decisions), output["roc"])
    write_table(ranking, output["ranking"])


if __name__ == "__main__":
    run_cached(main)
