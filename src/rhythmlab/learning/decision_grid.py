"""Applying an SVM with two inputs in [−1, 1] to millions of points."""

import numpy as np
from scipy.spatial.distance import cdist

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.errors import InputError
from rhythmlab.learning.svm.model import SvmModel

_CELLS = 512


class DecisionGrid:
    """Predicts exactly as the model does, mostly by interpolating a table of its decision values.

    Bilinear interpolation on cells of side h errs by at most h²/8 · (|f_xx| + |f_yy|). By
    Cauchy–Schwarz in the kernel's feature space, each second derivative is at most √12 γ |w|. Only
    points whose interpolated value is within that error of 0 need the sum over support vectors.
    """

    def __init__(self, model: SvmModel) -> None:
        self.model = model
        vectors, weights = model.support_vectors, model.coefficients
        nodes = (np.linspace(-1, 1, _CELLS + 1)[:, None] - model.mean) / model.scale
        # The Gaussian kernel is a product over its inputs, so the table is one matrix product.
        across, down = (
            np.exp(-model.gamma * (nodes[:, [axis]] - vectors[:, axis]) ** 2) for axis in (0, 1)
        )
        self._table = (across * weights) @ down.T + model.bias
        gram = np.exp(-model.gamma * cdist(vectors, vectors, "sqeuclidean"))
        curvature = np.sqrt(12 * max(weights @ gram @ weights, 0)) * model.gamma
        self._error = curvature * np.sum((2 / _CELLS / model.scale) ** 2) / 8

    def predict(self, x: FloatArray, y: FloatArray) -> BoolArray:
        """Return whether the decision value at each point (x, y) is above 0."""
        if x.shape != y.shape or not all(np.all(np.abs(values) <= 1) for values in (x, y)):
            raise InputError("A decision grid takes two equally long arrays of values in [-1, 1].")
        decisions = _interpolate(self._table, x, y)
        unsure = np.flatnonzero(np.abs(decisions) <= self._error)
        decisions[unsure] = self.model.decision(np.column_stack([x[unsure], y[unsure]]))
        return decisions > 0


@kernel()
def _interpolate(table: FloatArray, x: FloatArray, y: FloatArray) -> FloatArray:
    values = np.empty(len(x))
    for n in range(len(x)):
        row, column = (x[n] + 1.0) * _CELLS / 2, (y[n] + 1.0) * _CELLS / 2
        i, j = min(int(row), _CELLS - 1), min(int(column), _CELLS - 1)
        near = table[i, j] + (column - j) * (table[i, j + 1] - table[i, j])
        far = table[i + 1, j] + (column - j) * (table[i + 1, j + 1] - table[i + 1, j])
        values[n] = near + (row - i) * (far - near)
    return values
