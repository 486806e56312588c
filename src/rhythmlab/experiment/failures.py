"""Where a combination or a model goes wrong: by window, by record and by rhythm."""

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.split_tables import RECORD
from rhythmlab.records.rhythm_names import standard_name


def errors_by_window(segments: pd.DataFrame, decisions: FloatArray) -> pd.DataFrame:
    """Keep the tested windows, and add what the splits that test each one make of it.

    `decisions` has a row per split, with NaN off its test rows. ``tests`` counts those splits,
    ``wrong`` is the share of them with the wrong verdict, and ``score`` is their mean.
    """
    is_positive = segments["label"].to_numpy() == 1
    tests = (~np.isnan(decisions)).sum(axis=0)
    mistakes = np.where(is_positive, decisions <= 0, decisions > 0).sum(axis=0)
    divisor = np.maximum(tests, 1)
    windows = segments.assign(
        tests=tests, wrong=mistakes / divisor, score=np.nansum(decisions / divisor, axis=0)
    )
    return windows[tests > 0]


def errors_by_record(windows: pd.DataFrame) -> pd.DataFrame:
    """Sum `errors_by_window` by record. The worst record comes first."""
    missed = windows["wrong"].where(windows["label"] == 1, 0.0)
    windows = windows.assign(missed=missed, false=windows["wrong"] - missed)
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


def errors_by_rhythm(windows: pd.DataFrame) -> pd.DataFrame:
    """Sum `errors_by_window` by model, class and the rhythm that fills most of each window."""
    names = {rhythm: standard_name(rhythm) for rhythm in windows["rhythm"].unique()}
    table = (
        windows.assign(rhythm=windows["rhythm"].map(names))
        .groupby(["model", "label", "rhythm"], sort=False)
        .agg(windows=("wrong", "size"), patients=("patient", "nunique"), errors=("wrong", "sum"))
        .reset_index()
    )
    table["wrong_percent"] = 100 * table["errors"] / table["windows"]
    return table.sort_values(["label", "errors"], ascending=False, kind="stable")


def worst_windows(windows: pd.DataFrame, label: int, count: int) -> pd.DataFrame:
    """Pick the windows of a class whose mean score is furthest on the wrong side of 0.

    A patient gives at most one, since neighbouring windows would show the same thing.
    """
    of_class = windows[windows["label"] == label]
    wrong = of_class[of_class["score"] <= 0 if label else of_class["score"] > 0]
    ordered = wrong.sort_values("score", ascending=label == 1, kind="stable")
    return ordered.drop_duplicates("patient").head(count)
