"""Train a beat model on all patients, or on those outside one half."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.holter.beats.model_file import save_beat_model
    from rhythmlab.holter.beats.study.halves import training_records
    from rhythmlab.holter.beats.training import train
    from rhythmlab.records.database import open_database

    databases = [open_database(folder) for folder in input["records"]]
    records = training_records(databases, params["without"])
    save_beat_model(train(records, params["seed"]), output["model"])


if __name__ == "__main__":
    run_cached(main)
