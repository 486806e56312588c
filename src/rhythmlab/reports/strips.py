"""Drawing a stretch of ECG."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rhythmlab.arrays import FloatArray
from rhythmlab.reports.drawing import INK, VA_COLOUR, literal


def draw_strip(
    axes: Any,
    millivolts: FloatArray,
    rate_hz: float,
    *,
    start_s: float = 0.0,
    title: str = "",
    marks: ArrayLike = (),
    labels: Sequence[str] = (),
) -> None:
    """Draw a lead against time, ring the samples in `marks`, and write `labels` above them."""
    seconds = start_s + np.arange(len(millivolts)) / rate_hz
    marked = np.asarray(marks, dtype=np.int64)
    axes.plot(seconds, millivolts, color=INK, linewidth=0.8)
    axes.plot(seconds[marked], millivolts[marked], "o", color=VA_COLOUR, markerfacecolor="none")
    for second, label in zip(seconds[marked], labels, strict=False):
        axes.text(
            second, 0.98, literal(label), transform=axes.get_xaxis_transform(),
            ha="center", va="top", color=VA_COLOUR, fontsize="x-small",
        )  # fmt: skip
    axes.margins(x=0, y=0.25 if labels else 0.08)
    axes.set(xlabel="Time (s)", ylabel="mV")
    axes.set_title(literal(title), loc="left")
