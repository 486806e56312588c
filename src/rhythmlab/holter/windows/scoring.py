"""What goes into a window's score, and the verdict that comes of it."""

from collections.abc import Callable
from typing import Final, Literal, NamedTuple, Protocol

from rhythmlab.holter.windows.faults import Fault

Verdict = Literal["VA", "non-VA", "unreadable"]
VA: Final = "VA"
NON_VA: Final = "non-VA"
UNREADABLE: Final = "unreadable"


class Evidence(NamedTuple):
    """What a model makes of one window. Outputs are roughly the log odds of VA.

    Attributes
    ----------
    output
        Of the network or the SVM.
    trees_output
        Of the trees, or NaN if the model has none.
    fatal
        Whether the window has a fault that leaves nothing to score.
    has_beat_train
        A function, because few windows need its answer.
    """

    output: float
    trees_output: float
    fatal: bool
    has_beat_train: Callable[[], bool]


class Scorer(Protocol):
    """Scores the windows of one recording in order, alike in training and in live use."""

    def score(self, evidence: Evidence) -> float: ...


def verdict_of(score: float, threshold: float, fault: Fault) -> Verdict:
    if score > threshold:
        return VA
    return UNREADABLE if fault.reason else NON_VA
