"""The exact solver: working sets, and a check of optimality on every row.

With signs y = ±1 and weights w = yα, the SVM's dual problem is to

    minimise ½ wᵀKw - yᵀw    subject to    Σ w = 0,    each wᵢ between 0 and boundᵢ = yᵢ · costᵢ.

Its negative gradient is the residual r = y - Kw. Rows that are not for training have a bound of 0:
they never move, and their decision values come out of the same sums.
"""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.svm.blocks import gather, new_table
from rhythmlab.learning.svm.smo import BOUND, RESIDUAL, STATE_LINES, WEIGHT, extremes, optimise
from rhythmlab.learning.svm.sums import add_sums
from rhythmlab.learning.svm.working_set import choose_rows, start_from_residuals

MAX_STEPS = 10_000_000
MAX_ROUNDS = 300

# Shares of the tolerance. Round k may cut the series at _SERIES_SHARE / k. That adds up to under a
# fifth over all rounds, so a working set solved to a half leaves room for twice the error.
_SERIES_SHARE, _WORKING_SHARE, _STEP_SHARE = 0.03, 0.5, 0.4
_MAX_REFRESHES = 20
_FIRST_SIZE = 1000
_GROWTH = 1.0


@dataclass(frozen=True, eq=False)
class Problem:
    """Padded arrays with a column per row of data, and the gap at which the solver may stop."""

    points: FloatArray
    signs: FloatArray
    bounds: FloatArray
    tolerance: float


@dataclass(frozen=True, eq=False)
class Solution:
    """Weights, and the decision values Kw + bias of all rows. `gap` is at least the true gap."""

    weights: FloatArray
    bias: float
    decisions: FloatArray
    gap: float


def solve(problem: Problem, guess: FloatArray | None = None) -> Solution | None:
    """Solve within the tolerance, or return None if the limits on work or precision come first.

    A `guess` at the decision values saves time. Any guess leads to the same optimum.
    """
    points, tolerance = problem.points, problem.tolerance
    state = _zero_state(problem)
    if guess is not None:
        state[RESIDUAL] -= guess
        start_from_residuals(state)
    size = _FIRST_SIZE
    rows = choose_rows(state, size)
    state[RESIDUAL] = problem.signs
    # `counted` holds the weights that the residuals reflect, which at the start is none of them.
    counted, error, steps_left = np.zeros(len(problem.signs)), 0.0, MAX_STEPS
    for round_number in range(1, MAX_ROUNDS + 1):
        allowance = _SERIES_SHARE * tolerance / round_number
        some_points, some_state = gather(points, rows), gather(state, rows)
        if round_number == 1:
            add_sums(some_state[RESIDUAL], some_points, points, -state[WEIGHT], allowance)
        steps_left -= _solve_working_set(some_points, some_state, tolerance, steps_left)
        state[WEIGHT][rows] = some_state[WEIGHT, : len(rows)]
        counted -= state[WEIGHT]
        error += add_sums(state[RESIDUAL], points, points, counted, allowance)
        counted[:] = state[WEIGHT]
        top, bottom = extremes(state, len(counted))
        if top - bottom + 2 * error <= tolerance:
            return _solution(problem, state, error)
        if steps_left <= 0 or not 2 * error < tolerance:
            break
        size = int(size * _GROWTH)
        rows = choose_rows(state, size)
    return None


def assess(problem: Problem, weights: FloatArray) -> Solution:
    """Work out the bias, the decision values and the gap that go with feasible weights."""
    state, points = _zero_state(problem), problem.points
    state[WEIGHT] = weights
    allowance = _SERIES_SHARE * problem.tolerance
    return _solution(problem, state, add_sums(state[RESIDUAL], points, points, -weights, allowance))


def _zero_state(problem: Problem) -> FloatArray:
    state = new_table(STATE_LINES, len(problem.signs))
    state[WEIGHT], state[BOUND], state[RESIDUAL] = 0, problem.bounds, problem.signs
    return state


def _solution(problem: Problem, state: FloatArray, error: float) -> Solution:
    top, bottom = extremes(state, state.shape[1])
    bias = (top + bottom) / 2
    decisions = problem.signs - state[RESIDUAL]
    decisions += bias
    return Solution(state[WEIGHT], bias, decisions, top - bottom + 2 * error)


def _solve_working_set(
    points: FloatArray, state: FloatArray, tolerance: float, max_steps: int
) -> int:
    """Optimise `state` in place, bringing back the rows that SMO set aside. Count the steps."""
    steps = 0
    for _ in range(_MAX_REFRESHES):
        order = np.arange(points.shape[1])
        moved_points, moved = gather(points, order), gather(state, order)
        steps += optimise(moved_points, moved, order, _STEP_SHARE * tolerance, max_steps - steps)
        change = state[WEIGHT].copy()
        state[WEIGHT][order] = moved[WEIGHT]
        change -= state[WEIGHT]
        add_sums(state[RESIDUAL], points, points, change, _SERIES_SHARE * tolerance)
        top, bottom = extremes(state, len(order))
        if top - bottom <= _WORKING_SHARE * tolerance or steps >= max_steps:
            break
    return steps
