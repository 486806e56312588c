"""Scores of a binary classifier, from its decision values."""

import numpy as np
from numpy.typing import ArrayLike

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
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
    if labels.ndim != 1 or labels.shape != decisions.shape:
        raise InputError(f"There are {labels.size} labels for {decisions.size} decision values.")
    positive, negative = decisions.compress(labels == 1), decisions.compress(labels == 0)
    if positive.size + negative.size != labels.size:
        raise InputError("Labels must be 0 or 1.")
    if np.isnan(decisions).any():
        return np.full(len(METRICS), np.nan)
    fn = int(np.count_nonzero(positive <= threshold))
    tn = int(np.count_nonzero(negative <= threshold))
    tp, fp = positive.size - fn, negative.size - tn
    se, sp = _percent(tp, tp + fn), _percent(tn, tn + fp)
    pp, acc = _percent(tp, tp + fp), _percent(tp + tn, labels.size)
    # The area under the ROC curve is the share of (positive, negative) pairs that are in the right
    # order, a tie counting as half.
    # Only the smaller class is sorted: changing signs swaps the classes and keeps the pairs' order.
    few, many = (positive, negative) if len(positive) <= len(negative) else (-negative, -positive)
    auc = _percent(_pairs_above(np.sort(few), many), positive.size * negative.size)
    return np.array([tp, fp, tn, fn, se, sp, pp, acc, 100 - (se + sp) / 2, auc])


@kernel()
def _pairs_above(ordered: FloatArray, others: FloatArray) -> float:
    """Count the pairs in which the `ordered` value is above the other, a tie as half."""
    if len(ordered) == 0:
        return 0.0
    # All the binary searches advance together and without branches, so the CPU overlaps them.
    below, span = np.empty(len(others), np.int64), len(ordered)
    for row in range(len(others)):
        below[row] = 0
    while span > 0:
        half = max(span // 2, 1)
        for row in range(len(others)):
            below[row] += half * (ordered[np.uint64(below[row] + half - 1)] < others[row])
        span -= half
    # Where each run of equal values ends.
    ends = np.empty(len(ordered), np.int64)
    for at in range(len(ordered) - 1, -1, -1):
        continues = at + 1 < len(ordered) and ordered[at + 1] == ordered[at]
        ends[at] = ends[at + 1] if continues else at + 1
    halves = 0
    for row in range(len(others)):
        at = below[row]
        ties = ends[at] - at if at < len(ordered) and ordered[at] == others[row] else 0
        halves += 2 * (len(ordered) - at) - ties
    return halves / 2


def _percent(part: float, whole: int) -> float:
    return 100 * part / whole if whole else np.nan
