"""What is found in a recording: labelled beats, runs of V beats, and what could not be read."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray

NORMAL, SUPRAVENTRICULAR, VENTRICULAR, DOUBTFUL = LABELS = ("N", "S", "V", "?")
LabelArray = NDArray[np.str_]
TOO_FAST = "too fast"


@dataclass(frozen=True)
class Run:
    """Three or more V beats in a row at over 100 a minute, from the first mark to the last.

    Attributes
    ----------
    beats
        Their number. If the run turns into flutter, it counts the waves too.
    score
        The mean, over its beats, of the probability that the beat is ventricular.
    """

    start_s: float
    end_s: float
    beats: int
    rate_bpm: float
    score: float


@dataclass(frozen=True)
class Unreadable:
    """A time in which no lead shows beats.

    The reason is gap, flat, clipping, noise, flutter or too fast.
    """

    start_s: float
    end_s: float
    reason: str


@dataclass(frozen=True, eq=False)
class Findings:
    """Everything in time order. Unreadable spans never overlap.

    Attributes
    ----------
    time_s, labels
        The mark of each beat, in seconds from the first sample, and one of `LABELS`.
    ventricular
        The probability that each beat is ventricular.
    """

    time_s: FloatArray = field(default_factory=lambda: np.empty(0))
    labels: LabelArray = field(default_factory=lambda: np.empty(0, "U1"))
    ventricular: FloatArray = field(default_factory=lambda: np.empty(0))
    runs: tuple[Run, ...] = ()
    unreadable: tuple[Unreadable, ...] = ()

    @classmethod
    def join(cls, parts: Iterable["Findings"]) -> "Findings":
        """Put consecutive findings together, and merge the unreadable spans that touch."""
        parts = [cls(), *parts]
        spans: list[Unreadable] = []
        for span in (span for part in parts for span in part.unreadable):
            if spans and (spans[-1].end_s, spans[-1].reason) == (span.start_s, span.reason):
                spans[-1] = Unreadable(spans[-1].start_s, span.end_s, span.reason)
            else:
                spans.append(span)
        return cls(
            np.concatenate([part.time_s for part in parts]),
            np.concatenate([part.labels for part in parts]),
            np.concatenate([part.ventricular for part in parts]),
            tuple(run for part in parts for run in part.runs),
            tuple(spans),
        )
