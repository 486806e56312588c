"""Saying how a model stands against the best combination, from the table of `versus_best`."""

from typing import Any

import pandas as pd

from rhythmlab.experiment.models.versus_best import FREE, PICKED
from rhythmlab.learning.patient_errors import REPLICATES
from rhythmlab.reports.blocks import Block, Table, Text
from rhythmlab.reports.intervals import change_with_interval, verdict
from rhythmlab.reports.terms import spaced

_METRICS = ("AUC", "SE", "SP")
_METHOD = (
    f"Both sides are scored on the same windows and splits, and on the same {REPLICATES:,} "
    "resamplings of the patients. The best combination was picked on the test sets, which favours "
    "it. In a row free of selection, each resampling picks the best on the patients drawn, and "
    "scores it and the model on the others. That needs a model that has all the splits. No "
    "interval allows for the model's seed, or for other models that were tried on these patients."
)


def versus_finding(subject: str, differences: pd.DataFrame) -> str:
    """`differences` are those of one model, and `subject` begins the sentence."""
    rows = {row.best: row for row in differences[differences["metric"] == "AUC"].itertuples()}
    picked = rows[PICKED]
    if pd.isna(picked.difference):
        return f"{subject} has no AUC, since one side of each of its splits lacks a class."
    splits = splits_phrase(picked.splits, picked.of_splits)
    text = (
        f"{subject} has a mean AUC of {picked.after:.2f} % on {splits}, where "
        f"{spaced(picked.combination)} has {picked.before:.2f} %. The difference is "
        f"{_difference(picked)}."
    )
    if picked.of_combinations == 1:
        return text
    text += f" That combination was picked from {picked.of_combinations:,} on the test sets, which"
    if FREE in rows and pd.notna(rows[FREE].difference):
        return f"{text} favours it. Free of selection, the difference is {_difference(rows[FREE])}."
    if not picked.optimism > 0:
        return f"{text} may favour it."
    shifted = (picked.optimism + end for end in (picked.difference, picked.low, picked.high))
    return (
        f"{text} flatters it by about {picked.optimism:.2f} points. With those added, the "
        f"difference is roughly {change_with_interval(*shifted)}."
    )


def splits_phrase(count: int, total: int) -> str:
    if count == total:
        return "the one split" if total == 1 else f"all {total} splits"
    return f"the first of {total} splits" if count == 1 else f"the first {count} of {total} splits"


def versus_blocks(differences: pd.DataFrame, threshold: float = 0) -> list[Block]:
    first = differences[differences["metric"] == _METRICS[0]]
    shown: dict[tuple[str, str], Any] = {}
    if "variant" in differences:
        shown["", "Variant"] = list(first["variant"])
    shown["", "Model"] = list(first["model"])
    shown["", "Against"] = list(map(_opponent, first.itertuples()))
    shown["", "Splits"] = list(first["splits"])
    for metric in _METRICS:
        rows = differences[differences["metric"] == metric]
        ends = rows["difference"], rows["low"], rows["high"]
        shown[metric, "Model"], shown[metric, "Best"] = list(rows["after"]), list(rows["before"])
        shown[metric, "Difference"] = list(map(change_with_interval, *ends))
    caption = (
        "Each model against the best combination, in percent. A difference is the model's figure "
        "less the combination's, with its 95 % interval paired by patient. A model's score "
        f"above {threshold:g} is a positive verdict, and a gain in SE may be a mere trade for SP."
    )
    frame = differences.rename(columns={"before": "best_value", "after": "model_value"})
    return [Table("models", caption, frame.round(4), pd.DataFrame(shown)), Text(_METHOD)]


def _difference(row: Any) -> str:
    if pd.isna(row.low):
        return f"{row.difference:+.2f} points"
    return (
        f"{row.difference:+.2f} points (95 % interval paired by patient {row.low:+.2f} to "
        f"{row.high:+.2f}): {verdict(row.low, row.high)}"
    )


def _opponent(row: Any) -> str:
    if row.best == FREE:
        return f"The best, {FREE}"
    return spaced(row.combination) + (f", {PICKED}" if row.of_combinations > 1 else "")
