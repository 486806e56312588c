"""Atrial fibrillation and pauses as a scan meets them: beats in, and spans out at the end."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.findings import Findings
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.rhythms.episodes import af_episodes, judged_s
from rhythmlab.holter.rhythms.irregularity import AtrialIntervals
from rhythmlab.holter.rhythms.model import AfModel
from rhythmlab.holter.rhythms.pauses import PauseWatch
from rhythmlab.holter.rhythms.waves import WaveMeter
from rhythmlab.holter.spans import Spans, seconds_before, set_aside, spans_of
from rhythmlab.holter.windows.scoring import VA


@dataclass(frozen=True)
class RhythmFindings:
    """What a recording's beats show of its rhythm.

    Attributes
    ----------
    af, pauses
        Each from one beat to another.
    silences
        Long times with no beat, which are asystole or a bad lead.
    uncounted
        The times in which no beats could be counted. An episode of AF may go on across them.
    judged_s
        The time in which AF could have been found.
    """

    af: Spans
    pauses: Spans
    silences: Spans
    uncounted: Spans
    judged_s: float

    def af_burden(self, edges_s: FloatArray) -> FloatArray:
        """Return, between each two edges, the percentage of the time with beats that is in AF."""

        def counted_before(times_s: FloatArray) -> FloatArray:
            return times_s - seconds_before(self.uncounted, times_s)

        # On a clock that stops where no beats are counted.
        af = counted_before(np.reshape(self.af, (-1, 2))).tolist()
        edges = counted_before(edges_s)
        known = (np.diff(edges) > 0) & (self.judged_s > 0)
        return 100 * np.diff(seconds_before(af, edges)) / np.where(known, np.diff(edges), np.nan)


class RhythmFinder:
    """Measures the signal at each beat while it is held, and judges at the end."""

    def __init__(self, signal: RecentSignal, model: AfModel) -> None:
        self._signal, self._model = signal, model
        self._waves, self._pauses = WaveMeter(signal), PauseWatch(signal)

    def add(self, found: Findings) -> None:
        """Take the beats that the signal's last chunk has settled."""
        self._waves.add(found)
        self._pauses.add(found)

    def finish(self, found: Findings, va: Spans) -> RhythmFindings:
        """Judge all the beats that were `found`, outside the episodes of VA."""
        intervals, waves = AtrialIntervals.of(set_aside(found, va, VA)), self._waves.waves()
        beatless = self._pauses.beatless(found, va)
        return RhythmFindings(
            af_episodes(self._model, intervals, waves, self._signal.end_s),
            beatless.pauses,
            beatless.silences,
            spans_of(found.unreadable),
            judged_s(intervals, waves),
        )
