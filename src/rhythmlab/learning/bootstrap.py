"""Intervals for a mean over overlapping splits, by resampling patients.

Windows of one patient are alike, and the splits share patients, so neither can be resampled as if
independent. A replicate here draws the patients once, with replacement, and scores every split
with its test patients weighted by how often they were drawn. The fitted models stay as they are.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike

from rhythmlab.arrays import FloatArray, IntArray

RESAMPLED = ("SE", "SP", "AUC")


def patient_weights(patients: int, replicates: int, seed: int) -> FloatArray:
    """Return a row of ones, for the sample as it is, and then a row per replicate."""
    drawn = np.random.default_rng(seed).multinomial(
        patients, np.full(patients, 1 / patients), replicates
    )
    return np.vstack([np.ones(patients), drawn])


def percentile_interval(replicates: ArrayLike, axis: int = 0, tail: float = 0.025) -> FloatArray:
    """Return the low ends and the high ends, with the share `tail` of replicates beyond each.

    A replicate that is NaN, as when the patients drawn lack a class, is left out.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # Where all are NaN, so are the ends.
        return np.nanquantile(np.asarray(replicates, np.float64), [tail, 1 - tail], axis=axis)


def weighted_means(
    labels: IntArray, patients: IntArray, decisions: FloatArray, weights: FloatArray
) -> FloatArray:
    """Return `RESAMPLED` in percent for each row of `weights`, as means over the splits.

    `decisions` has a row per split, with NaN off its test rows. `patients` indexes the columns of
    `weights`. A split counts wherever the figure is defined.
    """
    total, count = np.zeros((2, len(weights), len(RESAMPLED)))
    for values in decisions:
        tested = ~np.isnan(values)
        present, who = np.unique(patients[tested], return_inverse=True)
        rates = _weighted_rates(labels[tested], who, values[tested], weights[:, present])
        total += np.nan_to_num(rates)
        count += ~np.isnan(rates)
    with np.errstate(invalid="ignore"):
        return 100 * total / count


def _weighted_rates(
    labels: IntArray, who: IntArray, values: FloatArray, weights: FloatArray
) -> FloatArray:
    people = weights.shape[1]
    positive = labels == 1

    def weight_of(rows: np.ndarray) -> FloatArray:
        return weights @ np.bincount(who[rows], minlength=people)

    # ordered[q, p] counts the pairs of a negative of q below a positive of p, ties as halves.
    ordered = np.zeros((people, people))
    owners, of_positives = who[positive], values[positive]
    by_person = values[~positive][np.argsort(who[~positive], kind="stable")]
    ends = np.bincount(who[~positive], minlength=people).cumsum()
    for person, negatives in enumerate(map(np.sort, np.split(by_person, ends[:-1]))):
        halves = sum(negatives.searchsorted(of_positives, side) for side in ("left", "right"))
        ordered[person] = np.bincount(owners, halves / 2, minlength=people)
    positives, negatives = weight_of(positive), weight_of(~positive)
    with np.errstate(invalid="ignore"):
        return np.column_stack(
            [
                weight_of(positive & (values > 0)) / positives,
                weight_of(~positive & (values <= 0)) / negatives,
                ((weights @ ordered) * weights).sum(axis=1) / (positives * negatives),
            ]
        )
