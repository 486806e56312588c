"""How much VA is found in windows that are each a recording of their own.

A defibrillator or a watch sees no earlier rhythm. A threshold that is raised for a recording's
first windows lowers its false alarms, and shows its cost only here.
"""

import numpy as np
import pandas as pd

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.holter.windows.study.intervals import resampled_patients
from rhythmlab.learning.bootstrap import percentile_interval

# At a fixed specificity two models can be compared whatever their thresholds.
FIXED_SPECIFICITY = 97.0
OWN, FIXED = "the model's", f"for an SP of {FIXED_SPECIFICITY:g}"
ALL_DATABASES = "all databases"
# The cuts that are tried lie a fortieth of a percent of the non-VA windows apart.
_CUTS = 4001


def alone_rates(predicted: pd.DataFrame) -> pd.DataFrame:
    """Return ``threshold, database, metric, measured, low, high``, with each window counted once.

    `FIXED` moves every split's threshold by one amount, to give that SP on all databases together.
    The amount is chosen again in each resampling of the patients.
    """
    margins = (predicted["score"] - predicted["threshold"]).fillna(-np.inf).to_numpy()
    tests = predicted.groupby(["database", "record", "start_s"])["label"].transform("size")
    patients, names = pd.factorize(predicted["patient"], sort=True)
    drawn = resampled_patients(len(names))
    va = (predicted["label"] == 1).to_numpy()
    cuts = np.union1d(np.quantile(margins[~va], np.linspace(0, 1, _CUTS), method="higher"), [0.0])

    def passed(rows: BoolArray) -> FloatArray:
        weights = 1 / tests.to_numpy()[rows]
        return _percent_up_to(cuts, margins[rows], weights, patients[rows], drawn)

    chosen = {
        OWN: np.full(len(drawn), cuts.searchsorted(0.0)),
        FIXED: (passed(~va) >= FIXED_SPECIFICITY).argmax(axis=1),
    }
    rows = []
    for database in [*sorted(predicted["database"].unique()), ALL_DATABASES]:
        inside = (predicted["database"] == database).to_numpy() | (database == ALL_DATABASES)
        for metric, at_cuts in (("SE", 100 - passed(inside & va)), ("SP", passed(inside & ~va))):
            for threshold, cut in chosen.items():
                measured, *replicates = at_cuts[np.arange(len(drawn)), cut]
                rows.append(
                    (threshold, database, metric, measured, *percentile_interval(replicates))
                )
    columns = ["threshold", "database", "metric", "measured", "low", "high"]
    table = pd.DataFrame(rows, columns=columns)
    return table.sort_values("threshold", ascending=False, kind="stable", ignore_index=True)


def _percent_up_to(
    cuts: FloatArray,
    margins: FloatArray,
    weights: FloatArray,
    patients: IntArray,
    drawn: FloatArray,
) -> FloatArray:
    """Return the percentage of the windows at or under each cut, for each row of `drawn`."""
    counts = np.zeros((drawn.shape[1], len(cuts) + 1))
    np.add.at(counts, (patients, cuts.searchsorted(margins)), weights)
    with np.errstate(invalid="ignore"):
        return 100 * (drawn @ counts.cumsum(axis=1)[:, :-1]) / (drawn @ counts.sum(axis=1))[:, None]
