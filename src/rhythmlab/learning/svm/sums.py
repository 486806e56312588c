"""Sums of Gaussians, s(u) = Σⱼ wⱼ K(u, vⱼ), to a guaranteed accuracy.

K(u, v) = exp(-|u|²/2) exp(-|v|²/2) exp(u·v). Cutting the series of exp(u·v) after degree p
separates u from v, so the centres are summed once instead of once for every point:

    s(u) ≈ Σₐ mₐ φₐ(u),    φₐ(u) = exp(-|u|²/2) uᵃ,    mₐ = Σⱼ wⱼ φₐ(vⱼ) / a!,

over the multi-indices a with |a| ≤ p. By Lagrange's remainder, the error where |u| ≤ R is at most

    Σⱼ |wⱼ| (R |vⱼ|)ᵖ⁺¹ / (p + 1)! · exp(-max(|vⱼ| - R, 0)² / 2).

Each block of points takes the lowest degree that this bound allows, or the plain sum where that is
cheaper: for far outliers, narrow kernels and many dimensions. Any order of the points is correct;
ordered by |u| they are fastest.
"""

import math

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.learning.svm.blocks import gather, new_table, nonzero, pick, zero_table
from rhythmlab.learning.svm.gaussian import BELL_ERROR, bell, similarity, squared_norms
from rhythmlab.learning.svm.lanes import (
    WIDTH,
    Lanes,
    larger,
    largest,
    load,
    magnitude,
    root,
    spread,
    store,
    total,
)
from rhythmlab.learning.svm.monomials import MAX_DEGREE, MAX_TERMS, monomials

# Below degree 2 a very wide kernel would meet the bound and lose the order of the points.
_MIN_DEGREE = 2
_PLAIN = MAX_DEGREE + 1
# Blocks share a bound if their largest |u|² lies in the same shell, between two powers of two.
_INNERMOST, _OUTERMOST = -12, 8


def add_sums(
    sums: FloatArray, points: FloatArray, sources: FloatArray, weights: FloatArray, allowance: float
) -> float:
    """Add Σⱼ weights[j] K(u, sources[:, j]) to `sums`, for each column u of the padded `points`.

    Returns
    -------
    A bound on the error of every sum: the `allowance` for cutting the series, plus rounding.
    """
    used = nonzero(weights)
    centres, weights = gather(sources, used), pick(weights, used)
    parent, axis, factorial, terms = monomials(len(points))
    degrees = _lowest_degrees(points, centres, weights, len(terms) - 1, allowance)
    top = _cheapest_top_degree(degrees, terms, len(used), len(points))
    if top >= 0:
        moments = _moments(centres, weights, parent, axis, factorial[: terms[top]])
        _add_series(sums, points, moments, parent, axis, terms, degrees, top)
    _add_plain(sums, points, centres, weights[: len(used)], degrees, top)
    operations = len(used) + MAX_TERMS + len(points)
    return allowance + (2 * BELL_ERROR + operations * 2.0**-53) * float(np.abs(weights).sum())


@kernel()
def plain_sums(points: FloatArray, centres: FloatArray, weights: FloatArray) -> FloatArray:
    """Return Σⱼ weights[j] K(u, centres[:, j]) for each column u of `points`, term by term."""
    sums = np.empty(points.shape[1])
    for at in range(0, len(sums), WIDTH):
        store(sums, at, _plain_sum(points, at, centres, weights))
    return sums


@kernel()
def _lowest_degrees(
    points: FloatArray, centres: FloatArray, weights: FloatArray, limit: int, allowance: float
) -> IntArray:
    """For each block, the lowest degree up to `limit` that the bound allows, or `_PLAIN`."""
    degrees = np.empty(points.shape[1] // WIDTH, np.int64)
    of_shell = np.empty(_OUTERMOST - _INNERMOST + 1, np.int64)
    for shell in range(len(of_shell)):
        of_shell[shell] = -1
    scratch = new_table(2, len(weights))
    for at in range(0, len(weights), WIDTH):
        store(scratch, (0, at), root(squared_norms(centres, at)))
    for block in range(len(degrees)):
        square = largest(squared_norms(points, block * WIDTH))
        if limit < _MIN_DEGREE or not square < 2.0**_OUTERMOST:
            degrees[block] = _PLAIN
            continue
        shell = math.frexp(max(square, 2.0 ** (_INNERMOST - 1)))[1] - _INNERMOST
        if of_shell[shell] < 0:
            radius = 2.0 ** ((shell + _INNERMOST) / 2)
            of_shell[shell] = _degree_within(radius, weights, scratch, limit, allowance)
        degrees[block] = of_shell[shell]
    return degrees


@kernel(forceinline=True)
def _degree_within(
    radius: float, weights: FloatArray, scratch: FloatArray, limit: int, allowance: float
) -> int:
    """Raise p until the bound holds. `scratch` has each centre's |v| and share of the bound."""
    for at in range(0, len(weights), WIDTH):
        weight, beyond = load(weights, at), larger(load(scratch, (0, at)) - radius, 0.0)
        store(scratch, (1, at), magnitude(weight) * bell(beyond * beyond))
    for degree in range(limit + 1):
        bound = spread(0.0)
        for at in range(0, len(weights), WIDTH):
            share = load(scratch, (1, at)) * load(scratch, (0, at)) * (radius / (degree + 1))
            store(scratch, (1, at), share)
            bound += share
        if degree >= _MIN_DEGREE and total(bound) <= allowance:
            return degree
    return _PLAIN


@kernel()
def _cheapest_top_degree(degrees: IntArray, terms: IntArray, centres: int, dimensions: int) -> int:
    """Choose the degree above which blocks are summed plainly; -1 if all of them are.

    Costs are measured ones, in units of one term of the series on one block.
    """
    plain_cost = centres * (4 + 0.5 * dimensions)
    blocks = np.empty(_PLAIN + 1, np.int64)
    for degree in range(len(blocks)):
        blocks[degree] = 0
    for degree in degrees:
        blocks[degree] += 1
    top, best, saved = -1, 0.0, 0.0
    for degree in range(len(terms)):
        saved += blocks[degree] * (plain_cost - terms[degree])
        gain = saved - 2 * terms[degree] * centres / WIDTH
        if gain > best:
            top, best = degree, gain
    return top


@kernel()
def _moments(
    centres: FloatArray,
    weights: FloatArray,
    parent: IntArray,
    axis: IntArray,
    factorial: FloatArray,
) -> FloatArray:
    """mₐ = Σⱼ wⱼ φₐ(vⱼ) / a!."""
    count = len(factorial)
    values, partial, moments = new_table(count, WIDTH), zero_table(count, WIDTH), np.empty(count)
    for at in range(0, len(weights), WIDTH):
        value = load(weights, at) * bell(squared_norms(centres, at))
        for term in range(count):
            if term > 0:
                value = load(values, (parent[term], 0)) * load(centres, (axis[term], at))
            store(values, (term, 0), value)
            store(partial, (term, 0), load(partial, (term, 0)) + value)
    for term in range(count):
        moments[term] = total(load(partial, (term, 0))) / factorial[term]
    return moments


@kernel()
def _add_series(
    sums: FloatArray,
    points: FloatArray,
    moments: FloatArray,
    parent: IntArray,
    axis: IntArray,
    terms: IntArray,
    degrees: IntArray,
    top: int,
) -> None:
    """Add Σₐ mₐ φₐ(u) on the blocks whose degree is at most `top`."""
    powers = new_table(len(moments), WIDTH)
    store(powers, (0, 0), spread(1.0))
    for block, degree in enumerate(degrees):
        if degree > top:
            continue
        at, series = block * WIDTH, spread(moments[0])
        for term in range(1, terms[degree]):
            value = load(powers, (parent[term], 0)) * load(points, (axis[term], at))
            if term < terms[degree - 1]:
                store(powers, (term, 0), value)
            series += moments[term] * value
        store(sums, at, load(sums, at) + series * bell(squared_norms(points, at)))


@kernel()
def _add_plain(
    sums: FloatArray,
    points: FloatArray,
    centres: FloatArray,
    weights: FloatArray,
    degrees: IntArray,
    top: int,
) -> None:
    """Add Σⱼ wⱼ K(u, vⱼ) on the blocks whose degree is above `top`."""
    for block, degree in enumerate(degrees):
        if degree <= top:
            continue
        at = block * WIDTH
        store(sums, at, load(sums, at) + _plain_sum(points, at, centres, weights))


@kernel(forceinline=True)
def _plain_sum(points: FloatArray, at: int, centres: FloatArray, weights: FloatArray) -> Lanes:
    added = spread(0.0)
    for centre in range(len(weights)):
        added += weights[centre] * similarity(points, at, centres, centre)
    return added
