"""Run the final model over one Challenge's recordings, as a user would."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.holter.windows.model import load_model
    from rhythmlab.holter.windows.study.external import handheld_alarms, icu_alarms
    from rhythmlab.parquet import write_table
    from rhythmlab.records.database import open_database

    database, model = open_database(input["records"]), load_model(input["model"])
    if input.get("labels"):
        write_table(handheld_alarms(database, input["labels"][0], model), output["alarms"])
    else:
        write_table(icu_alarms(database, model), output["alarms"])


if __name__ == "__main__":
    run_cached(main)
