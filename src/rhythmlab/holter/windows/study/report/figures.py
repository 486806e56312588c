"""The pictures of the detector's report."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.study.validation import ranked
from rhythmlab.learning.roc import mean_roc
from rhythmlab.records.database import Database
from rhythmlab.records.study_records import open_lead, read_lead
from rhythmlab.reports.clock import clock_axis
from rhythmlab.reports.drawing import VA_COLOUR, new_figure
from rhythmlab.reports.pictures import Picture, picture_of
from rhythmlab.reports.roc import draw_roc
from rhythmlab.reports.strips import draw_strip


def roc_and_delays(
    predicted: Mapping[str, pd.DataFrame], delays_s: Sequence[float], simulated: bool
) -> Picture:
    figure, (left, right) = new_figure(1, 2, size=(10, 4))
    draw_roc(left, {name: _curve(rows) for name, rows in predicted.items() if len(rows)}, zoom=15)
    most_s = 5 * WINDOW_S
    shares = np.full(len(delays_s), 100 / max(len(delays_s), 1))
    bins = np.arange(0, most_s + 3, 2)
    right.hist(np.minimum(delays_s, most_s + 1), bins, weights=shares, color=VA_COLOUR)
    right.set(xlabel=f"Onset to alarm (s); the last bar is over {most_s:g}", ylabel="Episodes (%)")
    return picture_of(figure, simulated=simulated)


def error_strips(
    worst: pd.DataFrame, databases: Mapping[str, Database], simulated: bool
) -> Picture:
    """Draw missed windows on the left, and false alarms on the right."""
    kinds = [worst[worst["error"] == error].head(4) for error in ("missed", "false alarm")]
    height = max(map(len, kinds))
    figure, grid = new_figure(height, 2, size=(10, 1.8 * height), squeeze=False)
    for column, rows in enumerate(kinds):
        for axes, row in zip(grid[:, column], rows.itertuples(), strict=False):
            path = databases[row.database].path(row.record)
            rate_hz = open_lead(path, int(row.channel)).rate_hz
            width = round(WINDOW_S * rate_hz)
            start = round(row.start_s / WINDOW_S) * width
            strip = read_lead(path, int(row.channel), start, start + width)
            title = f"{row.error.capitalize()}: {row.database}/{row.record}, rhythm {row.rhythm}"
            draw_strip(axes, strip.millivolts, rate_hz, start_s=row.start_s, title=title)
            clock_axis(axes, most_ticks=5)
        for axes in grid[len(rows) :, column]:
            axes.set_axis_off()
    return picture_of(figure, simulated=simulated)


def _curve(predicted: pd.DataFrame) -> tuple[FloatArray, FloatArray]:
    curves = [
        mean_roc(rows["label"].to_numpy(), ranked(rows)) for _, rows in predicted.groupby("split")
    ]
    return curves[0][0], pd.DataFrame([curve for _, curve in curves]).mean().to_numpy()
