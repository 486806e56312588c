"""Score the fixed models with the arrhythmia left in, and against the controls' first windows."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.learning.svm.settings import SvmSettings
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.studies.prediction.candidates import fixed_models
    from rhythmlab.studies.prediction.estimates import estimates_of
    from rhythmlab.studies.prediction.protocol import fixed_decisions

    tables = {name: read_table(path) for name, path in input.items()}
    models, svm = fixed_models(params["extra"]), SvmSettings(**params["svm"])

    def decisions(table: pd.DataFrame, ahead_s: int) -> pd.DataFrame:
        return fixed_decisions(table, tables["splits"], models, svm).assign(ahead_s=ahead_s)

    leakage, _ = estimates_of(decisions(tables["leaky"], 0), **params["resampling"])
    write_table(leakage.drop(columns="ahead_s"), output["leakage"])
    episodes = tables["features"].query("label == 1")
    against_starts = pd.concat(
        decisions(pd.concat([windows, tables["control_starts"]]), ahead_s)
        for ahead_s, windows in episodes.groupby("ahead_s")
    )
    estimates, answers = estimates_of(against_starts, **params["resampling"])
    write_table(estimates, output["start_estimates"])
    write_table(answers, output["start_answers"])


if __name__ == "__main__":
    run_cached(main)
