"""What the sections of a scan's report share: colours, the size of tables, and ECG strips."""

from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.findings import DOUBTFUL, NORMAL, SUPRAVENTRICULAR, VENTRICULAR
from rhythmlab.holter.scan import Scan
from rhythmlab.records.units import COUNTS
from rhythmlab.reports.blocks import Figure
from rhythmlab.reports.clock import clock_axis
from rhythmlab.reports.drawing import COLOURS, GREY, NON_VA_COLOUR, VA_COLOUR
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.strips import draw_strip

LABEL_COLOURS = {
    NORMAL: NON_VA_COLOUR,
    SUPRAVENTRICULAR: COLOURS[2],
    VENTRICULAR: VA_COLOUR,
    DOUBTFUL: GREY,
}
AF_COLOUR = COLOURS[4]
# A page stays small however long the recording is. A table longer than a screen scrolls.
MOST_ROWS, SCROLLED_ROWS = 200, 15
# The share of a strip's height that is added above it, for the labels.
_LABEL_ROOM = 0.2


def amplitude_unit(scan: Scan, lead: int = 0) -> str:
    return "No unit" if scan.leads[lead].units == COUNTS else "mV"


def finished(name: str, caption: str, figure: Any, scan: Scan) -> Figure:
    return Figure(name, caption, picture_of(figure, simulated=scan.stream.simulated))


def draw_labelled(axis: Any, scan: Scan, leads: FloatArray, start_s: float, title: str) -> None:
    """Draw the first column, any second one in grey below it, and each beat's label above."""
    rate_hz = scan.stream.rate_hz
    first, *others = leads.T
    draw_strip(axis, first, rate_hz, start_s=start_s, title=title)
    for other in (lead for lead in others if np.isfinite(lead).any()):
        lowered = other - np.nanmax(other) + min(axis.get_ylim())
        axis.plot(start_s + np.arange(len(leads)) / rate_hz, lowered, color=GREY, linewidth=0.8)
        axis.margins(y=0.03)
    low, high = axis.get_ylim()
    end_s = start_s + len(leads) / rate_hz
    axis.set(xlim=(start_s, end_s), ylim=(low, high + _LABEL_ROOM * (high - low)))
    axis.set_ylabel(amplitude_unit(scan))
    clock_axis(axis, label="")
    shown = slice(*np.searchsorted(scan.found.time_s, [start_s, end_s]))
    for at_s, label in zip(scan.found.time_s[shown], scan.found.labels[shown], strict=True):
        axis.text(
            at_s, 0.97, label, transform=axis.get_xaxis_transform(), color=LABEL_COLOURS[label],
            ha="center", va="top", fontsize="x-small", weight="bold", in_layout=False, clip_on=True,
        )  # fmt: skip
