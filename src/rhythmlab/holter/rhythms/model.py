"""The AF model: trees that judge the intervals, and a weighted sum that adds the signal's waves."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.rhythms.irregularity import AtrialIntervals, measure_irregularity
from rhythmlab.holter.rhythms.waves import CLEAN_UNLIKENESS, WAVE_MEASURES, Waves
from rhythmlab.holter.trees import Trees

WEIGHED = ("interval_odds", *WAVE_MEASURES)
# AF is uneven by definition. Under these log odds from the intervals, about 5 %, no lack of P waves
# makes a rhythm AF: it may be junctional or paced, or the lead may not show them.
LEAST_INTERVAL_ODDS = -3.0
# Marks in noise are as uneven as those of AF, so the intervals count for no more than 95 %.
_MOST_INTERVAL_ODDS = 3.0
# A lead is too noisy to show AF if a fifth of its QRS complexes correlate under 0.7 with the usual.
_MOST_UNLIKENESS = np.log((1 - 0.7) / CLEAN_UNLIKENESS)
# The trees' log odds jump from step to step, so they are averaged over 20 beats.
_SMOOTHED_STEPS = 5


@dataclass(frozen=True, eq=False)
class AfModel:
    """Gives the log odds of AF at each step of a recording's intervals.

    Attributes
    ----------
    weights, bias
        A logistic regression on `WEIGHED`, for one lead.
    """

    trees: Trees
    weights: FloatArray
    bias: float
    trained_on: tuple[str, ...]

    def with_waves(self, interval_odds: FloatArray, time_s: FloatArray, waves: Waves) -> FloatArray:
        """Weigh the `waves` in, or give NaN in noise. With no waves, the intervals decide alone."""
        rows = weighed_rows(interval_odds, time_s, waves)
        # A noisy lead says that nothing is AF, so it must not outvote a clean one.
        trust = np.nan_to_num(np.exp(-rows[..., WEIGHED.index("qrs_unlikeness")]))
        total = (trust * np.nan_to_num(rows @ self.weights + self.bias)).sum(axis=0)
        odds = np.divide(
            total, trust.sum(axis=0), out=interval_odds.copy(), where=trust.any(axis=0)
        )
        too_even = interval_odds < LEAST_INTERVAL_ODDS
        odds[too_even] = np.minimum(odds, interval_odds)[too_even]
        return np.where(are_too_noisy(waves, time_s), np.nan, odds)


def interval_odds_of(trees: Trees, intervals: AtrialIntervals) -> FloatArray:
    """Return the log odds of AF at each step, from the intervals alone."""
    odds = trees(measure_irregularity(intervals))
    return ndimage.uniform_filter1d(odds, _SMOOTHED_STEPS, mode="nearest")


def are_too_noisy(waves: Waves, time_s: FloatArray) -> BoolArray:
    """Say of each time whether even the cleanest lead is too noisy to show AF."""
    unlikeness = waves.nearest(time_s)[..., WAVE_MEASURES.index("qrs_unlikeness")]
    return np.fmin.reduce(unlikeness, axis=0) > _MOST_UNLIKENESS


def weighed_rows(interval_odds: FloatArray, time_s: FloatArray, waves: Waves) -> FloatArray:
    """Return an array by lead, step and `WEIGHED`."""
    measures = waves.nearest(time_s)
    odds = np.broadcast_to(
        np.minimum(interval_odds, _MOST_INTERVAL_ODDS)[:, None], (*measures.shape[:2], 1)
    )
    return np.concatenate([odds, measures], axis=2)
