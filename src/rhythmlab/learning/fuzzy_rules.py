"""The arithmetic of first-order Takagi–Sugeno–Kang (TSK) rules with Gaussian premises."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.learning.least_squares import recursive_dual_weights, recursive_weights

MAX_RLS_STATE = 2000


@dataclass(frozen=True, eq=False)
class Premises:
    """The centres m and widths σ of the fuzzy sets, each rules × inputs."""

    centres: FloatArray
    widths: FloatArray

    def distances(self, x: FloatArray) -> FloatArray:
        """Return D = Σᵢ (xᵢ − mᵢ)² / σᵢ², rows × rules. A rule fires with strength exp(−D)."""
        precision = self.widths**-2.0
        pull = self.centres * precision
        return x**2 @ precision.T - 2 * x @ pull.T + (self.centres * pull).sum(axis=1)

    def shares(self, x: FloatArray) -> FloatArray:
        """Return each rule's share of the total strength, though every exp(−D) may underflow."""
        shares = softmax(-self.distances(x), axis=1)
        # These change no sum, and their products are subnormal numbers, which are slow.
        shares[shares < 1e-30] = 0
        return shares


def conclusions(consequents: FloatArray, x: FloatArray) -> FloatArray:
    """Return what each rule concludes, rows × rules × outputs.

    `consequents` is (1 + inputs) × rules × outputs, with the constant terms first.
    """
    return np.tensordot(x, consequents[1:], axes=1) + consequents[0]


def blend(shares: FloatArray, concluded: FloatArray) -> FloatArray:
    """Return the network's outputs, rows × outputs."""
    return np.einsum("nj,njk->nk", shares, concluded)


def fit_consequents(
    shares: FloatArray, x: FloatArray, targets: FloatArray, ridge: float
) -> FloatArray:
    """Fit the consequents of all rules jointly by RLS, in whichever form has the smaller state."""
    extended = np.column_stack([np.ones(len(x)), x])
    rows, weights = len(x), extended.shape[1] * shares.shape[1]
    if min(rows, weights) > MAX_RLS_STATE:
        raise InputError(
            f"SoNFIN has {weights} weights per output for {rows} rows, and one of the two must be "
            f"at most {MAX_RLS_STATE}. Train on fewer rows, or widen the rules so that fewer form."
        )
    if rows <= weights:
        dual = recursive_dual_weights((extended @ extended.T) * (shares @ shares.T), targets, ridge)
        return np.tensordot(extended.T, shares[:, :, None] * dual[:, None, :], axes=1)
    regressors = (extended[:, :, None] * shares[:, None, :]).reshape(rows, weights)
    return recursive_weights(regressors, targets, ridge).reshape(
        -1, shares.shape[1], targets.shape[1]
    )


def error_and_gradients(
    premises: Premises, consequents: FloatArray, x: FloatArray, targets: FloatArray
) -> tuple[float, FloatArray, FloatArray]:
    """Return half the summed squared error, and its gradients in the centres and the widths."""
    shares, concluded = premises.shares(x), conclusions(consequents, x)
    outputs = blend(shares, concluded)
    errors = outputs - targets
    # How fast the error grows with each rule's log strength, rows × rules.
    blame = shares * np.einsum("nk,njk->nj", errors, concluded - outputs[:, None, :])
    centres, total, first = premises.centres, blame.sum(axis=0)[:, None], blame.T @ x
    offset = first - centres * total
    spread = blame.T @ x**2 - 2 * centres * first + centres**2 * total
    error = float((errors**2).sum() / 2)
    return error, 2 * offset / premises.widths**2, 2 * spread / premises.widths**3
