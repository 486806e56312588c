"""What the detector says of a window, and how its alarms join into episodes."""

from collections.abc import Iterable
from dataclasses import dataclass

from rhythmlab.holter.windows.scoring import VA, Verdict


@dataclass(frozen=True, slots=True)
class Decision:
    """The verdict on one window. Times count from the recording's first sample.

    Attributes
    ----------
    start_s, end_s
        Where the window starts and ends, in seconds.
    score
        Higher is more like ventricular arrhythmia (VA). It is NaN if there was no signal to score.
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
    """A run of consecutive windows whose verdict is VA.

    Attributes
    ----------
    start_s, end_s
        The start of the first window and the end of the last, in seconds.
    alarm_s
        When a live detector would raise the alarm, which is at the end of the first window.
    peak_score
        The highest score of its windows.
    """

    start_s: float
    end_s: float
    alarm_s: float
    peak_score: float


def episodes(decisions: Iterable[Decision]) -> list[Episode]:
    """Join consecutive VA windows into episodes. A non-VA or unreadable window ends an episode.

    Parameters
    ----------
    decisions
        What `Detector.push` has returned for one recording, in the order of time.

    Returns
    -------
    A list of `Episode`, in the order of time.
    """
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
