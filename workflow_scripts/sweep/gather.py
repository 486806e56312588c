"""Put the shards' rows back into one table, protocol by protocol, and add any models'."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.experiment.models.rows import read_decisions, write_scores
    from rhythmlab.learning.learners import svm_learner, tuned_settings
    from rhythmlab.learning.shards import planned, read_scores
    from rhythmlab.learning.sweep import Sweep

    plan = planned(params["features"], dict(params["sizes"]))
    tuned = tuned_settings(svm_learner(params["svm"])) if params["svm"] else []
    sweep = Sweep.load(input["arrays"])
    swept = read_scores(sweep, plan, input["shards"], tuned)
    labels = next(iter(sweep.protocols.values())).labels
    models = read_decisions(params["models"], input["models"])
    write_scores(swept, labels, models, output["scores"])


if __name__ == "__main__":
    run_cached(main)
