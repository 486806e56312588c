"""The finding of a scan in words, for the terminal and the top of the report."""

from rhythmlab.holter.beats.findings import Run
from rhythmlab.holter.fibrillation import FIBRILLATION
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.spans import seconds_by_reason
from rhythmlab.holter.windows.scoring import NON_VA, UNREADABLE
from rhythmlab.reports.clock import clock

_LEAST_TOLD_S = 1.0


def finding(scan: Scan) -> str:
    """Say what was found. An unreadable recording, or one with runs, must not pass as clear."""
    unreadable_s, length = scan.seconds(UNREADABLE), clock(scan.duration_s)
    if not scan.episodes and not scan.seconds(NON_VA):
        if not scan.ectopy.beats:
            return f"None of the {length} is readable, so nothing is known about its rhythm."
        return f"No window of the {length} is readable, so nothing is known about VA. {_runs(scan)}"
    rest = f" {clock(unreadable_s)} is unreadable, and may hold any rhythm." if unreadable_s else ""
    if scan.episodes:
        which = "starting" if len(scan.episodes) == 1 else "the first"
        episodes = (
            f"{counted(len(scan.episodes), 'episode')} of VA in {length}, {which} at "
            f"{clock(scan.episodes[0].start_s)}."
        )
    else:
        episodes = f"No {'episode of ' * bool(scan.found.runs)}VA found in {length}."
    return f"{episodes} {_runs(scan)}{rest}"


def uncounted(scan: Scan) -> str:
    """Say for how long and why no beats could be counted, if that is so for any time."""
    totals = seconds_by_reason(scan.found)
    if sum(totals.values()) < _LEAST_TOLD_S:
        return ""
    reasons = ", ".join(f"{reason} {seconds:,.1f} s" for reason, seconds in totals.items())
    meaning = " Fibrillation here means VA whose waves do not show as regular beats." * (
        FIBRILLATION in totals
    )
    return f"Beats could not be counted for {clock(sum(totals.values()))} ({reasons}).{meaning}"


def run_in_words(run: Run) -> str:
    return f"{run.beats:,} beats at {run.rate_bpm:.0f} a minute, from {clock(run.start_s)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _runs(scan: Scan) -> str:
    runs, beats = scan.found.runs, counted(scan.ectopy.beats, "beat")
    if not runs:
        return f"No runs of V beats among {beats}." if scan.ectopy.beats else "No beats to count."
    longest = max(runs, key=lambda run: run.beats)
    return (
        f"{counted(len(runs), 'run')} of V beats{', the longest' * (len(runs) > 1)}: "
        f"{run_in_words(longest)}."
    )
