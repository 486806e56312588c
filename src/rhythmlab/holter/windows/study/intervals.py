"""95 % intervals from resampling patients, whose windows are too alike to count as independent."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.study.episodes import episode_rates, per_record
from rhythmlab.holter.windows.study.validation import ranked
from rhythmlab.learning.bootstrap import (
    RESAMPLED,
    patient_weights,
    percentile_interval,
    weighted_means,
)

# Fifty lie beyond each end of an interval, which steadies it to about a tenth of a point.
REPLICATES = 2000
_SEED = 0


def resampled_patients(count: int) -> FloatArray:
    """Return a row of ones, and then how often each patient is drawn in each resampling."""
    return patient_weights(count, REPLICATES, _SEED)


def score_intervals(predicted: pd.DataFrame) -> pd.DataFrame:
    """Return ``low`` and ``high`` for SE, SP and AUC, as means over the splits of one protocol."""
    window = predicted.groupby(["database", "record", "start_s"]).ngroup().to_numpy()
    split = pd.factorize(predicted["split"])[0]
    margins = np.full((split.max() + 1, window.max() + 1), np.nan)
    margins[split, window] = ranked(predicted) - predicted["threshold"].to_numpy()
    each = predicted.iloc[np.unique(window, return_index=True)[1]]
    patients, names = pd.factorize(each["patient"])
    weights = resampled_patients(len(names))[1:]
    replicates = weighted_means(each["label"].to_numpy(), patients, margins, weights)
    return _ends_of(pd.DataFrame(replicates, columns=RESAMPLED))


def share_intervals(right: pd.Series, group: pd.Series, patient: pd.Series) -> pd.DataFrame:
    """Return ``patients``, ``low`` and ``high`` for the percentage that is right in each group."""
    totals = right.groupby([patient, group]).agg(["sum", "size"]).unstack(fill_value=0)
    weights = pd.DataFrame(resampled_patients(len(totals))[1:], columns=totals.index)
    ends = _ends_of(100 * (weights @ totals["sum"]) / (weights @ totals["size"]))
    patients = (totals["size"] > 0).sum()
    # Resampling one patient gives that patient's figure every time, which is no interval.
    return ends.where(patients > 1, axis=0).assign(patients=patients)[["patients", "low", "high"]]


def episode_intervals(
    counts: pd.DataFrame, patients: Mapping[tuple[str, str], str], by: str
) -> pd.DataFrame:
    """Return `by`, ``metric, measured, low, high`` for each of the `episode_rates`."""
    tables = []
    for name, records in per_record(counts).groupby(by, sort=False):
        whose = [patients[database, record] for _, database, record in records.index]
        totals = records.groupby(np.array(whose)).sum()
        resampled = resampled_patients(len(totals)) @ totals.to_numpy()
        rates = episode_rates(pd.DataFrame(resampled, columns=totals.columns))
        ends = _ends_of(rates.iloc[1:]).assign(measured=rates.iloc[0], **{by: name})
        tables.append(ends.rename_axis("metric").reset_index())
    return pd.concat(tables)[[by, "metric", "measured", "low", "high"]]


def _ends_of(replicates: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(percentile_interval(replicates).T, replicates.columns, ["low", "high"])
