"""The mean ROC curves of some combinations, as a table."""

from collections.abc import Mapping

import pandas as pd

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.learning.roc import mean_roc

_COLUMNS = {"features": "str", "false_positives": "float64", "SE": "float64"}


def roc_table(labels: IntArray, decisions: Mapping[str, FloatArray]) -> pd.DataFrame:
    """`decisions` has for each combination a row per split, with NaN off its test rows."""
    rows = [
        (features, *point)
        for features, values in decisions.items()
        for point in zip(*mean_roc(labels, values), strict=True)
    ]
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)
