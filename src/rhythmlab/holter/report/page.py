"""The Holter summary of one recording."""

import math

from rhythmlab.holter.beats.findings import VENTRICULAR
from rhythmlab.holter.report.rhythm import rhythm_blocks
from rhythmlab.holter.report.runs import run_blocks
from rhythmlab.holter.report.templates import template_blocks
from rhythmlab.holter.report.windows import episode_blocks, strips, timeline, unreadable_blocks
from rhythmlab.holter.report.wording import finding
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.scan_files import windows_frame
from rhythmlab.holter.windows.scoring import NON_VA, UNREADABLE, VA
from rhythmlab.records.units import COUNTS
from rhythmlab.reports.blocks import Block, Bullets, Report, Section
from rhythmlab.reports.cells import MISSING
from rhythmlab.reports.clock import NOTATION, clock
from rhythmlab.reports.viewing import how_to_view
from rhythmlab.version import installed_version

_MEANING = (
    "An episode of VA is ventricular fibrillation, flutter or tachycardia, seen in windows of 8 s. "
    "A run is three or more ventricular (V) beats at over 100 a minute, however brief. Windows and "
    "beats are model-labelled, with misses and false findings, so check each against the ECG."
)
_VIEWING = how_to_view("each finding, or of any other moment")
_SAMPLE = "The start of the longest part that is not VA. Not VA does not mean normal."


def scan_report(scan: Scan, model_name: str, beat_model_name: str) -> Report:
    windows = windows_frame(scan)
    blocks: dict[str, list[Block]] = {
        "Timeline": [timeline(scan, windows)],
        "Episodes of VA": episode_blocks(scan) if scan.episodes else [],
        "Runs of V beats": run_blocks(scan) if scan.found.runs else [],
        "Heart rate and ectopic beats": rhythm_blocks(scan),
        "Beat templates": template_blocks(scan),
        "Unreadable windows": unreadable_blocks(scan, windows) if scan.seconds(UNREADABLE) else [],
        "The rest": strips(scan, NON_VA, _SAMPLE),
        "About this scan": [_about(scan, model_name, beat_model_name)],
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
    rate_bpm, burden = ectopy.mean_rate_bpm, ectopy.percent(VENTRICULAR)
    couplets = len(ectopy.couplet_start_s)
    return [
        (clock(scan.duration_s), f"recorded ({NOTATION})"),
        (clock(scan.seconds(UNREADABLE)), "unreadable"),
        (f"{episodes:,}", f"episode{'s' * (episodes != 1)} of VA"),
        (clock(scan.seconds(VA)), "in VA"),
        (f"{runs:,}", f"run{'s' * (runs != 1)} of V beats"),
        (MISSING if math.isnan(rate_bpm) else f"{rate_bpm:.0f}", "beats a minute, on average"),
        (f"{ectopy.beats:,}", "beats counted"),
        (f"{ectopy.marks[VENTRICULAR]:,}", "V beats"),
        (MISSING if math.isnan(burden) else f"{burden:.2f} %", "V burden: share of the beats"),
        (f"{couplets:,}", f"couplet{'s' * (couplets != 1)}"),
    ]


def _about(scan: Scan, model_name: str, beat_model_name: str) -> Bullets:
    items = [
        f"Lead {stream.lead or '(unnamed)'} of {stream.source.name}, for the {use}: "
        f"{scan.samples:,} samples at {stream.rate_hz:g} Hz, "
        + ("with no stated unit." if stream.units == COUNTS else f"in {stream.units}.")
        for stream, use in zip(scan.leads, ("windows and beats", "beats"), strict=False)
    ]
    if (left_s := scan.duration_s - scan.decisions[-1].end_s) >= 0.05:
        items.append(f"The last {left_s:.1f} s do not fill a window, and have no verdict.")
    for use, name, trained_on in (
        ("windows", model_name, scan.model.trained_on),
        ("beats", beat_model_name, scan.beat_model.trained_on),
    ):
        data = ", ".join(trained_on) or "data that it does not name"
        items.append(f"Model for the {use}: {name}, trained on {data}.")
    items += [
        "On a recording from its training data, a model does better than it will on others.",
        f"Made with rhythmlab {installed_version()}.",
    ]
    return Bullets(items)
