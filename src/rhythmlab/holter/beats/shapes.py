"""Comparing the shapes of QRS complexes."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel

# A shape is every other sample from 112 ms before a mark to 136 ms after it.
SHAPE_POINTS = 32
SHAPE_START = -28
# Keeps a ratio of two zeros finite, and is far under any signal in any unit.
TINY = 1e-100


@kernel(fastmath=True)
def fill_shape(wave: FloatArray, centre: int, shape: FloatArray) -> float:
    """Write the complex at `centre` with a mean of 0 and a norm of 1. Return the norm it had."""
    total = 0.0
    for k in range(SHAPE_POINTS):
        shape[k] = wave[np.uint64(centre + SHAPE_START + 2 * k)]
        total += shape[k]
    energy = 0.0
    for k in range(SHAPE_POINTS):
        shape[k] -= total / SHAPE_POINTS
        energy += shape[k] * shape[k]
    size = np.sqrt(energy) + TINY
    for k in range(SHAPE_POINTS):
        shape[k] *= 1 / size
    return size


@kernel(fastmath=True)
def correlation(shapes: FloatArray, i: int, others: FloatArray, j: int) -> float:
    total = 0.0
    for k in range(SHAPE_POINTS):
        total += shapes[i, k] * others[j, k]
    return total


@kernel(fastmath=True)
def size_match(size: float, other: float) -> float:
    """Return 1 for equal sizes, and 0.8 where one is twice the other."""
    return 2 * size * other / (size * size + other * other)


@kernel(fastmath=True)
def unlikeness(likeness: float) -> float:
    """Spread out the values near 1, where a correlation tells most. The 0.01 keeps 1 finite."""
    return np.log(1.01 - min(likeness, 1.0))


@kernel(fastmath=True)
def log_ratio(value: float, reference: float) -> float:
    """Return the logarithm of a ratio, limited so that no outlier can swamp a network."""
    return np.log(min(max((value + TINY) / (reference + TINY), 0.02), 50.0))
