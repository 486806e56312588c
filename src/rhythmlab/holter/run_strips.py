"""Keeping the ECG of the longest and the fastest runs, while a recording streams past."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.findings import Run
from rhythmlab.holter.beats.stream import DELAY_S
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.spans import edges_of, overlap, spans_of
from rhythmlab.holter.windows.decisions import Decision
from rhythmlab.holter.windows.scoring import VA

# As on a paper ECG, and as many as fill a screen.
STRIP_S = 10.0
MOST_RUN_STRIPS = 6
# A run is known only once it has ended. The start of a longer one is gone, so its end is shown.
_LONGEST_HELD_S = 60.0
HELD_S = _LONGEST_HELD_S + DELAY_S + STRIP_S
# Enough to show the beat or two beside a run.
_LEAST_CONTEXT_S = 2.0
# A run in a window of VA may yet turn out to be fibrillation, so more of them are kept in hand.
_MOST_KEPT_IN_VA = 4 * MOST_RUN_STRIPS


@dataclass(frozen=True, eq=False)
class RunStrip:
    """The ECG from `start_s` on, with a column for each lead."""

    run: Run
    start_s: float
    millivolts: FloatArray


class RunStripKeeper:
    def __init__(self, signal: RecentSignal) -> None:
        self._signal = signal
        self._va_windows: list[tuple[float, float]] = []
        self._in_va: list[RunStrip] = []
        self._outside_va: list[RunStrip] = []

    def add(self, decisions: Sequence[Decision], runs: Sequence[Run]) -> None:
        """Take what the signal's last chunk has settled."""
        self._va_windows += [(d.start_s, d.end_s) for d in decisions if d.verdict == VA]
        if not runs:
            return
        are_in_va = overlap(self._va_windows, *edges_of(spans_of(runs)))
        for run, is_in_va in zip(runs, are_in_va, strict=True):
            if is_in_va:
                self._in_va = _foremost([*self._in_va, self._strip(run)], _MOST_KEPT_IN_VA)
            else:
                self._outside_va = _foremost([*self._outside_va, self._strip(run)], MOST_RUN_STRIPS)

    def strips(self, runs: Sequence[Run]) -> list[RunStrip]:
        """Return strips of the final `runs`, some of them cut short, in the order of time."""
        by_start = {run.start_s: run for run in runs}
        strips = [
            replace(strip, run=run)
            for strip in (*self._outside_va, *self._in_va)
            if (run := by_start.get(strip.run.start_s)) and run.end_s > strip.start_s
        ]
        return sorted(_foremost(strips, MOST_RUN_STRIPS), key=lambda strip: strip.run.start_s)

    def _strip(self, run: Run) -> RunStrip:
        length_s = run.end_s - run.start_s
        if length_s > _LONGEST_HELD_S:
            start_s = run.end_s + _LEAST_CONTEXT_S - STRIP_S
        else:
            start_s = run.start_s - max(_LEAST_CONTEXT_S, (STRIP_S - length_s) / 2)
        start_s = max(0.0, min(start_s, self._signal.end_s - STRIP_S))
        return RunStrip(run, start_s, self._signal.between(start_s, start_s + STRIP_S))


def _foremost(strips: list[RunStrip], most: int) -> list[RunStrip]:
    """Choose the fastest run, and the longest of the others."""
    ranked = sorted(strips, key=lambda s: (-s.run.beats, -s.run.score, s.run.start_s))
    fastest = sorted(ranked, key=lambda strip: -strip.run.rate_bpm)[:1]
    return [*fastest, *(strip for strip in ranked if strip not in fastest)][:most]
