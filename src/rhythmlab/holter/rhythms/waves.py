"""Measures of the signal around the beats: whether a P wave comes before them, and how clean it is.

A P wave keeps its place before the QRS complex, so it is the same from beat to beat. The waves of
AF, like noise, are not. No measure depends on a lead's unit, offset or polarity.
"""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.holter.beats.findings import VENTRICULAR, Findings
from rhythmlab.holter.recent import RecentSignal

WAVE_MEASURES = ("p_likeness", "p_size", "qrs_unlikeness", "noise")
# Beats are compared in groups that overlap by half. A group is about half a minute of a slow heart.
_GROUP, _HOP = 32, 16
# The fewest beats of which a median and a likeness say anything.
_LEAST_GROUP = 6
# The signal is read every 10 ms around a mark, smoothed so that a twentieth of mains hum is left.
_POINTS_MS = np.arange(-350, 251, 10)
_SMOOTHING_S, _SMOOTHING_REACH_S = 0.008, 0.025
# No sample further than this from a mark is read.
REACH_S = 0.5
# A P wave lies here for PR intervals up to 240 ms, and a narrow QRS complex has not begun.
_P_MS, _QRS_MS, _BEAT_MS = (-280, -80), (-60, 80), (-200, 250)
# The start of a wide complex would pass for a P wave, so the search moves back by up to 70 ms, to
# where the usual beat is level: for 30 ms, under a tenth of its steepest slope.
_MOST_MOVED_POINTS, _LEVEL_POINTS, _LEVEL_SLOPE = 7, 3, 0.1
# After a short interval the P wave is ectopic or lies in a T wave, so only the later beats count.
_LATE_SHARE = 5 / 8
# Slopes over 20 ms keep the P wave, and lose the baseline's wander and the end of the T wave.
_SLOPE_POINTS = 2
# Noise is judged by the worst fifth of the beats, because a few false marks make a rhythm uneven.
_WORST = 0.8
# A signal that is cleaner than this, or a P wave that is smaller, is no further sign of AF. Without
# these floors, a spotless recording of a regular rhythm with no P wave could pass for it.
CLEAN_UNLIKENESS, _CLEAN_NOISE, _NO_P_SIZE = 0.015, 0.08, 0.015
# A lead that is missing or flat at more of a group's beats is not measured there.
_MOST_LOST = 0.25
# Bounds the memory that their samples take, to some megabytes at usual rates.
_BEATS_AT_ONCE = 1024
# Keeps a ratio of two zeros finite, and is far under any signal in any unit.
_TINY = 1e-100


@dataclass(frozen=True, eq=False)
class Waves:
    """The measures of each group of beats.

    Attributes
    ----------
    time_s
        The middle of each group.
    measures
        By lead, group and `WAVE_MEASURES`. They are NaN where a lead does not show the group.
    """

    time_s: FloatArray
    measures: FloatArray

    def nearest(self, time_s: FloatArray) -> FloatArray:
        """Return the measures of the group that is nearest to each time."""
        if not len(self.time_s):
            return np.full((len(self.measures), len(time_s), len(WAVE_MEASURES)), np.nan)
        return self.measures[:, np.searchsorted((self.time_s[1:] + self.time_s[:-1]) / 2, time_s)]


class WaveMeter:
    """Measures the beats of a recording as it streams past, and keeps only the last few."""

    def __init__(self, signal: RecentSignal) -> None:
        self._signal = signal
        self._lags, self._smoothing = _smoothing_at(signal.rate_hz)
        self._last_mark_s = -np.inf
        self._time_s, self._interval_s = np.empty(0), np.empty(0)
        self._beats = np.empty((signal.leads, 0, len(_POINTS_MS)))
        # Where, among the beats that are held, the next group starts.
        self._next = 0
        self._measured = [Waves(np.empty(0), np.empty((signal.leads, 0, len(WAVE_MEASURES))))]

    def add(self, found: Findings) -> None:
        """Take the beats that the signal's last chunk has settled."""
        for first in range(0, len(found.time_s), _BEATS_AT_ONCE):
            part = slice(first, first + _BEATS_AT_ONCE)
            self._take(found.time_s[part], found.labels[part] == VENTRICULAR)

    def _take(self, marks_s: FloatArray, ventricular: BoolArray) -> None:
        interval_s = np.diff(marks_s, prepend=self._last_mark_s)
        self._last_mark_s = marks_s[-1]
        wanted = ~ventricular & np.isfinite(interval_s)
        beats = self._signal.around(marks_s[wanted], self._lags) @ self._smoothing
        self._time_s = np.concatenate([self._time_s, marks_s[wanted]])
        self._interval_s = np.concatenate([self._interval_s, interval_s[wanted]])
        self._beats = np.concatenate([self._beats, beats], axis=1)
        firsts = np.arange(self._next, len(self._time_s) - _GROUP + 1, _HOP)
        if len(firsts):
            self._measured.append(self._measure(firsts[:, None] + np.arange(_GROUP)))
            held = slice(firsts[-1], None)
            self._time_s, self._interval_s = self._time_s[held], self._interval_s[held]
            self._beats, self._next = self._beats[:, held], _HOP

    def waves(self) -> Waves:
        """Return all groups so far, and one that ends at the last beat."""
        parts, count = list(self._measured), len(self._time_s)
        if count >= _LEAST_GROUP and count != _GROUP:
            parts.append(self._measure(np.arange(count)[None, -_GROUP:]))
        return Waves(
            np.concatenate([part.time_s for part in parts]),
            np.concatenate([part.measures for part in parts], axis=1),
        )

    def _measure(self, groups: IntArray) -> Waves:
        by_lead = [_measures(beats[groups], self._interval_s[groups]) for beats in self._beats]
        return Waves(self._time_s[groups].mean(axis=1), np.stack(by_lead))


def waves_of(millivolts: FloatArray, rate_hz: float, found: Findings) -> Waves:
    """Measure a recording that is in memory, with a column for each lead."""
    meter = WaveMeter(RecentSignal.whole(millivolts, rate_hz))
    meter.add(found)
    return meter.waves()


def _smoothing_at(rate_hz: float) -> tuple[IntArray, FloatArray]:
    """Return the samples to take around a mark, and their weight at each of `_POINTS_MS`."""
    points_s = _POINTS_MS / 1000
    first, last = points_s[0] - _SMOOTHING_REACH_S, points_s[-1] + _SMOOTHING_REACH_S
    lags = np.arange(round(first * rate_hz), round(last * rate_hz) + 1)
    weights = np.exp(-0.5 * ((lags[:, None] / rate_hz - points_s) / _SMOOTHING_S) ** 2)
    return lags, weights / weights.sum(axis=0)


def _measures(beats: FloatArray, interval_s: FloatArray) -> FloatArray:
    """Measure one lead. `beats` is by group, beat and point, and `interval_s` precedes each."""
    lost = _are_lost(beats)
    beats = np.where(lost[..., None], 0.0, beats)
    qrs = _centred(_part(beats, _QRS_MS))
    usual_qrs = _usual(qrs)
    qrs_size = _size(usual_qrs)[:, 0]
    qrs_likeness = (qrs * usual_qrs).mean(axis=2) / (_size(qrs) * _size(usual_qrs))
    whole = _levelled(_part(beats, _BEAT_MS))
    usual = _usual(whole)
    noise = _size(whole - usual) / qrs_size[:, None]
    late = np.argsort(-interval_s, axis=1, kind="stable")[:, : round(_LATE_SHARE * beats.shape[1])]
    p_points = _part(np.arange(len(_POINTS_MS)), _P_MS) - _points_to_move(usual[:, 0])[:, None]
    groups = np.arange(len(beats))[:, None, None]
    p = _levelled(beats[groups, late[..., None], p_points[:, None]])
    named = {
        "p_likeness": _mean_correlation(p[..., _SLOPE_POINTS:] - p[..., :-_SLOPE_POINTS]),
        "p_size": _log_above(_size(_usual(p))[:, 0] / qrs_size, _NO_P_SIZE),
        "qrs_unlikeness": _log_above(np.quantile(1 - qrs_likeness, _WORST, 1), CLEAN_UNLIKENESS),
        "noise": _log_above(np.quantile(noise, _WORST, axis=1), _CLEAN_NOISE),
    }
    measures = np.column_stack([named[name] for name in WAVE_MEASURES])
    measures[lost.mean(axis=1) > _MOST_LOST] = np.nan
    return measures


def _points_to_move(usual: FloatArray) -> IntArray:
    """Return how far back from its usual place each group's P wave is to be sought.

    `usual` is each group's median beat over `_BEAT_MS`. If it is nowhere level, what comes before
    its complex is no part of that, and the search stays in place.
    """
    slopes = np.abs(np.diff(usual, axis=1))
    is_level = slopes < _LEVEL_SLOPE * slopes.max(axis=1, keepdims=True)
    end = np.searchsorted(_part(_POINTS_MS, _BEAT_MS), _P_MS[1])
    ends = end - np.arange(_MOST_MOVED_POINTS + 1)
    return np.stack([is_level[:, at - _LEVEL_POINTS : at].all(axis=1) for at in ends]).argmax(
        axis=0
    )


def _are_lost(beats: FloatArray) -> BoolArray:
    """Find the beats at which a lead is missing, or flat but for the rounding of the smoothing."""
    moves = np.ptp(beats, axis=2) > 1e-12 * np.abs(beats).max(axis=2)
    return ~moves


def _part(beats: np.ndarray, span_ms: tuple[int, int]) -> np.ndarray:
    first, last = np.searchsorted(_POINTS_MS, span_ms)
    return beats[..., first : last + 1]


def _usual(waves: FloatArray) -> FloatArray:
    """Return each group's median wave. For so few beats, sorting is quicker than `np.median`."""
    ordered, count = np.sort(waves, axis=1), waves.shape[1]
    return (ordered[:, [(count - 1) // 2]] + ordered[:, [count // 2]]) / 2


def _centred(waves: FloatArray) -> FloatArray:
    return waves - waves.mean(axis=-1, keepdims=True)


def _levelled(waves: FloatArray) -> FloatArray:
    """Take away the straight line that fits each wave best."""
    ramp = np.linspace(-1, 1, waves.shape[-1])
    return _centred(waves) - (waves @ ramp / (ramp @ ramp))[..., None] * ramp


def _size(waves: FloatArray) -> FloatArray:
    return np.sqrt((waves**2).mean(axis=-1)) + _TINY


def _mean_correlation(waves: FloatArray) -> FloatArray:
    """Return, for each group, the mean correlation over all pairs of its waves."""
    centred, count = _centred(waves), waves.shape[1]
    unit = centred / _size(centred)[..., None]
    with_themselves = (unit**2).mean(axis=2).sum(axis=1)
    return ((unit.sum(axis=1) ** 2).mean(axis=1) - with_themselves) / (count * (count - 1))


def _log_above(values: FloatArray, floor: float) -> FloatArray:
    """Return 0 up to the floor, and the logarithm of how many times the floor a value is."""
    return np.log(np.maximum(values / floor, 1))
