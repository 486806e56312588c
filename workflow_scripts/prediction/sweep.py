"""Test every model, and sweep the combinations, at one lead time."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.learning.svm.settings import SvmSettings
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.studies.prediction import protocol
    from rhythmlab.studies.prediction.candidates import ALL, fixed_models

    table, splits = read_table(input["features"]), read_table(input["splits"])
    table = table[table["ahead_s"] == params["ahead_s"]]
    models, svm = fixed_models(params["extra"]), SvmSettings(**params["svm"])
    scores, picks, chosen = protocol.swept(table, splits, models, params["sizes"], svm, cache)
    decisions = [protocol.fixed_decisions(table, splits, models, svm), chosen]
    if protocol.OWN in set(splits["protocol"]):
        decisions.append(protocol.own_decisions(table, splits, models[ALL], svm))
    for name, frame in {
        "scores": scores,
        "picks": picks,
        "predictions": pd.concat(decisions),
    }.items():
        frame.insert(0, "ahead_s", params["ahead_s"])
        write_table(frame, output[name])


if __name__ == "__main__":
    run_cached(main)
