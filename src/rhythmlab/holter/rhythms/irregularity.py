"""Measures of how the intervals between beats vary. In AF they follow no pattern.

Ectopic beats, blocks and breathing make intervals uneven too, but leave a pattern: many intervals
are alike, or each is like the one a few beats earlier. All measures are of the logarithms of the
intervals, so that a difference is a share of the interval at any rate.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.holter.beats.findings import DOUBTFUL, VENTRICULAR, Findings
from rhythmlab.holter.beats.intervals import are_unbroken

# Fewer intervals cannot show that they have no pattern.
LEAST_INTERVALS = 8
# Neighbouring intervals share nearly all their context, so they are judged this many at a time.
STEP = 4
# The short context places an episode's edges. The long one tells AF from a burst of ectopic beats.
_CONTEXTS = {"short": 16, "long": 48}
# Up to every fourth beat ectopic.
_LAGS = (1, 2, 3, 4)
_QUARTILES = {"low": 0.25, "median": 0.5, "high": 0.75}
# Intervals within 3 % of each other are alike: that is about the error of a mark at 128 Hz.
_ALIKE = 0.03
# Keeps a ratio of two spreads finite where the intervals do not vary.
_LEAST_SPREAD = 0.005
# Outside these, an interval comes from a double mark or from lost beats.
_POSSIBLE_S = (0.2, 3.0)
# Bounds the memory that comparing all pairs of intervals takes, to about 10 MB.
_STEPS_AT_ONCE = 1024


@dataclass(frozen=True, eq=False)
class AtrialIntervals:
    """The intervals that the atria time, in order. Others may have lain between them."""

    start_s: FloatArray
    end_s: FloatArray

    @classmethod
    def among(cls, start_s: FloatArray, end_s: FloatArray, usable: BoolArray) -> "AtrialIntervals":
        length_s = end_s - start_s
        kept = usable & (length_s >= _POSSIBLE_S[0]) & (length_s <= _POSSIBLE_S[1])
        return cls(start_s[kept], end_s[kept])

    @classmethod
    def between(cls, marks_s: FloatArray, conducted: BoolArray) -> "AtrialIntervals":
        return cls.among(marks_s[:-1], marks_s[1:], conducted[:-1] & conducted[1:])

    @classmethod
    def of(cls, found: Findings) -> "AtrialIntervals":
        """Leave out the intervals beside a V beat or a doubtful mark, and unreadable ones."""
        conducted = ~np.isin(found.labels, [VENTRICULAR, DOUBTFUL])
        usable = conducted[:-1] & conducted[1:] & are_unbroken(found)
        return cls.among(found.time_s[:-1], found.time_s[1:], usable)

    def __len__(self) -> int:
        return len(self.end_s)

    @property
    def step_centres(self) -> IntArray:
        """The interval in the middle of each step. There is no step if intervals are too few."""
        judged = len(self) if len(self) >= LEAST_INTERVALS else 0
        return np.minimum(np.arange(0, judged, STEP) + STEP // 2, judged - 1)

    @property
    def step_time_s(self) -> FloatArray:
        return self.end_s[self.step_centres]


def measure_irregularity(intervals: AtrialIntervals) -> FloatArray:
    """Return a row for each step, and a column for each of `IRREGULARITY_MEASURES`."""
    logs, centres = np.log(intervals.end_s - intervals.start_s), intervals.step_centres
    rows = np.empty((len(centres), len(IRREGULARITY_MEASURES)))
    for first in range(0, len(centres), _STEPS_AT_ONCE):
        part = slice(first, first + _STEPS_AT_ONCE)
        rows[part] = np.column_stack(list(_measures(logs, centres[part]).values()))
    return rows


def _measures(logs: FloatArray, centres: IntArray) -> dict[str, FloatArray]:
    measures = {}
    for context, width in _CONTEXTS.items():
        around = _windows(logs, centres - width // 2, width)
        for name, values in (*_spread(around), *_changes(around), *_pattern(around)):
            measures[f"{context}_{name}"] = values
    # At an episode's edge, one side is even and the other is not.
    before, after = (
        _quantile(_sorted_changes(_windows(logs, first, LEAST_INTERVALS), lag=1), 0.5)
        for first in (centres - LEAST_INTERVALS, centres)
    )
    measures["calmer_side_change"] = np.minimum(before, after)
    measures["wilder_side_change"] = np.maximum(before, after)
    return measures


def _windows(logs: FloatArray, firsts: IntArray, width: int) -> FloatArray:
    """Return a row of intervals from each of `firsts`, moved and cut to lie inside the series."""
    width = min(width, len(logs))
    return logs[firsts.clip(0, len(logs) - width)[:, None] + np.arange(width)]


def _spread(around: FloatArray) -> Iterator[tuple[str, FloatArray]]:
    """How the intervals are distributed, whatever their order."""
    ordered = np.sort(around, axis=1)
    low, median, high = (_quantile(ordered, share) for share in _QUARTILES.values())
    shortest, longest = _quantile(ordered, 0.1), _quantile(ordered, 0.9)
    whole = longest - shortest + _LEAST_SPREAD
    yield "median_interval", median
    yield "quartile_range", high - low
    yield "decile_range", whole
    # Early beats give a tail of short intervals, and AF one of long intervals.
    yield "long_tail", (longest - median) / whole
    third = ordered.shape[1] // 3
    densest = (ordered[:, third:] - ordered[:, :-third]).min(axis=1)
    yield "densest_third", densest
    yield "densest_third_share", densest / whole
    inner = ordered[:, ordered.shape[1] // 8 : -(ordered.shape[1] // 8)]
    yield "widest_hole_share", np.diff(inner, axis=1).max(axis=1) / whole


def _changes(around: FloatArray) -> Iterator[tuple[str, FloatArray]]:
    """How far an interval is from the one some beats earlier. In AF the lag makes no difference."""
    medians = []
    for lag in _LAGS:
        changes = _sorted_changes(around, lag)
        medians.append(_quantile(changes, 0.5) + _LEAST_SPREAD)
        for name, share in _QUARTILES.items():
            yield f"{name}_change_at_lag_{lag}", _quantile(changes, share)
    yield "least_over_most_change", np.min(medians, axis=0) / np.max(medians, axis=0)
    yield "next_over_mean_change", medians[0] / np.mean(medians, axis=0)


def _pattern(around: FloatArray) -> Iterator[tuple[str, FloatArray]]:
    """Whether one interval foretells the next."""
    centred = around - around.mean(axis=1, keepdims=True)
    power = (centred**2).mean(axis=1) + _LEAST_SPREAD**2
    for lag in (1, 2):
        yield f"correlation_at_lag_{lag}", (centred[:, lag:] * centred[:, :-lag]).mean(1) / power
    changes = np.diff(around, axis=1)
    yield "unchanged_share", (np.abs(changes) < _ALIKE).mean(axis=1)
    yield "turning_share", (changes[:, 1:] * changes[:, :-1] < 0).mean(axis=1)
    single = around.astype(np.float32)
    alike = np.abs(single[:, :, None] - single[:, None, :]) < _ALIKE
    ones, twos = _share_of_pairs(alike), _share_of_pairs(alike[:, 1:, 1:] & alike[:, :-1, :-1])
    yield "alike_share", ones
    yield "alike_twice_share", twos
    # As in sample entropy. It is 1 if the intervals are independent of each other.
    yield "alike_twice_over_chance", (twos + _LEAST_SPREAD) / (ones**2 + _LEAST_SPREAD)


def _share_of_pairs(alike: BoolArray) -> FloatArray:
    count = alike.shape[1]
    return (np.count_nonzero(alike, axis=(1, 2)) - count) / (count * (count - 1))


def _sorted_changes(around: FloatArray, lag: int) -> FloatArray:
    return np.sort(np.abs(around[:, lag:] - around[:, :-lag]), axis=1)


def _quantile(ordered: FloatArray, share: float) -> FloatArray:
    return ordered[:, round(share * (ordered.shape[1] - 1))]


IRREGULARITY_MEASURES = tuple(_measures(np.zeros(LEAST_INTERVALS), np.zeros(1, np.int64)))
