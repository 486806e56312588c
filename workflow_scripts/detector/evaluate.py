"""Turn held-out scores into verdicts, and count them by window and by episode."""

from rhythmlab.workflow.job import Cache, Inputs, Outputs, Params, run_cached


def main(input: Inputs, output: Outputs, params: Params, cache: Cache) -> None:
    import pandas as pd

    from rhythmlab.dsp.signal_files import Lead
    from rhythmlab.holter.windows.model import load_model
    from rhythmlab.holter.windows.record_tables import annotated_lead, joined
    from rhythmlab.holter.windows.study.episodes import episode_counts, reference_episodes
    from rhythmlab.holter.windows.study.protocols import ALONE, UNSEEN
    from rhythmlab.holter.windows.study.validation import (
        held_out_predictions,
        predictions,
        unseen_scores,
        window_scores,
    )
    from rhythmlab.parquet import read_table, write_table
    from rhythmlab.records.copies.patients import refuse_copies_between
    from rhythmlab.records.database import open_database

    model = load_model(input["model"])
    databases = {database.name: database for database in map(open_database, input["records"])}
    notes = {"simulated": any(database.simulated for database in databases.values())}

    new = {folder.parent.name for folder in input.get("unseen") or ()}
    sides = [
        [d for name, d in databases.items() if (name in new) == side] for side in (False, True)
    ]
    refuse_copies_between(sides, "detector.unseen must hold nothing that was trained on")

    scores = pd.concat(map(read_table, input["shards"]))
    predicted, handheld = held_out_predictions(read_table(input["windows"]), scores)
    write_table(handheld, output["handheld"], notes)
    write_table(window_scores(predicted, model.features), output["scores"], notes)
    if input.get("unseen"):
        unseen = joined(input["unseen"])
        scanned = predictions(unseen, unseen_scores(unseen, model))
        predicted = pd.concat([predicted, scanned], ignore_index=True)
    write_table(predicted, output["predictions"], notes)

    references = {}
    for row in predicted.drop_duplicates(["database", "record"]).itertuples():
        hours = params["unseen_hours"] if row.protocol == UNSEEN else None
        lead, rhythms = annotated_lead(
            databases[row.database], Lead(row.record, row.channel), hours
        )
        references[row.database, row.record] = reference_episodes(rhythms, lead.rate_hz)
    whole = predicted[predicted["protocol"] != ALONE]
    write_table(episode_counts(whole, references), output["episodes"], notes)


if __name__ == "__main__":
    run_cached(main)
