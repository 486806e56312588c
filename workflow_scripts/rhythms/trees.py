"""Train the trees that judge the intervals, with one seed."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import json

    from rhythmlab.holter.rhythms.study.labels import beats_of
    from rhythmlab.holter.rhythms.training import train_trees
    from rhythmlab.records.database import open_database

    databases, with_beats = (map(open_database, input[key]) for key in ("records", "beats"))
    records = (
        beats_of(database, beats, record)
        for database, beats in zip(databases, with_beats, strict=True)
        for record in database.records
    )
    output["trees"].write_text(json.dumps(train_trees(records, params["seed"]).plain()))


if __name__ == "__main__":
    run_cached(main)
