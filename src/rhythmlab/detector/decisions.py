"""What the detector says of a window, and how its alarms join into episodes."""

from collections.abc import Iterable
from dataclasses import dataclass

from rhythmlab.detector.scoring import VA, Verdict


@dataclass(frozen=True, slots=True)
class Decision:
    """The verdict on one window. Times count from the recording's first sample.

    Attributes
    ----------
    score
        Higher is more like VA. It is NaN if there was no signal to score.
    verdict
        ``"VA"``, ``"non-VA"`` or ``"unreadable"``.
    reason
        Why it is unreadable: ``"gap"``, ``"flat"``, ``"clipping"``, ``"lead-off"`` or ``"noise"``.
        Otherwise empty.
    """

    start_s: float
    end_s: float
    score: float
    verdict: Verdict
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Episode:
    """A run of consecutive VA windows. The alarm comes at `alarm_s`, when the first has ended."""

    start_s: float
    end_s: float
    alarm_s: float
    peak_score: float


def episodes(decisions: Iterable[Decision]) -> list[Episode]:
    """Join decisions, in the order of time, into episodes. An unreadable window ends one too."""
    found: list[Episode] = []
    for decision in decisions:
        if decision.verdict != VA:
            continue
        if found and found[-1].end_s == decision.start_s:
            last = found.pop()
            peak_score = max(last.peak_score, decision.score)
            found.append(Episode(last.start_s, decision.end_s, last.alarm_s, peak_score))
        else:
            found.append(Episode(decision.start_s, decision.end_s, decision.end_s, decision.score))
    return found
