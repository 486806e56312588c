"""Rank the combinations, and look closer at the best: their ROC curves and their errors."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.errors import InputError
    from rhythmlab.experiment.failures import errors_by_record
    from rhythmlab.learning.learners import learner_of
    from rhythmlab.learning.ranking import rank
    from rhythmlab.learning.roc import mean_roc
    from rhythmlab.learning.sweep import Sweep
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.studies.cheng2017.operating_points import matched_specificities
    from rhythmlab.studies.cheng2017.published import beside_published

    ranking = rank(read_table(input["scores"]))
    by_record = ranking[ranking["protocol"] == "records"]
    if by_record["AUC"].isna().all():
        raise InputError(
            f"{input['scores']}: no split has both classes among both its training and its "
            "test records. Add patients with VA, or more splits."
        )
    winners = by_record[by_record["rank"] == 1].sort_values("AUC", ascending=False, kind="stable")
    largest = beside_published(ranking, "records", by_record["size"].max())
    cited = largest.dropna(subset="published_cited_from")

    segments, sweep = read_table(input["segments"]), Sweep.load(input["arrays"])
    learner = learner_of(params["learner"], cache.functions)
    curves: list[pd.DataFrame] = []
    for features in dict.fromkeys([*winners["features"], *cited["features"]]):
        decisions = sweep.decisions(features.split("+"), "records", learner)
        if not curves:
            write_table(errors_by_record(segments, decisions), output["failures"])
        false, found = mean_roc(segments["label"].to_numpy(), decisions)
        curves.append(pd.DataFrame({"features": features, "false_positives": false, "SE": found}))
    write_table(pd.concat(curves), output["roc"])
    write_table(matched_specificities(ranking, sweep, learner), output["matched"])
    write_table(ranking, output["ranking"])


if __name__ == "__main__":
    run_cached(main)
