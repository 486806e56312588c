"""The terms of the series exp(u·v) = Σₐ uᵃ vᵃ / a!, over multi-indices a."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray

# Enough for degree 7 in nine dimensions. Longer series overflow the CPU's cache, and are slower.
MAX_TERMS = 12_000
MAX_DEGREE = 64


class Monomials(NamedTuple):
    """Monomials by rising degree, from the constant on. Each is its parent times one coordinate."""

    parent: IntArray
    axis: IntArray
    factorial: FloatArray
    up_to_degree: IntArray


@cache
def monomials(dimensions: int) -> Monomials:
    """List the monomials of every degree that fits within `MAX_TERMS` and `MAX_DEGREE`."""
    # Multiplying only by coordinates from the last one on reaches each monomial exactly once.
    parent, axis, power, factorial, counts = [0], [0], [0], [1.0], [0, 1]
    for degree in range(1, MAX_DEGREE + 1):
        if math.comb(dimensions + degree, degree) > MAX_TERMS:
            break
        for term in range(counts[-2], counts[-1]):
            for along in range(axis[term], dimensions):
                parent.append(term)
                axis.append(along)
                power.append(power[term] + 1 if along == axis[term] else 1)
                factorial.append(factorial[term] * power[-1])
        counts.append(len(parent))
    return Monomials(np.array(parent), np.array(axis), np.array(factorial), np.array(counts[1:]))
