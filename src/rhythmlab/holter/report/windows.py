"""The sections on the detector's windows: the timeline, the episodes and what is unreadable."""

from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.holter.report.axes import (
    AF_COLOUR,
    MOST_ROWS,
    SCROLLED_ROWS,
    draw_labelled,
    finished,
)
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.scan_files import EPISODES, episodes_frame
from rhythmlab.holter.spans import spans_of
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.scoring import NON_VA, UNREADABLE, VA
from rhythmlab.reports.blocks import Block, Figure, Table, Text
from rhythmlab.reports.clock import AXIS_LABEL, clock, clock_axis
from rhythmlab.reports.drawing import GREY, INK, NON_VA_COLOUR, VA_COLOUR, new_figure

_COLOURS = {VA: VA_COLOUR, NON_VA: NON_VA_COLOUR, UNREADABLE: GREY}


def timeline(scan: Scan, windows: pd.DataFrame) -> Figure:
    figure, (lanes, scores) = new_figure(2, 1, (10, 4), sharex=True)
    _draw_lanes(lanes, scan, windows)
    for verdict in (NON_VA, UNREADABLE, VA):
        alike = windows[windows["verdict"] == verdict]
        middles = (alike["start_s"] + alike["end_s"]) / 2
        size = 5 if len(windows) < 1000 else 2
        scores.plot(middles, alike["score"], ".", color=_COLOURS[verdict], markersize=size)
    scores.axhline(scan.models.windows.threshold, color=INK, linestyle="--", linewidth=0.8)
    scores.set(ylabel="Score", xlim=(0, scan.duration_s))
    clock_axis(scores)
    caption = (
        "The pauses, the episodes of AF, the runs of V beats, and the verdict and score of each "
        f"{WINDOW_S:g} s window. The dashes are the threshold."
    )
    return finished("timeline", caption, figure, scan)


def _draw_lanes(axis: Any, scan: Scan, windows: pd.DataFrame) -> None:
    lanes = {
        "pauses": (scan.rhythms.pauses, INK),
        "AF": (scan.rhythms.af, AF_COLOUR),
        "runs": (spans_of(scan.found.runs), VA_COLOUR),
    }
    joined = _joined(windows, "verdict")
    for verdict, colour in _COLOURS.items():
        lanes[verdict] = spans_of(joined[joined["verdict"] == verdict].itertuples()), colour
    for lane, (spans, colour) in enumerate(lanes.values()):
        bars = [(start_s, end_s - start_s) for start_s, end_s in spans]
        # The outline keeps a few seconds visible in a recording of days.
        axis.broken_barh(bars, (lane - 0.35, 0.7), color=colour, linewidth=0.7)
    axis.set(yticks=range(len(lanes)), yticklabels=list(lanes), ylim=(len(lanes) - 0.4, -0.6))
    axis.grid(False, axis="y")


def episode_blocks(scan: Scan) -> list[Block]:
    frame = episodes_frame(scan).nlargest(MOST_ROWS, "duration_s").sort_index()
    shown = pd.DataFrame(
        {
            "Start": frame["start_s"].map(clock),
            "End": frame["end_s"].map(clock),
            "Duration (s)": frame["duration_s"].astype(int),
            "Peak score": frame["peak_score"],
        }
    )
    drawn = sum(strip.first.verdict == VA for strip in scan.strips)
    which = "each episode" if drawn == len(scan.episodes) else f"the {drawn} longest episodes"
    caption = f"VA windows in a row, as in {EPISODES}. Times count from the recording's start."
    if len(frame) < len(scan.episodes):
        caption += f" These are the {len(frame)} longest of {len(scan.episodes):,}."
    table = Table("episodes", caption, frame, shown, searchable=len(frame) > SCROLLED_ROWS)
    return [table, *strips(scan, VA, f"The start of {which}. The first VA window is shaded.")]


def unreadable_blocks(scan: Scan, windows: pd.DataFrame) -> list[Block]:
    parts = _joined(windows, "verdict", "reason")
    parts = parts[parts["verdict"] == UNREADABLE]
    lengths = (parts["end_s"] - parts["start_s"]).groupby(parts["reason"])
    frame = pd.DataFrame(
        {
            "Parts": lengths.size(),
            "Total": lengths.sum().map(clock),
            "Longest": lengths.max().map(clock),
            "First at": parts.groupby("reason")["start_s"].min().map(clock),
        }
    ).reset_index(names="Reason")
    caption = "The start of the longest part of each kind. Its first window is shaded."
    return [
        Text("These windows count neither as VA nor as free of it."),
        Table("unreadable", "Unreadable windows, by reason.", frame),
        *strips(scan, UNREADABLE, caption),
    ]


def strips(scan: Scan, verdict: str, caption: str) -> list[Block]:
    alike = (strip for strip in scan.strips if strip.first.verdict == verdict)
    shown = [strip for strip in alike if np.isfinite(strip.millivolts).any()]
    if not shown:
        return []
    figure, axes = new_figure(len(shown), 1, (10, 0.3 + 1.5 * len(shown)), squeeze=False)
    for (axis,), strip in zip(axes, shown, strict=True):
        first = strip.first
        title = (
            f"{first.reason or first.verdict} from {clock(first.start_s)}, for {clock(strip.run_s)}"
        )
        draw_labelled(axis, scan, strip.millivolts[:, None], strip.start_s, title)
        if verdict != NON_VA:
            axis.axvspan(first.start_s, first.end_s, color=_COLOURS[verdict], alpha=0.13, lw=0)
    axes[-1, 0].set_xlabel(AXIS_LABEL)
    return [finished(f"strips_{verdict}", caption, figure, scan)]


def _joined(windows: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Join consecutive windows that agree in `columns`."""
    keys = windows[list(columns)]
    groups = windows.groupby((keys != keys.shift()).any(axis=1).cumsum())
    return groups.agg({"start_s": "first", "end_s": "last", **dict.fromkeys(columns, "first")})
