"""The error of a logistic regression on every subset of a few features.

A subset is an integer whose bit j says whether it holds column j.
"""

import numpy as np
from numpy.typing import ArrayLike

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError

MAX_FEATURES = 18
# Too small to move an ordinary fit. It keeps copied columns and separable classes solvable.
RIDGE = 1e-6
_MAX_STEPS = 100
_SMALLEST_GAIN = 1e-10


def members(subset: int) -> list[int]:
    """List the columns in a subset."""
    return [column for column in range(subset.bit_length()) if subset >> column & 1]


def subset_errors(x: ArrayLike, labels: ArrayLike) -> FloatArray:
    """Return, at each subset's index, the RMSE between fitted probabilities and 0/1 `labels`.

    Each model is fitted to all rows of `x` by maximum likelihood, with an intercept. Index 0, the
    empty subset, is the intercept alone.
    """
    x, y = np.asarray(x, dtype=np.float64), np.asarray(labels, dtype=np.float64)
    count = x.shape[1]
    if count > MAX_FEATURES:
        raise InputError(
            f"Cannot fit every subset of {count} features. Choose at most {MAX_FEATURES}."
        )
    if not 0 < y.sum() < len(y):
        raise InputError("Feature selection needs training windows of both classes. Add records.")
    spread = np.where(np.ptp(x, axis=0) > 0, x.std(axis=0), 1)
    design = np.vstack([((x - x.mean(axis=0)) / spread).T, np.ones(len(y))])
    weights, losses, errors = np.zeros((2**count, count + 1)), *np.zeros((2, 2**count))
    for subset in range(2**count):
        columns = members(subset)
        # The best model with one feature fewer is already fitted, and only a few steps away.
        start = min((subset ^ 1 << j for j in columns), key=losses.__getitem__, default=0)
        rows = [*columns, count]
        fitted, losses[subset], probabilities = _newton(design[rows], y, weights[start, rows])
        weights[subset, rows] = fitted
        errors[subset] = np.sqrt(np.mean((probabilities - y) ** 2))
    return errors


def _newton(
    design: FloatArray, y: FloatArray, weights: FloatArray
) -> tuple[FloatArray, float, FloatArray]:
    """Minimise the penalised log loss. Return the weights, the loss and the probabilities."""
    loss, p = _loss(design, y, weights)
    for _ in range(_MAX_STEPS):
        gradient = design @ (p - y) + RIDGE * weights
        hessian = (design * (p * (1 - p))) @ design.T + RIDGE * np.eye(len(weights))
        step = np.linalg.solve(hessian, gradient)
        # Far from the optimum a whole step can overshoot, so it is halved until the loss falls.
        while gradient @ step > _SMALLEST_GAIN:
            next_loss, next_p = _loss(design, y, weights - step)
            if next_loss < loss:
                break
            step /= 2
        else:
            break
        weights, loss, p = weights - step, next_loss, next_p
    return weights, loss, p


def _loss(design: FloatArray, y: FloatArray, weights: FloatArray) -> tuple[float, FloatArray]:
    logits = weights @ design
    # One exponential, which cannot overflow, serves both the loss and the probabilities.
    decay = np.exp(-np.abs(logits))
    log_loss = (np.log1p(decay) + np.maximum(logits, 0) - logits * y).sum()
    return log_loss + RIDGE / 2 * weights @ weights, np.where(logits > 0, 1, decay) / (1 + decay)
