"""Fit what the paper's sections need: the gain from personalisation, and its combinations."""

from functools import partial

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.experiment.roc_table import roc_table
    from rhythmlab.learning.learners import learner_of
    from rhythmlab.learning.sweep import Sweep
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.studies.cheng2017.operating_points import matched_specificities
    from rhythmlab.studies.cheng2017.personalisation import paired_gains
    from rhythmlab.studies.cheng2017.published import published_among

    segments, sweep = read_table(input["segments"]), Sweep.load(input["arrays"])
    learner = learner_of(params["learner"], cache.functions)
    decisions = partial(sweep.decisions, protocol="records", learner=learner)
    gains = paired_gains(segments, sweep.columns, decisions, params["seed"])
    write_table(gains, output["gains"])

    features, size = params["features"], params["largest"]
    write_table(matched_specificities(sweep, features, size, learner), output["matched"])
    cited = published_among(features, "records", size).dropna(subset="cited_from")
    curves = {name: decisions(name.split("+")) for name in cited["features"]}
    write_table(roc_table(segments["label"].to_numpy(), curves), output["cited"])


if __name__ == "__main__":
    run_cached(main)
