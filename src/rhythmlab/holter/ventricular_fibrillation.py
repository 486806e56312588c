"""Which windows of VA are ventricular fibrillation (VF), and so have no beats to count.

The window detector does not tell tachycardia from fibrillation, and the beat finder marks the waves
of fibrillation, some of them as normal beats. In tachycardia the complexes repeat; in fibrillation
they do not. In flutter they repeat, but the beat finder may mark only some of them.
"""

from collections import deque
from collections.abc import Sequence

import numpy as np
from scipy import fft

from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.gaps import bridge_gaps
from rhythmlab.holter.beats.findings import NORMAL, Findings
from rhythmlab.holter.beats.stream import DELAY_S
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.windows.decisions import Decision
from rhythmlab.holter.windows.scoring import VA

VF = "ventricular fibrillation"
# Long enough to take in the next wave of a fast rhythm, so that the timing must repeat too.
_BEFORE_S, _AFTER_S = 0.2, 0.4
# A window of VA with fewer marks than this, which is 30 a minute, shows no beats to count.
_LEAST_MARKS = 4
# The complexes of a tachycardia correlate better than this, and the waves of VF seldom do.
_LEAST_LIKENESS = 0.9
# Marks too few for a tachycardia may be those waves of fibrillation that happen to look alike.
_FEW_MARKS, _LEAST_LIKENESS_OF_FEW = 11, 0.98
# Slopes over 20 ms lose the baseline's wander. No flutter is faster than about 430 a minute.
_SLOPE_S, _SHORTEST_WAVE_S = 0.02, 0.14
# A wave is unmarked if the slopes repeat this well within this share of the marks' interval.
_REPEATING, _SHARE_OF_INTERVAL = 0.6, 0.7
# Fibrillation has orderly moments. After this many windows it is taken to last out the episode.
_WINDOWS_TO_PERSIST = 2
# That is 120 a minute. Faster marks that are labelled N may be the first waves of fibrillation.
_SHORTEST_USUAL_INTERVAL_S = 0.5
# Past a mark by this much, its QRS complex has ended.
_PAST_THE_COMPLEX_S = 0.1


class VfWatch:
    """Judges each window of VA once its marks are known. `spans` are (start_s, end_s)."""

    def __init__(self, signal: RecentSignal) -> None:
        self.spans: list[tuple[float, float]] = []
        self._signal = signal
        self._waiting = deque[Decision]()
        self._marks_s = np.empty(0)
        self._normal_s = np.empty(0)
        self._in_a_row = 0

    def add(self, decisions: Sequence[Decision], found: Findings, finished: bool = False) -> None:
        """Take what the signal's last chunk has settled."""
        self._waiting += decisions
        self._marks_s = np.concatenate([self._marks_s, found.time_s])
        self._normal_s = np.concatenate([self._normal_s, found.time_s[found.labels == NORMAL]])
        settled_s = np.inf if finished else self._signal.end_s - DELAY_S
        while self._waiting and self._waiting[0].end_s <= settled_s:
            window = self._waiting.popleft()
            marks_s, self._marks_s = np.split(
                self._marks_s, [np.searchsorted(self._marks_s, window.end_s)]
            )
            normal_s, self._normal_s = np.split(
                self._normal_s, [np.searchsorted(self._normal_s, window.end_s)]
            )
            if window.verdict == VA and self._is_chaotic(window, marks_s):
                if self._in_a_row:
                    start_s, _ = self.spans.pop()
                else:
                    start_s = self._onset_s(window, marks_s, normal_s)
                self.spans.append((start_s, window.end_s))
                self._in_a_row += 1
            else:
                self._in_a_row = 0
        if finished and self._in_a_row:  # The last few seconds fill no window.
            start_s, _ = self.spans.pop()
            self.spans.append((start_s, self._signal.end_s))

    def _onset_s(self, window: Decision, marks_s: FloatArray, normal_s: FloatArray) -> float:
        """Pass over the patient's own beats, if the first window of VF begins with some."""
        usual_s = _first_usual_beats(marks_s, normal_s)
        lead = self._signal.between(window.start_s, window.end_s)[:, 0]
        if not np.isfinite(lead).all():
            return window.start_s
        if _likeness(lead, self._signal.rate_hz, usual_s - window.start_s) < _LEAST_LIKENESS_OF_FEW:
            return window.start_s
        return min(float(usual_s[-1]) + _PAST_THE_COMPLEX_S, window.end_s)

    def _is_chaotic(self, window: Decision, marks_s: FloatArray) -> bool:
        if self._in_a_row >= _WINDOWS_TO_PERSIST:
            return True
        lead = self._signal.between(window.start_s, window.end_s)[:, 0]
        rate_hz = self._signal.rate_hz
        if not np.isfinite(lead).any():
            return True
        lead = bridge_gaps(lead.astype(np.float64))
        least = _LEAST_LIKENESS if len(marks_s) > _FEW_MARKS else _LEAST_LIKENESS_OF_FEW
        if _likeness(lead, rate_hz, marks_s - window.start_s) < least:
            return True
        return _has_unmarked_waves(lead, rate_hz, marks_s)


def _first_usual_beats(marks_s: FloatArray, normal_s: FloatArray) -> FloatArray:
    """Return the unhurried N beats in a row that open a window, after at most one other beat."""
    usual_s: list[float] = []
    for place, mark_s in enumerate(marks_s):
        is_hurried = bool(usual_s) and mark_s - usual_s[-1] < _SHORTEST_USUAL_INTERVAL_S
        if mark_s in normal_s and not is_hurried:
            usual_s.append(mark_s)
        elif place > 0:
            break
    return np.array(usual_s)


def _has_unmarked_waves(lead: FloatArray, rate_hz: float, marks_s: FloatArray) -> bool:
    step = round(_SLOPE_S * rate_hz)
    slopes = lead[step:] - lead[:-step]
    products = fft.irfft(np.abs(fft.rfft(slopes - slopes.mean(), 2 * len(lead))) ** 2)
    longest_s = _SHARE_OF_INTERVAL * np.median(np.diff(marks_s))
    within = products[round(_SHORTEST_WAVE_S * rate_hz) : round(longest_s * rate_hz)]
    return bool(within.max(initial=0) > _REPEATING * products[0])


def _likeness(lead: FloatArray, rate_hz: float, marks_s: FloatArray) -> float:
    """Return the median, over the marks, of each one's best correlation with another."""
    lags = np.arange(-round(_BEFORE_S * rate_hz), round(_AFTER_S * rate_hz))
    marks = np.rint(marks_s * rate_hz).astype(np.int64)
    marks = marks[(marks + lags[0] >= 0) & (marks + lags[-1] < len(lead))]
    if len(marks) < _LEAST_MARKS:
        return 0.0
    waves = lead[marks[:, None] + lags]
    ramp = lags - lags.mean()
    waves -= waves.mean(axis=1, keepdims=True)
    waves -= np.outer(waves @ ramp / (ramp @ ramp), ramp)
    sizes = np.linalg.norm(waves, axis=1, keepdims=True)
    waves /= np.where(sizes > 0, sizes, 1)
    correlations = waves @ waves.T
    np.fill_diagonal(correlations, -1)
    return float(np.median(correlations.max(axis=1)))
