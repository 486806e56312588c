"""Sorting a few values inside a kernel. NumPy's own sorts take numba seconds each to compile."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel


@kernel()
def ascending(values: FloatArray) -> FloatArray:
    """Return a sorted copy. Counting ranks has no branches, so it is quick up to a few hundred."""
    ordered = np.empty(len(values))
    ordered[:] = -np.inf
    for value in values:
        rank = 0
        for j in range(len(values)):
            rank += values[j] < value
        ordered[rank] = value
    for i in range(1, len(values)):  # Ties share a rank, and leave the places after it empty.
        ordered[i] = max(ordered[i], ordered[i - 1])
    return ordered


@kernel(inline="always")
def median(values: FloatArray) -> float:
    """Return the middle value, or the higher of the two in the middle."""
    return ascending(values)[len(values) // 2]
