"""From a classifier's outputs to scores and verdicts, alike for training and for live use."""

import math
from typing import Final, Literal

from rhythmlab.detector.quality import Fault

Verdict = Literal["VA", "non-VA", "unreadable"]
VA: Final = "VA"
NON_VA: Final = "non-VA"
UNREADABLE: Final = "unreadable"

_RETENTION = 0.7
# However normal the past was, it may hold a first alarm back only so far.
_LEAST_REMEMBERED, _MOST_REMEMBERED = -3.0, 5.0


class Scorer:
    """Adds to each output a share of the recent ones, since VA tends to go on under an artefact."""

    def __init__(self, persistence: float) -> None:
        self._persistence = persistence
        self._recent = 0.0

    def score(self, output: float, fatal: bool) -> float:
        """Return the next window's score: NaN if its fault is fatal, and then the past fades."""
        score = math.nan if fatal else output + self._persistence * self._recent
        remembered = 0.0 if fatal else min(max(output, _LEAST_REMEMBERED), _MOST_REMEMBERED)
        self._recent += (1 - _RETENTION) * (remembered - self._recent)
        return score


def verdict_of(score: float, threshold: float, fault: Fault) -> Verdict:
    if score > threshold:
        return VA
    return UNREADABLE if fault.reason else NON_VA
