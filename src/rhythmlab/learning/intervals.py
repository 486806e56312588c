"""Estimates and paired differences, with 95 % intervals from resampling patients.

Every table here has a row for each of SE, SP and AUC, named in ``metric``, in percent.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.bootstrap import RESAMPLED, patient_weights, percentile_interval
from rhythmlab.learning.patient_errors import AUC, REPLICATES, PatientErrors, blocks

# Differences under this many points are rounding.
ROUNDING = 1e-9


def best_free_of_selection(errors: PatientErrors, seed: int) -> pd.DataFrame:
    """Estimate what the combination with the best AUC scores on patients who had no say in it."""
    scores = errors.scores_of_best(_weights(errors, seed)[1:])
    with _allowing_nan():
        estimate, (low, high) = np.nanmean(scores, axis=1), percentile_interval(scores, axis=1)
    return pd.DataFrame({"metric": RESAMPLED, "estimate": estimate, "low": low, "high": high})


def difference_of_bests(before: PatientErrors, after: PatientErrors, seed: int) -> pd.DataFrame:
    """Pair the estimates of `best_free_of_selection` on the same resamplings."""
    weights = _weights(before, seed)[1:]
    first, second = before.scores_of_best(weights), after.scores_of_best(weights)
    with _allowing_nan():
        means = np.nanmean(first, axis=1), np.nanmean(second, axis=1)
    return _frame(np.array(RESAMPLED), *means, *percentile_interval(_minus(second, first), axis=1))


def best_of_runs(runs: Sequence[PatientErrors], seed: int) -> tuple[pd.DataFrame, FloatArray]:
    """Estimate what is scored by picking the best run, and its best combination, together.

    The table sets that, ``after``, against the first run's best, ``before``. ``after_low`` and
    ``after_high`` are its own interval. The array has the share of resamplings that pick each run.
    """
    weights = _weights(runs[0], seed)[1:]
    highest, scores = map(np.array, zip(*(run.pick_best(weights) for run in runs), strict=True))
    # Of runs that are equal but for rounding, the earliest is picked.
    picks = (highest >= highest.max(axis=0) - ROUNDING).argmax(axis=0)
    picked = scores[picks, :, np.arange(len(weights))].T
    with _allowing_nan():
        means = np.nanmean(scores[0], axis=1), np.nanmean(picked, axis=1)
    ends = percentile_interval(_minus(picked, scores[0]), axis=1)
    low, high = percentile_interval(picked, axis=1)
    table = _frame(np.array(RESAMPLED), *means, *ends).assign(after_low=low, after_high=high)
    decided = picks[highest.max(axis=0) >= 0]
    return table, np.bincount(decided, minlength=len(runs)) / max(len(decided), 1)


def score_of_one(errors: PatientErrors, seed: int) -> pd.DataFrame:
    """Give the interval of a run's only combination, which nobody had to pick."""
    scores = errors.scores(_weights(errors, seed))[:, :, 0]
    low, high = np.transpose(
        [
            percentile_interval(replicates[1:], tail=tail)
            for replicates, tail in zip(scores, errors.tails(), strict=True)
        ]
    )
    return pd.DataFrame({"metric": RESAMPLED, "estimate": scores[:, 0], "low": low, "high": high})


def paired_differences(before: PatientErrors, after: PatientErrors, seed: int) -> pd.DataFrame:
    """Set each combination of `after` against the one in the same place of `before`.

    ``beyond_chance`` says that an AUC's interval excludes zero even when it is widened to hold
    for all the combinations at once, by the largest standardised change in each resampling.
    """
    weights, tails = _weights(before, seed), np.minimum(before.tails(), after.tails())
    places, largest = np.arange(len(before.names)), np.zeros(REPLICATES)
    frames, spreads = [], []
    for block in blocks(len(places), len(weights)):
        first, second = (side.only(places[block]).scores(weights) for side in (before, after))
        change = _minus(second, first)
        with _allowing_nan():
            ends = [
                percentile_interval(replicates[1:], tail=tail)
                for replicates, tail in zip(change, tails, strict=True)
            ]
            spread = np.nanstd(change[AUC, 1:], axis=0)
            moved = np.abs(change[AUC, 1:] - change[AUC, 0]) / spread
        largest = np.maximum(largest, np.nan_to_num(moved, posinf=0).max(axis=1))
        spreads.append(spread)
        columns = first[:, 0], second[:, 0], *np.swapaxes(ends, 0, 1)
        frame = _frame(np.tile(RESAMPLED, len(spread)), *(each.T.ravel() for each in columns))
        frames.append(frame)
    table = pd.concat(frames, ignore_index=True)
    table.insert(0, "features", after.names.repeat(len(RESAMPLED)))
    margin = np.quantile(largest, 1 - 2 * tails[AUC]) * np.concatenate(spreads)
    clear = (table["difference"].abs() > margin.repeat(len(RESAMPLED))) & (
        (table["low"] > 0) | (table["high"] < 0)
    )
    return table.assign(beyond_chance=clear & (table["metric"] == "AUC"))


def _weights(errors: PatientErrors, seed: int) -> FloatArray:
    return patient_weights(errors.patients, REPLICATES, seed)


def _minus(after: FloatArray, before: FloatArray) -> FloatArray:
    change = after - before
    return np.where(np.abs(change) < ROUNDING, 0.0, change)


def _frame(
    metric: np.ndarray, before: FloatArray, after: FloatArray, low: FloatArray, high: FloatArray
) -> pd.DataFrame:
    values = {"before": before, "after": after, "difference": _minus(after, before)}
    return pd.DataFrame({"metric": metric, **values, "low": low, "high": high})


@contextmanager
def _allowing_nan() -> Iterator[None]:
    """A resampling of few patients may lack a class. It is left out, with no warning."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        yield
