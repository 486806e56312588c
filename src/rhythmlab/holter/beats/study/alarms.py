"""Whether a bedside monitor's alarm is confirmed, by a run of beats or by the window detector."""

from pathlib import Path
from typing import Any

from rhythmlab.holter.beats.annotated import read_leads
from rhythmlab.holter.beats.network import BeatModel
from rhythmlab.holter.beats.study.evaluation import findings_by_leads
from rhythmlab.holter.windows.decisions import episodes
from rhythmlab.holter.windows.stream import Detector
from rhythmlab.records.challenges import ALARM_SPAN_S

# The Challenge defines VT as five beats. One of them may be missed.
LEAST_BEATS = 4


def alarm_rows(path: Path, model: BeatModel) -> list[dict[str, Any]]:
    """The windows are those of the first lead, as in `rhythmlab detect`."""
    millivolts, rate_hz = read_leads(path)
    windows = episodes(Detector(rate_hz).push(millivolts[:, 0]))
    episode = any(_at_alarm(each.start_s, each.end_s) for each in windows)
    return [
        {
            "leads": leads,
            "episode": episode,
            "run": any(
                r.beats >= LEAST_BEATS and _at_alarm(r.start_s, r.end_s) for r in found.runs
            ),
        }
        for leads, found in findings_by_leads(millivolts, rate_hz, model)
    ]


def _at_alarm(start_s: float, end_s: float) -> bool:
    return start_s <= ALARM_SPAN_S[1] and end_s >= ALARM_SPAN_S[0]
