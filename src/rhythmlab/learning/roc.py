"""ROC curves from held-out decision values."""

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray

# Finest near zero, where detectors differ.
FALSE_POSITIVES = 100 * np.linspace(0, 1, 201) ** 2


def mean_roc(labels: IntArray, decisions: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Average the sensitivity over splits at fixed shares of false positives, both in percent.

    `decisions` has a row per split, with NaN off its test rows. A split that lacks a class is
    left out.
    """
    curves = []
    for values in np.atleast_2d(decisions):
        tested = ~np.isnan(values)
        negatives, positives = (np.sort(values[tested & (labels == label)]) for label in (0, 1))
        if len(negatives) and len(positives):
            allowed = np.floor(FALSE_POSITIVES / 100 * len(negatives)).astype(np.int64)
            thresholds = np.append(negatives[::-1], -np.inf)[allowed]
            curves.append(1 - np.searchsorted(positives, thresholds, "right") / len(positives))
    mean = np.mean(curves, axis=0) if curves else np.full(len(FALSE_POSITIVES), np.nan)
    return FALSE_POSITIVES, 100 * mean
