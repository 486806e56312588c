"""Sequential minimal optimisation."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel


@kernel()
def _row(z: FloatArray, point: FloatArray, gamma: float) -> FloatArray:
    row = np.empty(len(z))
    for i in range(len(z)):
        distance = 0.0
        for k in range(len(point)):
            distance += (z[i, k] - point[k]) ** 2
        row[i] = np.exp(-gamma * distance)
    return row


@kernel()
def kernel_sums(
    z: FloatArray, centres: FloatArray, weights: FloatArray, gamma: float
) -> FloatArray:
    sums = np.zeros(len(z))
    for j in range(len(centres)):
        row = _row(z, centres[j], gamma)
        for i in range(len(z)):
            sums[i] += weights[j] * row[i]
    return sums


@kernel()
def solve(
    z: FloatArray, signs: FloatArray, lower: FloatArray, upper: FloatArray, gamma: float
) -> tuple[FloatArray, float, bool]:
    weights, residual = np.zeros(len(z)), signs.copy()
    for _ in range(100 * len(z)):
        i, top, j, bottom, best = 0, -np.inf, 0, np.inf, 0.0
        for t in range(len(z)):
            if weights[t] < upper[t] and residual[t] > top:
                i, top = t, residual[t]
        first = _row(z, z[i], gamma)
        for t in range(len(z)):
            if weights[t] > lower[t]:
                bottom = min(bottom, residual[t])
                gain = max(top - residual[t], 0.0) ** 2 / max(1 - first[t], 1e-12)
                if gain > best:
                    j, best = t, gain
        if top - bottom < 1e-3:
            return weights, (top + bottom) / 2, True
        step = (top - residual[j]) / max(2 - 2 * first[j], 1e-12)
        step = min(step, upper[i] - weights[i], weights[j] - lower[j])
        weights[i] = upper[i] if step == upper[i] - weights[i] else weights[i] + step
        weights[j] = lower[j] if step == weights[j] - lower[j] else weights[j] - step
        second = _row(z, z[j], gamma)
        for t in range(len(z)):
            residual[t] -= step * (first[t] - second[t])
    return weights, 0.0, False
