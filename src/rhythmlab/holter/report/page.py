"""The Holter summary of one recording."""

import math

from rhythmlab.holter.beats.findings import VENTRICULAR
from rhythmlab.holter.report.heart_rate import heart_rate_blocks
from rhythmlab.holter.report.rhythms import af_blocks, pause_blocks
from rhythmlab.holter.report.runs import run_blocks
from rhythmlab.holter.report.templates import template_blocks
from rhythmlab.holter.report.windows import episode_blocks, strips, timeline, unreadable_blocks
from rhythmlab.holter.report.wording import finding
from rhythmlab.holter.rhythms.pauses import SHORTEST_PAUSE_S
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.scan_files import windows_frame
from rhythmlab.holter.windows.scoring import NON_VA, UNREADABLE, VA
from rhythmlab.records.units import COUNTS
from rhythmlab.reports.blocks import Block, Bullets, Report, Section
from rhythmlab.reports.cells import MISSING
from rhythmlab.reports.clock import NOTATION, clock
from rhythmlab.reports.terms import plural
from rhythmlab.reports.viewing import how_to_view
from rhythmlab.version import installed_version

_MEANING = (
    "An episode of VA is ventricular fibrillation, flutter or tachycardia, seen in windows of 8 s. "
    "A run is three or more ventricular (V) beats at over 100 a minute, however brief. AF is "
    "atrial fibrillation, and its burden is its share of the time with beats. All is "
    "model-labelled, with misses and false findings, so check each against the ECG."
)
_VIEWING = how_to_view("each finding, or of any other moment")
# Less would be written as 0.0 s.
_LEAST_TOLD_REST_S = 0.05
_SAMPLE = "The start of the longest part that is not VA. Not VA does not mean normal."


def scan_report(scan: Scan) -> Report:
    windows = windows_frame(scan)
    blocks: dict[str, list[Block]] = {
        "Timeline": [timeline(scan, windows)],
        "Episodes of VA": episode_blocks(scan) if scan.episodes else [],
        "Runs of V beats": run_blocks(scan) if scan.found.runs else [],
        "Atrial fibrillation": af_blocks(scan) if scan.rhythms.af else [],
        "Pauses": pause_blocks(scan) if scan.rhythms.pauses else [],
        "Heart rate and ectopic beats": heart_rate_blocks(scan),
        "Beat templates": template_blocks(scan),
        "Unreadable windows": unreadable_blocks(scan, windows) if scan.seconds(UNREADABLE) else [],
        "The rest": strips(scan, NON_VA, _SAMPLE),
        "About this scan": [_about(scan)],
    }
    warnings = [f"Warning: {warning}" for warning in scan.warnings]
    return Report(
        f"Holter summary: {scan.stream.source.name}",
        [finding(scan), *warnings, f"Read: {scan.description}.", _MEANING, _VIEWING],
        [Section(title, content) for title, content in blocks.items() if content],
        _headline(scan),
        scan.stream.simulated,
    )


def _headline(scan: Scan) -> list[tuple[str, str]]:
    episodes, runs, ectopy = len(scan.episodes), len(scan.found.runs), scan.ectopy
    couplets, pauses = len(ectopy.couplet_start_s), len(scan.rhythms.pauses)
    return [
        (clock(scan.duration_s), f"recorded ({NOTATION})"),
        (clock(scan.seconds(UNREADABLE)), "unreadable"),
        (f"{episodes:,}", f"{plural(episodes, 'episode')} of VA"),
        (clock(scan.seconds(VA)), "in VA"),
        (f"{runs:,}", f"{plural(runs, 'run')} of V beats"),
        (_if_known("{:.1f} %", scan.af_burden), "AF burden: share of the time"),
        (f"{pauses:,}", f"{plural(pauses, 'pause')} of {SHORTEST_PAUSE_S:g} s or more"),
        (_if_known("{:.0f}", ectopy.mean_rate_bpm), "beats a minute, on average"),
        (f"{ectopy.beats:,}", "beats counted"),
        (f"{ectopy.marks[VENTRICULAR]:,}", "V beats"),
        (_if_known("{:.2f} %", ectopy.percent(VENTRICULAR)), "V burden: share of the beats"),
        (f"{couplets:,}", plural(couplets, "couplet")),
    ]


def _if_known(form: str, value: float) -> str:
    return MISSING if math.isnan(value) else form.format(value)


def _about(scan: Scan) -> Bullets:
    items = [
        f"Lead {stream.lead or '(unnamed)'} of {stream.source.name}, for the {use}: "
        f"{scan.samples:,} samples at {stream.rate_hz:g} Hz, "
        + ("with no stated unit." if stream.units == COUNTS else f"in {stream.units}.")
        for stream, use in zip(scan.leads, ("windows and beats", "beats"), strict=False)
    ]
    if (left_s := scan.duration_s - scan.decisions[-1].end_s) >= _LEAST_TOLD_REST_S:
        items.append(f"The last {left_s:.1f} s do not fill a window, and have no verdict.")
    models = scan.models
    for use, file, trained_on in (
        ("the windows", models.files.windows, models.windows.trained_on),
        ("the beats", models.files.beats, models.beats.trained_on),
        ("AF", models.files.af, models.af.trained_on),
    ):
        name = file.name if file else "built-in"
        data = ", ".join(trained_on) or "data that it does not name"
        items.append(f"Model for {use}: {name}, trained on {data}.")
    items += [
        "On a recording from its training data, a model does better than it will on others.",
        f"Made with rhythmlab {installed_version()}.",
    ]
    return Bullets(items)
