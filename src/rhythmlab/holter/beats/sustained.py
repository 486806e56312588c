"""Following a supraventricular tachycardia (SVT) for as long as it lasts.

The network knows such a run by its abrupt start. A minute later that has left its view, and the
run looks like the patient's usual rhythm.
"""

import math
import statistics
from collections import deque

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.findings import NORMAL, SUPRAVENTRICULAR, LabelArray

# So many steady ectopic beats in a row are no chance in AF or in noise. They need not be S, since
# the first beats of an SVT often have another shape.
_LEAST_BEATS = 8
# The run's intervals stay within this share of their running mean, which spans about ten.
_STEADY, _MEAN_WEIGHT = 0.15, 0.1
# Tachycardia is over 100 a minute, and a quarter faster than the rhythm before it.
_LONGEST_RR_S, _LEAP = 0.6, 0.8
# That rhythm is the median of so many intervals, which a burst of artefact cannot shift.
_SINUS_INTERVALS = 32
# A V beat or a missed one upsets two intervals. After more, the run is over.
_MOST_UPSETS = 3


class SvtWatch:
    def __init__(self) -> None:
        self._sinus_s = deque[float](maxlen=_SINUS_INTERVALS)
        self._last_s = -math.inf
        self._run_rr_s = math.inf
        self._beats = self._upsets = 0

    def push(self, time_s: FloatArray, labels: LabelArray) -> LabelArray:
        """Return the labels of the next beats, with S for each N that carries a run on."""
        relabelled = labels.copy()
        for i, (at_s, label) in enumerate(zip(time_s.tolist(), labels.tolist(), strict=True)):
            interval_s, self._last_s = at_s - self._last_s, at_s
            if self._beats >= _LEAST_BEATS:
                if self._follow(interval_s) and label == NORMAL:
                    relabelled[i] = SUPRAVENTRICULAR
            elif label == NORMAL:
                self._beats = 0
                self._sinus_s.append(interval_s)
            else:
                self._count(interval_s)
        return relabelled

    def _count(self, interval_s: float) -> None:
        if not self._is_steady(interval_s):
            self._beats = 0
        self._run_rr_s, self._upsets = interval_s, 0
        self._beats = self._beats + 1 if self._is_fast() else 0

    def _follow(self, interval_s: float) -> bool:
        """Say whether the interval belongs to the run. The run ends once it slows or breaks up."""
        steady = self._is_steady(interval_s)
        if steady:
            self._run_rr_s += _MEAN_WEIGHT * (interval_s - self._run_rr_s)
            # An upset is forgiven by degrees, so that a run which turns into AF ends too.
            self._upsets = max(self._upsets - 1, 0)
        else:
            self._upsets += 1
        if self._upsets > _MOST_UPSETS or not self._is_fast():
            self._beats = 0
        return steady and self._beats > 0

    def _is_steady(self, interval_s: float) -> bool:
        return abs(interval_s / self._run_rr_s - 1) < _STEADY

    def _is_fast(self) -> bool:
        if len(self._sinus_s) < _SINUS_INTERVALS:
            return False
        return self._run_rr_s < min(_LONGEST_RR_S, _LEAP * statistics.median(self._sinus_s))
