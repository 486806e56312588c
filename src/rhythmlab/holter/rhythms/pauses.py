"""Pauses: long intervals in which the heart did not beat, and the lead was there to show it."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.findings import DOUBTFUL, Findings
from rhythmlab.holter.beats.intervals import are_unbroken
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.spans import Spans, overlap, spans_of

PAUSE = "pause"
# The length from which guidelines on pacing count a pause. A heart at 30 a minute has none.
SHORTEST_PAUSE_S = 3.0
# A heart seldom starts again by itself after longer, and a loose lead often does.
LONGEST_PAUSE_S = 30.0
# The T wave of the beat before a pause, and the P wave of the beat after it, are no part of it.
_T_WAVE_S, _P_WAVE_S = 0.6, 0.3
# A swing is the signal's range within 60 ms: most of a QRS complex, and little of a wandering line.
_SWING_S, _QRS_REACH_S = 0.06, 0.1
# Against the swing of the beats on either side. The largest may be a blocked P wave, but not a
# missed beat or the jump of a loose lead. The median may be the waves of AF, but not noise or VF.
_MOST_SWING, _MOST_USUAL_SWING = 0.4, 0.15
# From about this length the beat finder has no beat to take its scale from, and so may take an
# asystole for a flat or noisy lead.
_SHORTEST_SILENCE_S, _LIKE_ASYSTOLE = 15.0, ("flat", "noise")


@dataclass(frozen=True)
class Beatless:
    """The `pauses`, and the `silences`: the other long times with no beat.

    A silence is asystole, or a lead that is loose or noisy. The signal does not tell which.
    """

    pauses: Spans
    silences: Spans


class PauseWatch:
    """Notes the long intervals in which a lead is quiet, while their signal is still held."""

    def __init__(self, signal: RecentSignal) -> None:
        self._signal = signal
        self._last_mark_s = np.empty(0)
        self._quiet_from_s: list[float] = []

    def add(self, found: Findings) -> None:
        """Take the beats that the signal's last chunk has settled."""
        marks_s = np.concatenate([self._last_mark_s, found.time_s])
        self._last_mark_s, length_s = marks_s[-1:], np.diff(marks_s)
        for i in np.flatnonzero((length_s >= SHORTEST_PAUSE_S) & (length_s <= LONGEST_PAUSE_S)):
            if self._is_quiet(marks_s[i], marks_s[i + 1]):
                self._quiet_from_s.append(marks_s[i])

    def beatless(self, found: Findings, va: Spans) -> Beatless:
        """Judge the whole recording, given all that was `found` in it and its episodes of VA."""
        start_s, end_s, sure = found.time_s[:-1], found.time_s[1:], found.labels != DOUBTFUL
        paused = np.isin(start_s, self._quiet_from_s) & sure[:-1] & sure[1:]
        paused &= are_unbroken(found) & ~overlap(va, start_s, end_s)
        pauses = list(zip(start_s[paused].tolist(), end_s[paused].tolist(), strict=True))
        return Beatless(pauses, _silences(found, pauses, va, self._signal.end_s))

    def _is_quiet(self, start_s: float, end_s: float) -> bool:
        """One quiet lead is enough, since the beat finder has found no beat in the other."""
        rate_hz = self._signal.rate_hz
        reach = np.arange(-round(_QRS_REACH_S * rate_hz), round(_QRS_REACH_S * rate_hz) + 1)
        beats = _swings(self._signal.around(np.array([start_s, end_s]), reach), rate_hz)
        beat_swing = beats.max(axis=2).min(axis=1)
        between = _swings(self._signal.between(start_s + _T_WAVE_S, end_s - _P_WAVE_S).T, rate_hz)
        no_beat = between.max(axis=1) < _MOST_SWING * beat_swing
        return bool((no_beat & (np.median(between, axis=1) < _MOST_USUAL_SWING * beat_swing)).any())


def _swings(samples: FloatArray, rate_hz: float) -> FloatArray:
    """Return the swing at each sample along the last axis, or NaN where one is missing."""
    width = round(_SWING_S * rate_hz)
    valid = np.nan_to_num(samples)
    swings = ndimage.maximum_filter1d(valid, width) - ndimage.minimum_filter1d(valid, width)
    return np.where(np.isfinite(samples), swings, np.nan)


def _silences(found: Findings, pauses: Spans, va: Spans, duration_s: float) -> Spans:
    """Find the long times with no beat that neither VA nor a plain fault accounts for."""
    edges_s = np.concatenate([[0], found.time_s[found.labels != DOUBTFUL], [duration_s]])
    start_s, end_s = edges_s[:-1], edges_s[1:]
    least_s = np.full(len(start_s), _SHORTEST_SILENCE_S)
    # No beat ends the last one, so it cannot be a pause. The last beat may have been missed.
    least_s[-1] = 2 * SHORTEST_PAUSE_S
    explained = spans_of(span for span in found.unreadable if span.reason not in _LIKE_ASYSTOLE)
    silent = (end_s - start_s > least_s) & ~overlap(va, start_s, end_s)
    silent &= ~overlap(explained, start_s, end_s) & ~np.isin(start_s, [at_s for at_s, _ in pauses])
    return list(zip(start_s[silent].tolist(), end_s[silent].tolist(), strict=True))
