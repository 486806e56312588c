"""From a classifier's outputs to scores and verdicts, alike for training and for live use."""

import math
from dataclasses import dataclass
from typing import Final, Literal

from rhythmlab.holter.windows.quality import Fault

Verdict = Literal["VA", "non-VA", "unreadable"]
VA: Final = "VA"
NON_VA: Final = "non-VA"
UNREADABLE: Final = "unreadable"

_RETENTION = 0.7
# However normal the past was, it may hold a first alarm back only so far.
LEAST_REMEMBERED, _MOST_REMEMBERED = -2.0, 5.0
# The habit halves in nine minutes. It starts at a typical output for sinus rhythm, and its cap
# limits how far a long episode can raise the bar for itself.
_HABIT_RETENTION, _FIRST_HABIT, _HIGHEST_HABIT = 0.99, -4.0, -1.0


@dataclass(frozen=True)
class Memory:
    """How earlier outputs enter a score.

    Attributes
    ----------
    persistence
        The share of the recent outputs that is added, since VA tends to go on under an artefact.
    habituation
        The share of the long-run output that is taken off, since some patients' ordinary rhythm or
        noise always looks somewhat like VA.
    first_recent
        What stands for the recent outputs when a recording starts.
    """

    persistence: float = 0.0
    habituation: float = 0.0
    first_recent: float = 0.0


class Scorer:
    """Scores the windows of one recording, in order."""

    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._recent, self._habit = memory.first_recent, _FIRST_HABIT

    def score(self, output: float, fatal: bool) -> float:
        """Return the next window's score: NaN if its fault is fatal, and then the past fades."""
        if fatal:
            self._recent *= _RETENTION
            return math.nan
        score = output + self._memory.persistence * self._recent
        score -= self._memory.habituation * (self._habit - _FIRST_HABIT)
        remembered = min(max(output, LEAST_REMEMBERED), _MOST_REMEMBERED)
        self._recent += (1 - _RETENTION) * (remembered - self._recent)
        self._habit += (1 - _HABIT_RETENTION) * (min(output, _HIGHEST_HABIT) - self._habit)
        return score


def verdict_of(score: float, threshold: float, fault: Fault) -> Verdict:
    if score > threshold:
        return VA
    return UNREADABLE if fault.reason else NON_VA
