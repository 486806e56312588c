"""Score the fixed models on windows that hold the arrhythmia itself."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.learning.svm.settings import SvmSettings
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.studies.prediction.candidates import fixed_models
    from rhythmlab.studies.prediction.estimates import estimates_of
    from rhythmlab.studies.prediction.protocol import fixed_decisions

    table, splits = read_table(input["features"]), read_table(input["splits"])
    models, svm = fixed_models(params["extra"]), SvmSettings(**params["svm"])
    decisions = fixed_decisions(table, splits, models, svm).assign(ahead_s=0)
    estimates, _ = estimates_of(decisions, **params["resampling"])
    write_table(estimates.drop(columns="ahead_s"), output["estimates"])


if __name__ == "__main__":
    run_cached(main)
