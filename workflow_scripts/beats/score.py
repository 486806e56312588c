"""Score each record of a database with a model that was not trained on its patient."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.holter.beats.annotated import read_annotated
    from rhythmlab.holter.beats.model_file import load_beat_model
    from rhythmlab.holter.beats.study.evaluation import annotated_rows
    from rhythmlab.holter.beats.study.halves import FIRST, SECOND, halves_of, in_de_chazal_test
    from rhythmlab.parquet import write_table
    from rhythmlab.records.copies.patients import refuse_copies_between
    from rhythmlab.records.database import open_database, require_annotator

    database = open_database(input["records"])
    annotator = require_annotator(database.name, database.annotator, "beats")
    others = [open_database(folder) for folder in input["trained_on"] if folder != input["records"]]
    refuse_copies_between([others, [database]], "beats would train on one and test on the other")
    # An unseen database comes with one model, which serves both halves.
    models = [load_beat_model(path) for path in input["models"]]
    model_for = {FIRST: models[0], SECOND: models[-1]}
    rows = []
    for name, half in halves_of(database).items():
        record = read_annotated(database.path(name), annotator, params["hours"])
        whose: Params = {
            "database": database.name,
            "record": name,
            "patient": database.patient(name),
        }
        whose["de_chazal_test"] = in_de_chazal_test(database, name)
        rows += [whose | row for row in annotated_rows(record, model_for[half])]
    write_table(pd.DataFrame(rows), output["scores"])


if __name__ == "__main__":
    run_cached(main)
