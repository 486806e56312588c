"""The paper's figures beside those of a run, which are means over its draws."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from rhythmlab.studies.liu2013 import published, scores
from rhythmlab.studies.liu2013.records import CLASSES, NO_BEAT

MEANINGS = {
    "sensitivity": "Marker sensitivity (%)",
    "missed": "Missed beats (% of beats)",
    "false": "False markers (% of beats)",
    "false_kept": "False markers after the output threshold (% of beats)",
    "detection_accuracy": "Detection accuracy after the output threshold (%)",
    "accuracy": "Accuracy without false markers (%)",
    "accuracy_with_false": "Accuracy with false markers (%)",
}
_SIDES = ("published", "measured")


def paper_tables(beats: pd.DataFrame) -> dict[int, pd.DataFrame]:
    """Return Tables 1 to 4 by number. The columns are (published or measured, quantity)."""
    real = beats[beats["draw"] == 0]
    counts = pd.crosstab(real["record"], real["symbol"])
    counts = counts.reindex(columns=list(published.TABLE_1_SYMBOLS), fill_value=0)
    marked = scores.marker_counts(beats).groupby("record").mean()
    without_false = scores.by_class(scores.detected(beats), "sonfin")
    with_false = scores.by_class(scores.markers(beats), "predicted", (*CLASSES, NO_BEAT))
    by_record: dict[int, tuple[Mapping[str, Sequence[int]], Sequence[str], pd.DataFrame]] = {
        1: (published.TABLE_1, published.TABLE_1_SYMBOLS, counts),
        2: (published.TABLE_2, published.TABLE_2_COLUMNS, marked),
    }
    tables = {}
    for number, (rows, columns, measured) in by_record.items():
        sides = [pd.DataFrame(rows, list(columns)).T, measured[list(columns)]]
        totalled = [pd.concat([side, side.sum().to_frame("Total").T]) for side in sides]
        table = pd.concat(totalled, axis="columns", keys=_SIDES)
        tables[number] = table.loc[[*sorted({*rows, *measured.index}), "Total"]]
    names = list(published.CLASS_COLUMNS)
    for number, printed, scored in (
        (3, published.TABLE_3, without_false),
        (4, published.TABLE_4, with_false),
    ):
        sides = [pd.DataFrame(printed, names).T, scored[names].groupby("class").mean()]
        tables[number] = pd.concat(sides, axis="columns", keys=_SIDES).loc[list(printed)]
    return tables


def comparison_rows(
    overall: pd.DataFrame, tables: dict[int, pd.DataFrame]
) -> Iterator[tuple[str, float, float]]:
    """Yield (figure, published, measured), from `scores.overall` and `paper_tables`."""
    for key, meaning in MEANINGS.items():
        yield meaning, published.OVERALL[key], overall[key].mean()
    for number, table in tables.items():
        for name, row in table.dropna(subset=table.columns[:1]).iterrows():
            for column, value in row["published"].items():
                label = "noise" if name == NO_BEAT else name
                yield f"Table {number}: {label} {column}", value, row["measured", column]
