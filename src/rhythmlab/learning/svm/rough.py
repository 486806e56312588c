"""A quick guess at the decision values, for the exact solver to start from.

A wide kernel is close to the first terms of its series, so the SVM is close to a linear one on the
few features φₐ(u) = exp(-|u|²/2) uᵃ. With the corner of the hinge rounded over a width δ, Newton's
method solves that in a few passes over the rows:

    minimise  ½ Σₐ a! θₐ² + Σᵢ costᵢ · hinge(1 - yᵢ fᵢ),    fᵢ = b + Σₐ θₐ φₐ(uᵢ).

A poor guess costs time and nothing else.
"""

import math

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.learning.svm.blocks import gather, new_table, nonzero, pick, zero_table
from rhythmlab.learning.svm.gaussian import bell, squared_norms
from rhythmlab.learning.svm.lanes import (
    WIDTH,
    Lanes,
    if_less,
    larger,
    load,
    magnitude,
    root,
    spread,
    store,
    total,
)
from rhythmlab.learning.svm.monomials import monomials

_DEGREE = 2
_WIDEST_RADIUS, _MOST_FEATURES = 0.6, 16
# The hinge is sharpened in stages, the first ones on a sample. A stage ends when a step promises
# less than a share of the objective.
_SAMPLE_ROWS, _SAMPLE_WIDTHS, _SAMPLE_SHARE = 1200, (4.0, 1.0), 1e-2
_FINAL_WIDTH, _FINAL_SHARE = 0.25, 4e-3
_MAX_PASSES = 12


def is_wide(radius: float, dimensions: int) -> bool:
    """Whether the guess is good, and cheap, for points at this typical distance from the origin."""
    return radius <= _WIDEST_RADIUS and dimensions <= _MOST_FEATURES


def rough_decisions(points: FloatArray, bounds: FloatArray) -> FloatArray:
    """Guess the decision value of each column of `points`."""
    parent, axis, factorial, terms = monomials(len(points))
    parent = parent[: terms[_DEGREE]]
    # The bias is the last coefficient. Its slight penalty keeps Newton's equations solvable.
    penalty = np.concatenate((factorial[: len(parent)], [1e-3]))
    theta = np.zeros(len(penalty))
    rows, shares = _sample(bounds, _SAMPLE_ROWS)
    some_points, some_bounds = gather(points, rows), pick(shares, np.arange(len(rows)))
    # At a huge C the steps may overflow. The solver copes with any guess.
    with np.errstate(all="ignore"):
        for width in _SAMPLE_WIDTHS:
            _minimise(some_points, some_bounds, parent, axis, penalty, theta, width, _SAMPLE_SHARE)
        _minimise(points, bounds, parent, axis, penalty, theta, _FINAL_WIDTH, _FINAL_SHARE)
    return _decisions(points, parent, axis, theta)


@kernel()
def _sample(bounds: FloatArray, size: int) -> tuple[IntArray, FloatArray]:
    """Pick a row at each `size`-th of the total cost, and give it a bound of that share."""
    costs = spread(0.0)
    for at in range(0, len(bounds), WIDTH):
        costs += magnitude(load(bounds, at))
    share, owed, count = total(costs) / size, 0.0, 0
    rows, shares = np.empty(size, np.int64), np.empty(size)
    for row, bound in enumerate(bounds):
        owed += abs(bound)
        if owed >= share and bound != 0 and count < size:
            taken = max(share, abs(bound))
            rows[count], shares[count] = row, math.copysign(taken, bound)
            owed, count = owed - taken, count + 1
    return rows[:count], shares[:count]


def _minimise(
    points: FloatArray,
    bounds: FloatArray,
    parent: IntArray,
    axis: IntArray,
    penalty: FloatArray,
    theta: FloatArray,
    width: float,
    enough: float,
) -> None:
    """Improve `theta` by Newton steps, taking back most of any that raises the objective."""
    curvature = new_table(1, len(bounds))[0]
    lowest, step = math.inf, np.zeros(len(theta))
    for _ in range(_MAX_PASSES):
        value, descent = _objective(points, bounds, parent, axis, penalty, theta, width, curvature)
        if not value < lowest:
            theta -= 0.7 * step
            step *= 0.3
            continue
        curved = nonzero(curvature)
        hessian = _hessian(gather(points, curved), pick(curvature, curved), parent, axis, penalty)
        lowest, step = value, _solve_positive(hessian, descent.copy())
        theta += step
        if (step * descent).sum() < enough * value:
            break


@kernel(forceinline=True)
def _features(
    points: FloatArray, at: int, parent: IntArray, axis: IntArray, features: FloatArray, to: int
) -> None:
    """Write each φₐ of one block of points, and then 1 for the bias, into a block of `features`."""
    store(features, (0, to), bell(squared_norms(points, at)))
    for term in range(1, len(parent)):
        value = load(features, (parent[term], to)) * load(points, (axis[term], at))
        store(features, (term, to), value)
    store(features, (len(parent), to), spread(1.0))


@kernel(forceinline=True)
def _decision(features: FloatArray, theta: FloatArray) -> Lanes:
    decision = spread(0.0)
    for term in range(len(theta)):
        decision += theta[term] * load(features, (term, 0))
    return decision


@kernel()
def _decisions(
    points: FloatArray, parent: IntArray, axis: IntArray, theta: FloatArray
) -> FloatArray:
    features, decisions = new_table(len(theta), WIDTH), new_table(1, points.shape[1])[0]
    for at in range(0, len(decisions), WIDTH):
        _features(points, at, parent, axis, features, 0)
        store(decisions, at, _decision(features, theta))
    return decisions


@kernel()
def _objective(
    points: FloatArray,
    bounds: FloatArray,
    parent: IntArray,
    axis: IntArray,
    penalty: FloatArray,
    theta: FloatArray,
    width: float,
    curvature: FloatArray,
) -> tuple[float, FloatArray]:
    """Return the objective and minus its gradient, and fill in each row's curvature.

    With t = (1 - yf) / δ + ½, the rounded hinge has the slope s = clip(t, 0, 1) and the value
    δ s (t - s / 2). Its curvature is 1 / δ where 0 < t < 1.
    """
    loss, features, pulls = spread(0.0), new_table(len(theta), WIDTH), zero_table(len(theta), WIDTH)
    for at in range(0, len(bounds), WIDTH):
        _features(points, at, parent, axis, features, 0)
        decision, bound = _decision(features, theta), load(bounds, at)
        t = (1.0 - if_less(bound, 0.0, 0.0 - decision, decision)) * (1 / width) + 0.5
        slope, cost = if_less(t, 1.0, larger(t, 0.0), 1.0), magnitude(bound)
        loss += cost * slope * (t - 0.5 * slope)
        store(curvature, at, if_less(magnitude(t - 0.5), 0.5, cost * (1 / width), 0.0))
        for term in range(len(theta)):
            pull = bound * slope * load(features, (term, 0))
            store(pulls, (term, 0), load(pulls, (term, 0)) + pull)
    value, descent = width * total(loss), np.empty(len(theta))
    for term in range(len(theta)):
        value += 0.5 * penalty[term] * theta[term] * theta[term]
        descent[term] = total(load(pulls, (term, 0))) - penalty[term] * theta[term]
    return value, descent


@kernel()
def _hessian(
    points: FloatArray, curvature: FloatArray, parent: IntArray, axis: IntArray, penalty: FloatArray
) -> FloatArray:
    """diag(penalty) + Σᵢ curvatureᵢ φ(uᵢ) φ(uᵢ)ᵀ."""
    features = new_table(len(penalty), len(curvature))
    for at in range(0, len(curvature), WIDTH):
        _features(points, at, parent, axis, features, at)
        factor = root(load(curvature, at))
        for term in range(len(penalty)):
            store(features, (term, at), factor * load(features, (term, at)))
    hessian = np.empty((len(penalty), len(penalty)))
    for a in range(len(penalty)):
        for b in range(a + 1):
            entry = spread(0.0)
            for at in range(0, len(curvature), WIDTH):
                entry += load(features, (a, at)) * load(features, (b, at))
            hessian[a, b] = hessian[b, a] = total(entry)
        hessian[a, a] += penalty[a]
    return hessian


@kernel()
def _solve_positive(matrix: FloatArray, vector: FloatArray) -> FloatArray:
    """Solve a positive definite system in place. LAPACK's last bits would vary with its threads."""
    for pivot in range(len(vector)):
        for row in range(len(vector)):
            if row != pivot:
                factor = matrix[row, pivot] / matrix[pivot, pivot]
                vector[row] -= factor * vector[pivot]
                for column in range(pivot, len(vector)):
                    matrix[row, column] -= factor * matrix[pivot, column]
    for row in range(len(vector)):
        vector[row] /= matrix[row, row]
    return vector
