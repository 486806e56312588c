"""Fitting one SVM, and the fitted model as plain arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.learning.svm.smo import kernel_sums, solve


@dataclass(frozen=True, eq=False)
class SvmModel:
    """f(x) = bias + Σᵢ coefficients[i] exp(-gamma |(x - mean) / scale - support_vectors[i]|²)."""

    mean: FloatArray
    scale: FloatArray
    support_vectors: FloatArray
    coefficients: FloatArray
    bias: float
    gamma: float

    def decision(self, x: ArrayLike) -> FloatArray:
        """Return f for each row of `x`. Above zero predicts the label 1."""
        z = np.ascontiguousarray((np.asarray(x, dtype=np.float64) - self.mean) / self.scale)
        vectors = np.ascontiguousarray(self.support_vectors)
        return self.bias + kernel_sums(z, vectors, self.coefficients, self.gamma)


def fit(x: ArrayLike, labels: ArrayLike, settings: SvmSettings) -> SvmModel:
    """Fit to the rows of `x`, whose labels are 0 and 1."""
    x, positive = np.asarray(x, dtype=np.float64), np.asarray(labels) == 1
    if positive.all() or not positive.any():
        raise InputError("An SVM needs training rows of both classes.")
    mean, scale = x.mean(axis=0), x.std(axis=0)
    scale[np.ptp(x, axis=0) == 0] = 1
    if not settings.scale:
        mean, scale = np.zeros_like(mean), np.ones_like(scale)
    z, gamma = np.ascontiguousarray((x - mean) / scale), settings.gamma_for(x.shape[1])
    costs = settings.costs_for(int((~positive).sum()), int(positive.sum()))
    converged = False
    if settings.engine == "fast":
        lower, upper = np.where(positive, 0, -costs[0]), np.where(positive, costs[1], 0)
        weights, bias, converged = solve(z, np.where(positive, 1.0, -1.0), lower, upper, gamma)
    if converged:
        return SvmModel(mean, scale, z[weights != 0], weights[weights != 0], bias, gamma)
    from sklearn.svm import SVC

    svc = SVC(gamma=gamma, class_weight=dict(enumerate(costs))).fit(z, positive.astype(int))
    vectors, bias = svc.support_vectors_, float(svc.intercept_[0])
    return SvmModel(mean, scale, vectors, svc.dual_coef_[0].copy(), bias, gamma)
