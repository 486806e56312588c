"""Telling when a run has become ventricular flutter, whose waves are no beats."""

from collections import deque
from typing import NamedTuple

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.beats.runs import LONGEST_INTERVAL_S

# About two seconds, so that a short salvo of fast VT keeps its beats.
_WAVES = 8
# Slower waves are still listed as beats of VT in annotated databases.
_LEAST_RATE_BPM = 200.0
# Halfway between the fill of separate complexes, 0.6, and that of a sine, 0.9.
_LEAST_FILL = 0.75
# Probabilities of V. They lie far apart, so that one odd wave does not end the flutter.
_LIKELY, _UNLIKELY = 0.5, 0.02


class _Mark(NamedTuple):
    time_s: float
    ventricular: float
    fill: float


class FlutterWatch:
    """Flutter starts after eight marks at over 200 a minute with no level line between them.

    On the whole they must be ventricular. It ends at a pause, or at a beat that is plainly not.
    """

    def __init__(self) -> None:
        self._recent = deque[_Mark](maxlen=_WAVES)
        self._fluttering = False

    def push(self, time_s: FloatArray, ventricular: FloatArray, fills: FloatArray) -> BoolArray:
        """Say of each of the next marks whether it is a flutter wave."""
        waves, recent = np.zeros(len(time_s), np.bool_), self._recent
        if not self._fluttering and not (ventricular > _LIKELY).any():
            recent.clear()
            return waves
        for i, mark in enumerate(map(_Mark, time_s.tolist(), ventricular.tolist(), fills.tolist())):
            paused = recent and mark.time_s - recent[-1].time_s > LONGEST_INTERVAL_S
            if paused or mark.ventricular < _UNLIKELY:
                recent.clear()
                self._fluttering = False
            self._fluttering = waves[i] = self._fluttering or self._starts_at(mark.time_s)
            recent.append(mark)
        return waves

    def _starts_at(self, at_s: float) -> bool:
        return (
            len(self._recent) == _WAVES
            and 60 * _WAVES / (at_s - self._recent[0].time_s) > _LEAST_RATE_BPM
            and sum(mark.fill for mark in self._recent) > _WAVES * _LEAST_FILL
            and sum(mark.ventricular for mark in self._recent) > _WAVES * _LIKELY
        )
