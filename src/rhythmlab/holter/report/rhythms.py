"""The sections on atrial fibrillation and on pauses."""

import numpy as np
import pandas as pd

from rhythmlab.holter.report.axes import (
    AF_COLOUR,
    MOST_ROWS,
    SCROLLED_ROWS,
    draw_labelled,
    finished,
)
from rhythmlab.holter.report.wording import atrial_fibrillation, pauses
from rhythmlab.holter.rhythms.episodes import AF, SHORTEST_EPISODE_S
from rhythmlab.holter.rhythms.pauses import LONGEST_PAUSE_S, PAUSE, SHORTEST_PAUSE_S
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.scan_files import RHYTHMS
from rhythmlab.holter.spans import Spans
from rhythmlab.reports.blocks import Block, Table, Text
from rhythmlab.reports.clock import AXIS_LABEL, clock
from rhythmlab.reports.drawing import INK, new_figure

# As on a paper ECG. A pause gets this much on each side, to show the beats around it.
_STRIP_S, _CONTEXT_S = 10.0, 3.0
_MOST_STRIPS = 3
# These findings are known only at the end, so their ECG is read again. A text file must be read
# from its start, and beyond this that would cost too much of the scan's time.
_FURTHEST_READ_S = 3600.0


def af_blocks(scan: Scan) -> list[Block]:
    frame = _longest(scan.rhythms.af)
    ends = np.searchsorted(scan.ectopy.rr_end_s, frame[["start_s", "end_s"]], side="right")
    shown = pd.DataFrame(
        {
            "Start": frame["start_s"].map(clock),
            "End": frame["end_s"].map(clock),
            "Duration": frame["duration_s"].map(clock),
            "Beats a minute": [
                round(60 / scan.ectopy.rr_s[first:stop].mean()) for first, stop in ends
            ],
        }
    )
    caption = (
        f"Episodes of at least {SHORTEST_EPISODE_S:g} s, or half of a shorter strip, as in "
        f"{RHYTHMS}.{_of_all(frame, scan.rhythms.af)}"
    )
    meaning = (
        "AF is found from uneven intervals and the lack of P waves, so uneven atrial flutter may "
        "be among it. No beat in AF is labelled S."
    )
    middles_s = (frame["start_s"] + frame["end_s"]) / 2
    strips = frame.assign(from_s=middles_s - _STRIP_S / 2, to_s=middles_s + _STRIP_S / 2)
    return [
        Text(f"{atrial_fibrillation(scan)} {meaning}"),
        Table("af", caption, frame, shown, searchable=len(frame) > SCROLLED_ROWS),
        *_strips(scan, AF, strips, "The middle of the longest episodes"),
    ]


def pause_blocks(scan: Scan) -> list[Block]:
    frame = _longest(scan.rhythms.pauses)
    shown = pd.DataFrame(
        {"Start": frame["start_s"].map(clock), "Duration (s)": frame["duration_s"]}
    )
    caption = (
        f"Intervals of {SHORTEST_PAUSE_S:g} to {LONGEST_PAUSE_S:g} s in which a lead is quiet but "
        f"not flat, as in {RHYTHMS}.{_of_all(frame, scan.rhythms.pauses)}"
    )
    context_s = np.maximum(_CONTEXT_S, (_STRIP_S - frame["duration_s"]) / 2)
    strips = frame.assign(from_s=frame["start_s"] - context_s, to_s=frame["end_s"] + context_s)
    return [
        Text(pauses(scan)),
        Table("pauses", caption, frame, shown, searchable=len(frame) > SCROLLED_ROWS),
        *_strips(scan, PAUSE, strips, "The longest pauses"),
    ]


def _longest(spans: Spans) -> pd.DataFrame:
    frame = pd.DataFrame(spans, columns=["start_s", "end_s"])
    frame["duration_s"] = frame["end_s"] - frame["start_s"]
    return frame.nlargest(MOST_ROWS, "duration_s").sort_index()


def _of_all(frame: pd.DataFrame, spans: Spans) -> str:
    return (
        f" These are the {len(frame)} longest of {len(spans):,}." if len(frame) < len(spans) else ""
    )


def _strips(scan: Scan, rhythm: str, findings: pd.DataFrame, caption: str) -> list[Block]:
    """Draw the first lead from ``from_s`` to ``to_s``, for the longest of the `findings`."""
    stream = scan.stream
    if stream.chunks_from is None and scan.duration_s > _FURTHEST_READ_S:
        findings = findings[findings["to_s"] <= _FURTHEST_READ_S]
        caption += " in the first hour"
    chosen = findings.nlargest(_MOST_STRIPS, "duration_s").sort_index()
    if chosen.empty:
        return []
    figure, axes = new_figure(len(chosen), 1, (10, 0.3 + 1.5 * len(chosen)), squeeze=False)
    for (axis,), row in zip(axes, chosen.itertuples(), strict=True):
        start, stop = (max(round(at_s * stream.rate_hz), 0) for at_s in (row.from_s, row.to_s))
        length = clock(row.duration_s) if rhythm == AF else f"{row.duration_s:.1f} s"
        title = f"{rhythm} from {clock(row.start_s)}, for {length}"
        lead = stream.read(start, stop).millivolts
        draw_labelled(axis, scan, lead[:, None], start / stream.rate_hz, title)
        colour = AF_COLOUR if rhythm == AF else INK
        axis.axvspan(row.start_s, row.end_s, color=colour, alpha=0.08, lw=0)
    axes[-1, 0].set_xlabel(AXIS_LABEL)
    return [finished(f"strips_{rhythm}", f"{caption}, shaded.", figure, scan)]
