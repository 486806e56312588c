"""Where the solver starts, and which rows it works on. Both affect its speed, not its answer."""

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.learning.svm.blocks import new_table
from rhythmlab.learning.svm.lanes import (
    TAGS,
    WIDTH,
    if_less,
    larger,
    largest,
    load,
    spread,
    store,
    tagged,
    total,
)
from rhythmlab.learning.svm.smo import BOUND, NONE, RESIDUAL, WEIGHT, falling, rising

_HALVINGS = 12
# The cut-off for the working set is read from a sample, in which this many rows pass it.
_SAMPLED = 32


@kernel()
def start_from_residuals(state: FloatArray) -> None:
    """Set feasible weights that would be optimal if the residuals were right.

    Rows with a residual above a level b go to their upper bound, the others to their lower one. The
    sum of the weights falls as b rises, so bisection brackets the b that makes it zero. Rows within
    the bracket then rise one by one until it is.
    """
    rows = state.shape[1]
    highest, lowest = spread(NONE), spread(NONE)
    for at in range(0, rows, WIDTH):
        residual = load(state, (RESIDUAL, at))
        highest, lowest = larger(highest, residual), larger(lowest, 0.0 - residual)
    low, high = -largest(lowest) - 1, largest(highest)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if _set_level(state, middle) > 0:
            low = middle
        else:
            high = middle
    missing = -_set_level(state, high)
    for row in range(rows):
        if missing <= 0:
            break
        if (low < state[RESIDUAL, row]) & (state[RESIDUAL, row] <= high):
            added = min(abs(state[BOUND, row]), missing)
            state[WEIGHT, row] += added
            missing -= added


@kernel(forceinline=True)
def _set_level(state: FloatArray, level: float) -> float:
    weights = spread(0.0)
    for at in range(0, state.shape[1], WIDTH):
        bound = load(state, (BOUND, at))
        upper = larger(bound, 0.0)
        weight = if_less(level, load(state, (RESIDUAL, at)), upper, bound - upper)
        store(state, (WEIGHT, at), weight)
        weights += weight
    return total(weights)


def choose_rows(state: FloatArray, size: int) -> IntArray:
    """Return the rows strictly inside their bounds, and about `size` more that most want to move.

    The pair that violates optimality most is always among them, which ensures progress.
    """
    rises, falls = _urges(state)
    stride = max(size // (2 * _SAMPLED), 1)
    chosen = np.minimum(rises, falls) > NONE / 2
    for urges in (rises, falls):
        sample = np.sort(urges[::stride])
        chosen |= urges >= max(sample[-min(_SAMPLED, len(sample))], NONE / 2)
    rows = chosen.nonzero()[0]
    if len(rows) > TAGS:
        halves = (np.argsort(-urges, kind="stable")[: TAGS // 2] for urges in (rises, falls))
        return np.union1d(*halves)
    return rows


@kernel()
def _urges(state: FloatArray) -> FloatArray:
    """How much each row wants to rise, and to fall. Tags break the ties between equal rows."""
    urges = new_table(2, state.shape[1])
    for at in range(0, state.shape[1], WIDTH):
        residual = load(state, (RESIDUAL, at))
        store(urges, (0, at), tagged(rising(state, at, residual), at % TAGS))
        store(urges, (1, at), tagged(falling(state, at, residual), at % TAGS))
    return urges
