"""The section on the models of the filtered samples."""

import pandas as pd

from rhythmlab.experiment.report.method import estimator_phrase
from rhythmlab.experiment.report.outcome import Outcome
from rhythmlab.experiment.report.versus_best import versus_blocks, versus_finding
from rhythmlab.learning.ranking import RATES
from rhythmlab.reports.blocks import Block, Bullets, Section, Table, Text
from rhythmlab.reports.terms import spaced


def model_findings(outcome: Outcome) -> list[str]:
    """With several variants, speak of the first. The section's table has them all."""
    differences = outcome.model_differences
    if differences is None:
        return []
    opening = "The model"
    if "variant" in differences:
        first = differences["variant"].iloc[0]
        differences = differences[differences["variant"] == first]
        opening = f"With {first}, the model"
    by_model = differences.groupby("model", sort=False)
    return [versus_finding(f"{opening} {model}", rows) for model, rows in by_model]


def models_section(outcome: Outcome) -> Section:
    title = "Models of the samples"
    if outcome.model_differences is None:
        return Section(title, [])
    text = (
        "A model learns from the filtered samples of each training window, and from no feature. "
        "It is trained afresh for each split, and has no part in the ranking of combinations."
    )
    described = [f"{model}: {model_phrase(outcome, model)}." for model in outcome.config["models"]]
    blocks = [Text(text), Bullets(described), *versus_blocks(outcome.model_differences)]
    return Section(title, [*blocks, *_held_out_tables(outcome)])


def model_phrase(outcome: Outcome, model: str) -> str:
    spec = outcome.config["models"][model]
    rate_hz = spec["rate_hz"] or outcome.segments["rate_hz"].min()
    return f"{estimator_phrase(spec)}, on windows at {rate_hz:g} Hz"


def _held_out_tables(outcome: Outcome) -> list[Block]:
    models = outcome.model_scores[outcome.model_scores["protocol"] != "records"]
    if models.empty:
        return []
    # Only combinations of the largest size are tested on a held-out database.
    ranking = outcome.ranking[outcome.ranking["protocol"] != "records"]
    by_record = outcome.by_record
    best = by_record.loc[by_record["features"].isin(ranking["features"]), "features"].iloc[0]
    columns = ["protocol", "features", "AUC", *RATES[:-1]]
    frame = pd.concat([ranking.loc[ranking["features"] == best, columns], models[columns]])
    frame = frame.sort_values("protocol", kind="stable")
    shown = frame.assign(
        protocol=frame["protocol"].str.removeprefix("test_"), features=frame["features"].map(spaced)
    ).rename(columns={"protocol": "Tested on", "features": "Model"})
    caption = (
        "Tested on one database after training on the others, in percent. The combination is the "
        "best of its size on the splits by patient."
    )
    return [Table("models_by_database", caption, frame.round(4), shown)]
