"""The section on runs of V beats."""

import numpy as np
import pandas as pd

from rhythmlab.holter.report.axes import MOST_ROWS, SCROLLED_ROWS, draw_labelled, finished
from rhythmlab.holter.report.wording import run_in_words
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.scan_files import RUNS, runs_frame
from rhythmlab.holter.spans import overlap
from rhythmlab.holter.windows.scoring import UNREADABLE, VA
from rhythmlab.reports.blocks import Block, Figure, Table
from rhythmlab.reports.clock import AXIS_LABEL, clock
from rhythmlab.reports.drawing import VA_COLOUR, new_figure

_NOTES = {VA: "In an episode of VA", UNREADABLE: "In an unreadable window: may be an artefact"}
# The shading takes in the whole of a run's first and last complexes.
_HALF_BEAT_S = 0.12


def run_blocks(scan: Scan) -> list[Block]:
    return [_table(scan), _strips(scan)] if scan.run_strips else [_table(scan)]


def _table(scan: Scan) -> Table:
    frame = runs_frame(scan).nlargest(MOST_ROWS, ["beats", "score"]).sort_index()
    notes = np.full(len(frame), "", dtype=object)
    for verdict, note in _NOTES.items():
        spans = [(d.start_s, d.end_s) for d in scan.decisions if d.verdict == verdict]
        notes[overlap(spans, frame["start_s"].to_numpy(), frame["end_s"].to_numpy())] = note
    shown = pd.DataFrame(
        {
            "Start": frame["start_s"].map(clock),
            "Duration (s)": (frame["end_s"] - frame["start_s"]).map("{:.1f}".format),
            "Beats": frame["beats"],
            "Beats a minute": frame["rate_bpm"].round().astype(int),
            "Score": frame["score"],
            **({"Note": notes} if any(notes) else {}),
        }
    )
    caption = (
        f"Three or more V beats in a row at over 100 a minute, as in {RUNS}. The score is the mean "
        "probability that the model gives its beats of being ventricular."
    )
    if len(frame) < len(scan.found.runs):
        caption += f" These are the {len(frame)} longest of {len(scan.found.runs):,}."
    return Table("runs", caption, frame, shown, searchable=len(frame) > SCROLLED_ROWS)


def _strips(scan: Scan) -> Figure:
    count, height = len(scan.run_strips), 1.1 + 0.45 * len(scan.leads)
    figure, axes = new_figure(count, 1, (10, 0.3 + height * count), squeeze=False)
    for (axis,), strip in zip(axes, scan.run_strips, strict=True):
        run = strip.run
        title = run_in_words(run) + (" (its end)" if strip.start_s > run.start_s else "")
        draw_labelled(axis, scan, strip.millivolts, strip.start_s, title)
        edges_s = run.start_s - _HALF_BEAT_S, run.end_s + _HALF_BEAT_S
        axis.axvspan(*edges_s, color=VA_COLOUR, alpha=0.13, lw=0)
    axes[-1, 0].set_xlabel(AXIS_LABEL)
    caption = "Each run" if count == len(scan.found.runs) else "The longest and fastest runs"
    caption += ", shaded, with the label of each beat."
    if len(scan.leads) > 1:
        caption += f" The second lead, {scan.leads[1].lead}, is grey, and is moved down."
    return finished("strips_runs", caption, figure, scan)
