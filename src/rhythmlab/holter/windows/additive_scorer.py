"""The scores of models without trees: exported SVMs, and the networks of formats 1 and 2.

Released model files rest on every number here, so none may change.
"""

import math
from dataclasses import dataclass

from rhythmlab.holter.windows.scoring import Evidence

# The recent outputs halve in two windows.
_RETENTION = 0.7
# However normal the past was, it may hold a first alarm back only so far.
_LEAST_REMEMBERED, _MOST_REMEMBERED = -2.0, 5.0
# The habit halves in nine minutes. It starts at a typical output for sinus rhythm, and its cap
# limits how far a long episode can raise the bar for itself.
_HABIT_RETENTION, _FIRST_HABIT, _HIGHEST_HABIT = 0.99, -4.0, -1.0


@dataclass(frozen=True)
class Memory:
    """How earlier outputs enter a score. By default they do not.

    Attributes
    ----------
    persistence
        The share of the recent outputs that is added.
    habituation
        The share of the rise in the long-run output that is taken off.
    first_recent
        What stands for the recent outputs when a recording starts.
    """

    persistence: float = 0.0
    habituation: float = 0.0
    first_recent: float = 0.0


class AdditiveScorer:
    """Adds shares of the earlier outputs to each window's own."""

    def __init__(self, memory: Memory, beat_train_cap: float | None) -> None:
        self._memory, self._cap = memory, beat_train_cap
        self._recent, self._habit = memory.first_recent, _FIRST_HABIT

    def score(self, evidence: Evidence) -> float:
        """Return the next window's score: NaN if its fault is fatal, and then the past fades."""
        if evidence.fatal:
            self._recent *= _RETENTION
            return math.nan
        output = evidence.output
        if self._cap is not None and output > self._cap and evidence.has_beat_train():
            output = self._cap
        score = output + self._memory.persistence * self._recent
        score -= self._memory.habituation * (self._habit - _FIRST_HABIT)
        remembered = min(max(output, _LEAST_REMEMBERED), _MOST_REMEMBERED)
        self._recent += (1 - _RETENTION) * (remembered - self._recent)
        self._habit += (1 - _HABIT_RETENTION) * (min(output, _HIGHEST_HABIT) - self._habit)
        return score
