"""Cutting each series to a window that ends before its onset, and measuring the windows."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.features.catalogue import Entry
from rhythmlab.features.extraction import running
from rhythmlab.studies.prediction.candidates import BUILT_IN
from rhythmlab.studies.prediction.measures import USUAL_BEATS, measures_of

KEYS = ["database", "record", "patient", "label"]
# A beat may fall exactly on a window's edge, and rounding must not decide its side.
_ROUNDING_S = 1e-6


def window_of(intervals_s: FloatArray, end_s: float, window_s: float) -> FloatArray:
    """Return the intervals that lie wholly in the `window_s` up to `end_s`."""
    ends_s = np.cumsum(intervals_s)
    starts_inside = ends_s - intervals_s >= end_s - window_s - _ROUNDING_S
    return intervals_s[starts_inside & (ends_s <= end_s + _ROUNDING_S)]


def features_table(
    cohort: pd.DataFrame,
    series: Mapping[str, FloatArray],
    ends_s: pd.Series,
    window_s: float,
    extra: Sequence[Entry] = (),
) -> pd.DataFrame:
    """Measure a window of each of the `cohort`'s series. A feature sees its intervals alone."""
    records = cohort["record"].tolist()
    windows = [
        window_of(series[r], end_s, window_s) for r, end_s in zip(records, ends_s, strict=True)
    ]
    rows = [measures_of(each) if len(each) >= USUAL_BEATS else {} for each in windows]
    table = pd.DataFrame(rows, index=cohort.index, columns=list(BUILT_IN), dtype=float)
    if len(unmeasured := cohort.loc[table.isna().any(axis=1), "record"]):
        raise InputError(
            f"prediction: {unmeasured.iloc[0]} has too few beats in a window for its spectrum. "
            "Lengthen `window_s`, or leave it out of the database's `records`."
        )
    for entry in extra:
        table[entry.name] = _plugged_in(entry, windows, records)
    return cohort[KEYS].join(table)


def _plugged_in(entry: Entry, windows: Sequence[FloatArray], records: Sequence[str]) -> FloatArray:
    with running(entry) as function:
        values = [np.asarray(function(window.copy()), dtype=np.float64) for window in windows]
    for record, value in zip(records, values, strict=True):
        if value.shape or not np.isfinite(value):
            raise InputError(
                f"{entry.place}: {entry.name} must return one finite number for every window, and "
                f"gives {f'{value.size} values' if value.shape else value} for {record}."
            )
    return np.array(values)
