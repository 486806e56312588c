"""Holding the recent beats, so that each block's can be compared with those on both sides."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.beat_rows import (
    COLUMNS,
    JOINT_ODDS,
    LAG,
    LONGEST_RR_S,
    ODDS,
    READABLE,
    RR_AFTER,
    RR_BEFORE,
    TIME,
    WAVE,
    describe,
)
from rhythmlab.holter.beats.blocks import RATE_HZ
from rhythmlab.holter.beats.marks import Marks
from rhythmlab.holter.beats.measures.against_template import line_up
from rhythmlab.holter.beats.measures.beat import BEAT_MEASURES, measure_beats
from rhythmlab.holter.beats.network import mean_over_leads
from rhythmlab.holter.beats.template import TemplateLearner

# Beats on each side of a block that are measured with it, since a label depends on its neighbours.
NEIGHBOURS = 4
# Enough for an occasional ectopic beat to meet its look-alikes.
_REMEMBERED_BEATS = 100
# Room for those and two blocks at 300 a minute, with some to spare so that rows seldom move.
_STORED_BEATS = 400
# Beyond these log-odds a mark is certain, and more would only let one lead outvote the other.
_CERTAIN_ODDS = 8
# A beat that correlates less is of another shape, and lining it up would mean nothing.
_LEAST_FIT = 0.8
# Under this weight a shift is made only in part, so that no mark jumps at `_LEAST_FIT`.
_FULL_WEIGHT = 0.2


@dataclass(frozen=True)
class Compared:
    """The beats of a block, which are the `inside` ones, and a few on each side.

    Attributes
    ----------
    beats, measures
        For each lead, a row per beat: as `beat_rows` lays it out, and as `BEAT_MEASURES` do.
    time_s
        The marks. That of a beat like the template is moved to where the two line up best.
    """

    beats: FloatArray
    measures: FloatArray
    time_s: FloatArray
    inside: slice

    @property
    def readable(self) -> BoolArray:
        return self.beats[:, :, READABLE] > 0

    def measure(self, name: str) -> FloatArray:
        return self.measures[..., BEAT_MEASURES.index(name)]


class Comparer:
    """Works one block behind its input, so that the template knows what comes next."""

    def __init__(self, leads: int) -> None:
        self._learners = [TemplateLearner() for _ in range(leads)]
        self._store = np.empty((leads, _STORED_BEATS, COLUMNS))
        self._count = 0
        self._waiting = 0

    def push(self, marks: Marks | None) -> Compared:
        """Take a block's marks, or None at the end, and compare those of the block before."""
        stop = min(self._count, _REMEMBERED_BEATS + self._waiting)
        start = stop - self._waiting
        known = self._extended(stop, 0 if marks is None else len(marks.time_s))
        if marks is not None:
            self._add(marks, known, stop)
        count = known.shape[1]
        self._waiting = count - stop
        first, last = max(start - NEIGHBOURS, 0), min(stop + NEIGHBOURS, count)
        beats = known[:, first:last].copy()
        measures = np.empty((*beats.shape[:2], len(BEAT_MEASURES)))
        correlations, shifts_s = np.empty((2, *beats.shape[:2]))
        for lead, learner in enumerate(self._learners):
            template = learner.template
            correlations[lead], shifts = line_up(beats[lead], template.beat[0])
            shifts_s[lead] = shifts / RATE_HZ + beats[lead, :, LAG] - template.members[LAG]
            measures[lead] = measure_beats(known[lead], first, template, correlations[lead], shifts)
        moved_s = _joint_shifts_s(correlations, shifts_s, beats[..., READABLE])
        time_s = np.maximum(beats[0, :, TIME] + moved_s, 0)
        return Compared(beats, measures, time_s, slice(start - first, stop - first))

    def _extended(self, kept: int, added: int) -> FloatArray:
        """Return the last `kept` rows and `added` new ones, moving them only if room runs out."""
        if self._count + added > _STORED_BEATS:
            self._store[:, :kept] = self._store[:, self._count - kept : self._count]
            self._count = kept
        self._count += added
        return self._store[:, self._count - kept - added : self._count]

    def _add(self, marks: Marks, beats: FloatArray, known: int) -> None:
        new = beats[:, known:]
        new[..., TIME], new[..., WAVE:] = marks.time_s, marks.waves
        new[..., LAG] = marks.lags_s
        new[..., ODDS] = np.minimum(np.maximum(marks.odds, -_CERTAIN_ODDS), _CERTAIN_ODDS)
        new[..., READABLE] = marks.readable
        new[..., JOINT_ODDS] = mean_over_leads(new[..., ODDS], marks.readable)
        for lead, learner in zip(beats, self._learners, strict=True):
            _fill_intervals(lead)
            describe(lead[known:])
            learner.learn(lead[known:])


def _joint_shifts_s(
    correlations: FloatArray, shifts_s: FloatArray, readable: FloatArray
) -> FloatArray:
    """Average the leads' shifts by how well each fits. A beat that fits in none stays put."""
    # The error of a shift grows with 1 - correlation. The 0.005 keeps a perfect fit finite.
    weights = readable * np.maximum(correlations - _LEAST_FIT, 0) / (1.005 - correlations)
    return (weights * shifts_s).sum(axis=0) / np.maximum(weights.sum(axis=0), _FULL_WEIGHT)


@kernel()
def _fill_intervals(beats: FloatArray) -> None:
    """Where an interval is unknown, at an end or beside a gap, repeat the one next to it."""
    for i in range(len(beats)):
        before_s = beats[i, TIME] - beats[i - 1, TIME] if i else np.inf
        after_s = beats[i + 1, TIME] - beats[i, TIME] if i + 1 < len(beats) else np.inf
        stand_in_s = min(before_s, after_s, LONGEST_RR_S)
        beats[i, RR_BEFORE] = before_s if before_s < 2 * LONGEST_RR_S else stand_in_s
        beats[i, RR_AFTER] = after_s if after_s < 2 * LONGEST_RR_S else stand_in_s
