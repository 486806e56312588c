"""Where a combination goes wrong, record by record."""

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.split_tables import RECORD


def errors_by_record(segments: pd.DataFrame, decisions: FloatArray) -> pd.DataFrame:
    """Average each window's errors over the splits that test it, and sum them by record.

    `decisions` has a row per split, with NaN off its test rows. The worst record comes first.
    """
    va = segments["label"].to_numpy() == 1
    tests = (~np.isnan(decisions)).sum(axis=0)
    wrong = np.where(va, decisions <= 0, decisions > 0).sum(axis=0) / np.maximum(tests, 1)
    windows = segments.assign(tests=tests, wrong=wrong, missed=wrong * va, false=wrong * ~va)
    windows = windows[tests > 0]
    table = windows.groupby(RECORD, sort=False).agg(
        splits=("tests", "max"),
        windows=("label", "size"),
        va_windows=("label", "sum"),
        missed=("missed", "sum"),
        false_alarms=("false", "sum"),
        errors=("wrong", "sum"),
    )
    by_rhythm = windows.groupby([*RECORD, "rhythm"])["wrong"].sum().reset_index("rhythm")
    worst = by_rhythm.sort_values("wrong", kind="stable").groupby(level=RECORD)["rhythm"].last()
    table["mostly_in"] = worst.reindex(table.index).where(table["errors"] > 0, "")
    return table.sort_values("errors", ascending=False, kind="stable").reset_index()
