"""Looking for a steady train of the patient's own beats under an artefact.

Movement and tremor lie mostly under 10 Hz and can look like fibrillation, but QRS complexes still
stand out above that. Fibrillation has no such train: wherever it seems to have one, the waves in
between look just as much like beats. The beats must match the patient's template, since a pacemaker
that fires into fibrillation leaves a steady train too.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.windows.conditioning import HALF_RATE_HZ, TINY
from rhythmlab.holter.windows.peaks import peaks_apart

BAND_HZ = (13.0, 35.0)
# In samples: half of a QRS complex, and how far one may be moved to fit another.
_REACH, _SLACK = round(0.08 * HALF_RATE_HZ), 3
# No two QRS complexes are closer.
_APART = round(0.16 * HALF_RATE_HZ)
_BEAT, _SMOOTHING = np.ones(2 * _REACH + 1), np.hanning(_REACH + 3)
# The mean over half a second, against which a peak must stand out.
_SURROUNDINGS = np.full(63, 1 / 63)
# From 37 to 120 beats a minute. A faster train may be VT, in a recording that started with it.
_SHORTEST, _LONGEST = round(0.5 * HALF_RATE_HZ), round(1.6 * HALF_RATE_HZ)
# A perfect beat is worth 1. The best peak skipped, and a log change of interval, cost these shares.
_SKIPPING, _UNSTEADINESS = 0.5, 1.0
# Far beyond any real change of gain, and it keeps squares finite.
_MOST_LOG_CHANGE = 10.0
# A clear train has a margin of about 0.7, and the best one in fibrillation seldom over 0.2.
_STEADY_MARGIN = 0.35


@dataclass(frozen=True, eq=False)
class UsualBeat:
    """The patient's QRS complex as `BAND_HZ` shows it, and the gain of the window it came from."""

    template: FloatArray
    log_gain: float = 0.0

    @classmethod
    def unknown(cls) -> Self:
        return cls(0 * _BEAT)

    @classmethod
    def learnt_from(cls, wave: FloatArray, log_gain: float) -> Self:
        """Take it from the steadiest train of sharp peaks in an orderly window."""
        size = np.sqrt(np.convolve(wave * wave, _SMOOTHING, "same")) + TINY
        beats, _ = _best_train(1 - np.convolve(size, _SURROUNDINGS, "same") / size)
        return cls(_common_shape(wave, beats), log_gain)

    def runs_through(self, wave: FloatArray, log_gain: float) -> bool:
        """Tell whether a steady train of this beat stands out in a window."""
        change = min(max(self.log_gain - log_gain, -_MOST_LOG_CHANGE), _MOST_LOG_CHANGE)
        template = self.template * math.exp(change)
        # Unlike a correlation, this is 1 only for the template's size as well as its shape.
        energy = np.convolve(wave * wave, _BEAT, "same") + template @ template + TINY
        _, margin = _best_train(2 * np.correlate(wave, template, "same") / energy)
        return margin >= _STEADY_MARGIN


def _common_shape(wave: FloatArray, beats: IntArray) -> FloatArray:
    """Return the median of the beats, each moved to where it best fits the most typical."""
    if not len(beats):
        return 0 * _BEAT
    pieces = sliding_window_view(np.pad(wave, _REACH + _SLACK), len(_BEAT))
    shifted = pieces[beats[:, None] + np.arange(2 * _SLACK + 1)]
    unit = shifted / (np.linalg.norm(shifted, axis=2, keepdims=True) + TINY)
    fits = unit @ unit[:, _SLACK].T
    # Two beats are always equally like each other, and rounding must not decide.
    typical = fits.max(axis=1).sum(axis=0).round(6).argmax()
    return np.median(shifted[np.arange(len(beats)), fits[:, :, typical].argmax(axis=1)], axis=0)


def _best_train(evidence: FloatArray) -> tuple[IntArray, float]:
    """Return the best train among the peaks, and its mean margin over the peaks that it skips."""
    peaks = peaks_apart(evidence, np.zeros(1), _APART)
    worth, before = np.zeros((len(peaks), len(peaks))), np.full((len(peaks), len(peaks)), -1)
    chosen = np.zeros(len(peaks), dtype=bool)
    margin = _chain(peaks, evidence[peaks], worth, before, chosen)
    return peaks[chosen], margin / len(evidence)


@kernel()
def _chain(
    peaks: IntArray, heights: FloatArray, worth: FloatArray, before: IntArray, chosen: BoolArray
) -> float:
    """Find the best train by dynamic programming over its last two peaks, and trace it back."""
    most = margin = 0.0
    end = previous = -1
    for last in range(len(peaks)):
        skipped = 0.0
        for earlier in range(last - 1, -1, -1):
            interval = peaks[last] - peaks[earlier]
            if interval > _LONGEST:
                break
            if interval >= _SHORTEST:
                best = 0.0
                for first in range(earlier):
                    if worth[first, earlier] > best:
                        change = abs(math.log(interval / (peaks[earlier] - peaks[first])))
                        value = worth[first, earlier] - _UNSTEADINESS * change * interval
                        if value > best:
                            best, before[earlier, last] = value, first
                height = (heights[earlier] + heights[last]) / 2
                worth[earlier, last] = best + interval * (height - _SKIPPING * skipped)
                if worth[earlier, last] > most:
                    most, previous, end = worth[earlier, last], earlier, last
            skipped = max(skipped, heights[earlier])
    while previous >= 0:
        chosen[previous] = chosen[end] = True
        skipped = 0.0
        for between in range(previous + 1, end):
            skipped = max(skipped, heights[between])
        margin += (peaks[end] - peaks[previous]) * (min(heights[previous], heights[end]) - skipped)
        previous, end = before[previous, end], previous
    return margin
