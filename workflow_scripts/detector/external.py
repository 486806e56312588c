"""Count the alarms on one Challenge's recordings, from models that were not trained on them."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.holter.windows.model import load_model
    from rhythmlab.holter.windows.study.external import handheld_alarms, icu_alarms
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.records.database import open_database

    database = open_database(input["records"])
    if input.get("labels"):
        alarms = handheld_alarms(database, input["labels"][0], read_table(input["handheld"]))
    else:
        alarms = icu_alarms(database, load_model(input["model"]))
    write_table(alarms, output["alarms"])


if __name__ == "__main__":
    run_cached(main)
