"""Mark and measure each record of a database that is tested on."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    from rhythmlab.holter.rhythms.study import reading
    from rhythmlab.holter.rhythms.study.cases import write_cases
    from rhythmlab.records.challenges import handheld_labels
    from rhythmlab.records.database import open_database

    database, with_beats = open_database(input["records"]), open_database(input["beats"][0])
    if input["labels"]:
        labels = handheld_labels(database, input["labels"][0])
        cases = [reading.case_of_handheld(database, name, label) for name, label in labels.items()]
    elif params["signal"]:
        cases = [c for name in database.records for c in reading.cases_of_signal(database, name)]
    else:
        cases = [reading.case_of_beats(database, with_beats, name) for name in database.records]
    write_cases(cases, output["cases"])


if __name__ == "__main__":
    run_cached(main)
