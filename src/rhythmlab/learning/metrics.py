"""Scores of a binary classifier, from its decision values."""

import numpy as np
from numpy.typing import ArrayLike

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError

COUNTS = ("TP", "FP", "TN", "FN")
METRICS = (*COUNTS, "SE", "SP", "PP", "ACC", "BER", "AUC")


def score(labels: ArrayLike, decisions: ArrayLike, threshold: float = 0.0) -> FloatArray:
    """Score decision values against labels of 0 and 1. A decision above `threshold` predicts 1.

    Returns
    -------
    The values of `METRICS`: four counts, then percentages. What is undefined is NaN: sensitivity
    with no positive row, for example, and everything if any decision is NaN.
    """
    labels, decisions = np.asarray(labels), np.asarray(decisions, dtype=np.float64)
    if labels.shape != decisions.shape:
        raise InputError(f"There are {labels.size} labels for {decisions.size} decision values.")
    positive, negative = decisions[labels == 1], decisions[labels == 0]
    if positive.size + negative.size != labels.size:
        raise InputError("Labels must be 0 or 1.")
    if np.isnan(decisions).any():
        return np.full(len(METRICS), np.nan)
    positive.sort()
    negative.sort()
    fn = int(positive.searchsorted(threshold, "right"))
    tn = int(negative.searchsorted(threshold, "right"))
    tp, fp = positive.size - fn, negative.size - tn
    se, sp = _percent(tp, tp + fn), _percent(tn, tn + fp)
    pp, acc = _percent(tp, tp + fp), _percent(tp + tn, labels.size)
    # The area under the ROC curve is the share of (positive, negative) pairs that are in the right
    # order, a tie counting as half.
    halves = negative.searchsorted(positive, "left") + negative.searchsorted(positive, "right")
    auc = _percent(int(halves.sum()), 2 * positive.size * negative.size)
    return np.array([tp, fp, tn, fn, se, sp, pp, acc, 100 - (se + sp) / 2, auc])


def _percent(part: int, whole: int) -> float:
    return 100 * part / whole if whole else np.nan
