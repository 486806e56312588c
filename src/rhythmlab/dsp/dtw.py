"""Dynamic time warping: the least summed squared difference over all alignments of two signals.

A path starts at both first samples, ends at both last, and steps forward in either or both.
"""

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel


@kernel()
def _accumulate(a: FloatArray, b: FloatArray, kept: int) -> FloatArray:
    """Return the last `kept` anti-diagonals of costs: a[:i] against b[:j] is [(i + j) % kept, i].

    The cells of an anti-diagonal do not depend on each other, so the inner loop vectorises, which
    it cannot along a row.
    """
    n, m = len(a), len(b)
    backward = b[::-1].copy()
    costs = np.full((kept, n + 1), np.inf)
    costs[0, 0] = 0.0
    for diagonal in range(2, n + m + 1):
        low, high = max(1, diagonal - m), min(n, diagonal - 1)
        out = costs[diagonal % kept, low : high + 1]
        up = costs[(diagonal - 1) % kept, low - 1 : high]
        left = costs[(diagonal - 1) % kept, low : high + 1]
        corner = costs[(diagonal - 2) % kept, low - 1 : high]
        x, y = a[low - 1 : high], backward[m - diagonal + low :]
        for i in range(len(out)):
            out[i] = (x[i] - y[i]) ** 2 + min(up[i], left[i], corner[i])
        costs[diagonal % kept, 0] = np.inf
    return costs


def dtw_cost(a: FloatArray, b: FloatArray) -> float:
    """Return the cost of the best alignment of two signals, neither of them empty."""
    return float(_accumulate(a, b, 3)[(len(a) + len(b)) % 3, len(a)])


def dtw_path(a: FloatArray, b: FloatArray) -> IntArray:
    """Return the best alignment, as rows of an index into `a` and an index into `b`."""
    costs = _accumulate(a, b, len(a) + len(b) + 1)
    path = [(len(a), len(b))]
    while path[-1] != (1, 1):
        i, j = path[-1]
        steps = ((i - 1, j - 1), (i - 1, j), (i, j - 1))
        path.append(min(steps, key=lambda cell: costs[sum(cell), cell[0]]))
    return np.array(path[::-1], dtype=np.int64) - 1
