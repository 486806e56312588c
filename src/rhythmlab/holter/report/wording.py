"""The finding of a scan in words, for the terminal and the top of the report."""

from rhythmlab.holter.beats.findings import Run
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.spans import Spans, seconds_by_reason, total_s
from rhythmlab.holter.ventricular_fibrillation import VF
from rhythmlab.holter.windows.scoring import NON_VA, UNREADABLE
from rhythmlab.reports.clock import clock
from rhythmlab.reports.terms import counted

# Times are written in whole seconds.
_LEAST_TOLD_S = 1.0
# Where AF could be judged for less of the time, its absence or its burden would mislead.
_LEAST_JUDGED_SHARE = 0.5


def finding(scan: Scan) -> str:
    """Say what was found. An unreadable recording, or one with runs, must not pass as clear."""
    unreadable_s, length = scan.seconds(UNREADABLE), clock(scan.duration_s)
    of_beats = [_runs(scan), atrial_fibrillation(scan), pauses(scan), _silences(scan)]
    if not scan.episodes and not scan.seconds(NON_VA):
        if not scan.ectopy.beats:
            return f"None of the {length} is readable, so nothing is known about its rhythm."
        sentences = [
            f"No window of the {length} is readable, so nothing is known about VA.",
            *of_beats,
        ]
    else:
        sentences = [_episodes(scan), *of_beats]
        if unreadable_s:
            sentences.append(f"{clock(unreadable_s)} is unreadable, and may hold any rhythm.")
    return " ".join(filter(None, sentences))


def atrial_fibrillation(scan: Scan) -> str:
    af, judged_s = scan.rhythms.af, scan.rhythms.judged_s
    if not judged_s:
        return "Too few clear beats to look for atrial fibrillation." if scan.ectopy.beats else ""
    limit = ""
    if judged_s < _LEAST_JUDGED_SHARE * scan.duration_s:
        limit = f", but only {clock(judged_s)} could be judged for it"
    if not af:
        return f"No atrial fibrillation found{limit}."
    return (
        f"Atrial fibrillation (AF) for {clock(total_s(af))} in {counted(len(af), 'episode')}, a "
        f"burden of {scan.af_burden:.1f} %{limit}."
    )


def pauses(scan: Scan) -> str:
    spans = scan.rhythms.pauses
    if not spans:
        return ""
    start_s, length_s = _longest(spans)
    which = _the_longest(len(spans))
    return f"{counted(len(spans), 'pause')}{which}: {length_s:.1f} s, from {clock(start_s)}."


def uncounted(scan: Scan) -> str:
    """Say for how long and why no beats could be counted, if that is so for any time."""
    totals = seconds_by_reason(scan.found)
    if sum(totals.values()) < _LEAST_TOLD_S:
        return ""
    reasons = ", ".join(f"{reason} {seconds:,.1f} s" for reason, seconds in totals.items())
    text = f"Beats could not be counted for {clock(sum(totals.values()))} ({reasons})."
    if VF in totals:
        text += " Fibrillation here means VA whose waves do not show as regular beats."
    return text


def run_in_words(run: Run) -> str:
    return f"{run.beats:,} beats at {run.rate_bpm:.0f} a minute, from {clock(run.start_s)}"


def _episodes(scan: Scan) -> str:
    length = clock(scan.duration_s)
    if not scan.episodes:
        # A run of V beats is VA too.
        return f"No {'episode of VA' if scan.found.runs else 'VA'} found in {length}."
    which = "starting" if len(scan.episodes) == 1 else "the first"
    start = clock(scan.episodes[0].start_s)
    return f"{counted(len(scan.episodes), 'episode')} of VA in {length}, {which} at {start}."


def _runs(scan: Scan) -> str:
    runs, beats = scan.found.runs, counted(scan.ectopy.beats, "beat")
    if not runs:
        return f"No runs of V beats among {beats}." if scan.ectopy.beats else "No beats to count."
    longest = max(runs, key=lambda run: run.beats)
    return (
        f"{counted(len(runs), 'run')} of V beats{_the_longest(len(runs))}: {run_in_words(longest)}."
    )


def _silences(scan: Scan) -> str:
    spans = scan.rhythms.silences
    if not spans:
        return ""
    start_s, length_s = _longest(spans)
    others = f", and {counted(len(spans) - 1, 'shorter time')}" if len(spans) > 1 else ""
    return f"No beat for {clock(length_s)} from {clock(start_s)}{others}: asystole, or a bad lead."


def _longest(spans: Spans) -> tuple[float, float]:
    """Return the start and the length of the longest."""
    length_s, start_s = max((end_s - start_s, start_s) for start_s, end_s in spans)
    return start_s, length_s


def _the_longest(count: int) -> str:
    return ", the longest" if count > 1 else ""
