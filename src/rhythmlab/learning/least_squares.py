"""Recursive least squares (RLS), in two forms that give the same weights.

Both start from zero weights and the covariance I / ridge, take the rows one at a time, and forget
nothing. So they end at the minimum of |targets − regressors · weights|² + ridge |weights|².
"""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel


@kernel()
def recursive_weights(regressors: FloatArray, targets: FloatArray, ridge: float) -> FloatArray:
    """Return the weights, regressors × outputs. The state is square in the number of regressors."""
    covariance = np.eye(regressors.shape[1]) / ridge
    weights = np.zeros((regressors.shape[1], targets.shape[1]))
    for n in range(len(regressors)):
        direction = covariance @ regressors[n]
        gain = direction / (1 + direction @ regressors[n])
        _add_outer(weights, gain, targets[n] - regressors[n] @ weights)
        _add_outer(covariance, -gain, direction)
    return weights


@kernel()
def recursive_dual_weights(gram: FloatArray, targets: FloatArray, ridge: float) -> FloatArray:
    """Return a, rows × outputs, such that the weights are regressorsᵀ · a.

    This is the kernel form of RLS. It needs only `gram`, the inner products of the rows, and its
    state, the inverse of gram + ridge · I over the rows seen so far, is square in their number.
    """
    inverse, dual = np.zeros(gram.shape), np.zeros(targets.shape)
    for n in range(len(gram)):
        direction = -(inverse @ gram[n])
        direction[n] = 1.0
        gain = direction[: n + 1] / (direction @ gram[n] + ridge)
        _add_outer(dual, gain, targets[n] - gram[n] @ dual)
        _add_outer(inverse, gain, direction[: n + 1])
    return dual


@kernel()
def _add_outer(matrix: FloatArray, left: FloatArray, right: FloatArray) -> None:
    for i in range(len(left)):
        for j in range(len(right)):
            matrix[i, j] += left[i] * right[j]
