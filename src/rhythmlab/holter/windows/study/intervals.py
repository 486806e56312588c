"""95 % intervals from resampling patients, whose windows are too alike to count as independent."""

import numpy as np
import pandas as pd

from rhythmlab.holter.windows.study.validation import ranked
from rhythmlab.learning.bootstrap import (
    RESAMPLED,
    patient_weights,
    percentile_interval,
    weighted_means,
)

REPLICATES = 2000
_SEED = 0


def score_intervals(predicted: pd.DataFrame) -> pd.DataFrame:
    """Return ``low`` and ``high`` for SE, SP and AUC, as means over the splits of one protocol."""
    window = predicted.groupby(["database", "record", "start_s"]).ngroup().to_numpy()
    split = pd.factorize(predicted["split"])[0]
    margins = np.full((split.max() + 1, window.max() + 1), np.nan)
    margins[split, window] = ranked(predicted) - predicted["threshold"].to_numpy()
    each = predicted.iloc[np.unique(window, return_index=True)[1]]
    patients, names = pd.factorize(each["patient"])
    weights = patient_weights(len(names), REPLICATES, _SEED)[1:]
    replicates = weighted_means(each["label"].to_numpy(), patients, margins, weights)
    return _ends_of(pd.DataFrame(replicates, columns=RESAMPLED))


def share_intervals(right: pd.Series, group: pd.Series, patient: pd.Series) -> pd.DataFrame:
    """Return ``patients``, ``low`` and ``high`` for the percentage that is right in each group."""
    totals = right.groupby([patient, group]).agg(["sum", "size"]).unstack(fill_value=0)
    weights = pd.DataFrame(
        patient_weights(len(totals), REPLICATES, _SEED)[1:], columns=totals.index
    )
    ends = _ends_of(100 * (weights @ totals["sum"]) / (weights @ totals["size"]))
    patients = (totals["size"] > 0).sum()
    # Resampling one patient gives that patient's figure every time, which is no interval.
    return ends.where(patients > 1, axis=0).assign(patients=patients)[["patients", "low", "high"]]


def _ends_of(replicates: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(percentile_interval(replicates).T, replicates.columns, ["low", "high"])
