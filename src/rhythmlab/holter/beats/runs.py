"""Runs of V beats, from a stream of labels."""

import math
from typing import NamedTuple

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.findings import VENTRICULAR, LabelArray, Run

# The clinical definition of ventricular tachycardia.
LEAST_BEATS = 3
LEAST_RATE_BPM = 100.0
# A slower interval may lie inside a run, so long as the run as a whole is fast enough.
LONGEST_INTERVAL_S = 0.75


class _Tally(NamedTuple):
    start_s: float = 0.0
    end_s: float = -math.inf
    beats: int = 0
    total_score: float = 0.0

    @property
    def rate_bpm(self) -> float:
        return 60 * (self.beats - 1) / (self.end_s - self.start_s)


class RunFinder:
    """Reports each run once it has ended. A run starts and ends with a fast interval."""

    def __init__(self) -> None:
        # The V beats in a row so far, and those of them up to the last fast interval.
        self._open = self._fast = _Tally()

    def push(
        self, time_s: FloatArray, labels: LabelArray, scores: FloatArray, until_s: float
    ) -> tuple[Run, ...]:
        """Take the next beats, which are all that there are before `until_s`."""
        runs: list[Run] = []
        for at_s, label, score in zip(
            time_s.tolist(), labels.tolist(), scores.tolist(), strict=True
        ):
            if label != VENTRICULAR:
                runs += self._close() if self._open.beats else []
                continue
            start_s, last_s, beats, total = self._open
            longer = _Tally(start_s, at_s, beats + 1, total + score)
            if at_s - last_s > LONGEST_INTERVAL_S or longer.rate_bpm <= LEAST_RATE_BPM:
                runs += self._close()
                self._open = _Tally(at_s, at_s, 1, score)
                continue
            self._open = longer
            if at_s - last_s < 60 / LEAST_RATE_BPM:
                self._fast = longer
        if until_s - self._open.end_s > LONGEST_INTERVAL_S:
            runs += self._close()
        return tuple(runs)

    def _close(self) -> list[Run]:
        run = self._fast
        self._open = self._fast = _Tally()
        if run.beats < LEAST_BEATS:
            return []
        return [Run(run.start_s, run.end_s, run.beats, run.rate_bpm, run.total_score / run.beats)]
