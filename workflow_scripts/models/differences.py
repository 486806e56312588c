"""Set each model against the best combination, with intervals paired by patient."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.experiment.models.versus_best import Swept, versus_best
    from rhythmlab.experiment.predictions import decisions_of
    from rhythmlab.learning.patient_errors import PatientErrors
    from rhythmlab.parquet import read_table, write_table

    segments, splits = read_table(input["segments"]), read_table(input["splits"])
    errors = PatientErrors.of(read_table(input["errors"]), segments, splits)
    predictions = read_table(input["predictions"])
    best = predictions["model"].iloc[0]
    swept = Swept(segments, splits, errors, best, predictions)
    table = pd.concat(
        versus_best(model, decisions_of(predictions, model, segments, count), swept, params["seed"])
        for model, count in params["splits"]
    )
    if params["variant"]:
        table.insert(0, "variant", params["variant"])
    write_table(table, output["differences"])


if __name__ == "__main__":
    run_cached(main)
