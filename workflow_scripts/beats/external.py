"""Look for runs at a Challenge's bedside alarms, or in its handheld recordings."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.holter.beats.model_file import load_beat_model
    from rhythmlab.holter.beats.study.alarms import alarm_rows
    from rhythmlab.holter.beats.study.evaluation import handheld_rows
    from rhythmlab.parquet import write_table
    from rhythmlab.records.challenges import NOISY, handheld_labels, ventricular_alarms
    from rhythmlab.records.database import open_database

    database, model = open_database(input["records"]), load_beat_model(input["model"])
    truths: dict[str, Params]
    if input["labels"]:
        labels = handheld_labels(database, input["labels"][0]).items()
        truths, rows_of = {name: {"noisy": label == NOISY} for name, label in labels}, handheld_rows
    else:
        alarms = ventricular_alarms(database).items()
        truths, rows_of = (
            {name: {"alarm": a.kind, "real": a.true} for name, a in alarms},
            alarm_rows,
        )
    rows = [
        {"record": name, "patient": database.patient(name)} | truth | row
        for name, truth in truths.items()
        for row in rows_of(database.path(name), model)
    ]
    write_table(pd.DataFrame(rows), output["scores"])


if __name__ == "__main__":
    run_cached(main)
