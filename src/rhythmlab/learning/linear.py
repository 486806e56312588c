"""A linear SVM for small tables that may have missing values."""

from dataclasses import dataclass

import numpy as np
import sklearn
from sklearn.svm import SVC

from rhythmlab.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class LinearModel:
    """What stands in for a missing value, and the plane, both in the columns' own units."""

    fill: FloatArray
    weights: FloatArray
    bias: float

    def decision(self, x: FloatArray) -> FloatArray:
        return np.where(np.isnan(x), self.fill, x) @ self.weights + self.bias


def fit_linear(x: FloatArray, labels: IntArray, cost: float, balanced: bool) -> LinearModel:
    """Fit on z-scores, with each missing value at its column's mean, which says nothing.

    A column that is constant, or missing throughout, gets no weight. With no column left, or only
    one class, the model predicts the majority. `balanced` gives both classes the same total cost.
    """
    missing = np.isnan(x)
    mean = np.where(missing, 0, x).sum(axis=0) / np.maximum((~missing).sum(axis=0), 1)
    centred = np.where(missing, 0, x - mean)
    scale = centred.std(axis=0)
    used = scale > 1e-12 * np.abs(mean)
    weights = np.zeros(x.shape[1])
    if not used.any() or labels.min() == labels.max():
        return LinearModel(mean, weights, 1.0 if labels.mean() > 0.5 else -1.0)
    # Checking the arguments takes longer than a fit this small.
    with sklearn.config_context(assume_finite=True, skip_parameter_validation=True):
        svm = SVC(kernel="linear", C=cost).fit(
            centred[:, used] / scale[used], labels, row_weights(labels, balanced)
        )
    weights[used] = svm.coef_[0] / scale[used]
    return LinearModel(mean, weights, float(svm.intercept_[0] - mean @ weights))


def row_weights(labels: IntArray, balanced: bool) -> FloatArray:
    """Return what an error on each row costs. The mean is 1."""
    if not balanced:
        return np.ones(len(labels))
    return len(labels) / (2 * np.bincount(labels)[labels])
