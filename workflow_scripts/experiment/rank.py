"""Rank the combinations, and keep the held-out scores of each size's best and of the models."""

from dataclasses import replace

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.errors import InputError
    from rhythmlab.experiment.failures import errors_by_window
    from rhythmlab.experiment.models.rows import read_decisions, split_scores
    from rhythmlab.experiment.predictions import predictions_frame, write_predictions
    from rhythmlab.experiment.roc_table import roc_table
    from rhythmlab.learning.learners import learner_of
    from rhythmlab.learning.ranking import rank
    from rhythmlab.learning.sweep import Sweep
    from rhythmlab.parquet import read_table, write_table

    swept, _ = split_scores(read_table(input["scores"]))
    ranking = rank(swept)
    by_record = ranking[ranking["protocol"] == "records"]
    if by_record["AUC"].isna().all():
        raise InputError(
            f"{input['scores']}: no split has both classes among both its training and its "
            "test records. Add patients of the rarer class, or more splits."
        )
    firsts = by_record[by_record["rank"] == 1].sort_values("AUC", ascending=False, kind="stable")
    winners = list(firsts["features"])

    segments, sweep = read_table(input["segments"]), Sweep.load(input["arrays"])
    learner = learner_of(params["learner"], cache.functions)
    uncounted = replace(cache)  # The closing summary counts this job as one, and not its fits.
    decisions = {
        (features, protocol): sweep.decisions(features.split("+"), protocol, learner, uncounted)
        for features in winners
        for protocol in ranking.loc[ranking["features"] == features, "protocol"]
    }
    models = read_decisions(params["models"], input["models"])
    decisions |= models
    curves = {name: decisions[name, "records"] for name in winners}
    tested = [
        errors_by_window(segments, decisions[name, "records"]).assign(model=name)
        for name in dict.fromkeys([winners[0], *(model for model, _ in models)])
    ]
    predictions = predictions_frame(segments, decisions)
    write_predictions(predictions, output["predictions"], input["scores"])
    write_table(pd.concat(tested), output["tested"])
    write_table(roc_table(segments["label"].to_numpy(), curves), output["roc"])
    write_table(ranking, output["ranking"])


if __name__ == "__main__":
    run_cached(main)
