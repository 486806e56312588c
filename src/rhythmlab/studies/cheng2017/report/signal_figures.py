"""Figures of the ECG and of the personalised features, after the paper's Figs. 2 to 6."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns

from rhythmlab.features.beat_shapes import beat_shapes, correlate, unit_range
from rhythmlab.features.peaks import peaks_in_window
from rhythmlab.features.template import record_template
from rhythmlab.features.windows import Windows
from rhythmlab.reports.clock import clock_axis
from rhythmlab.reports.drawing import GREY, NON_VA_COLOUR, VA_COLOUR, new_figure
from rhythmlab.reports.pictures import Picture, picture_of
from rhythmlab.reports.strips import draw_strip


@dataclass(frozen=True)
class Example:
    """One window of a record, with the settings that its features were given."""

    title: str
    windows: Windows
    index: int
    settings: Mapping[str, Any]


def strips_picture(examples: Sequence[Example], *, simulated: bool) -> Picture:
    size = (10, 2.3 * len(examples))
    figure, rows = new_figure(len(examples), 2, size, width_ratios=(4, 1), squeeze=False)
    for example, (strip, overlay) in zip(examples, rows, strict=True):
        windows, settings = example.windows, example.settings
        window = windows.millivolts[example.index]
        first = windows.starts[example.index]
        peaks = peaks_in_window(windows, example.index, settings["template_peak"])
        start_s = first / windows.rate_hz
        draw_strip(
            strip, window, windows.rate_hz, start_s=start_s, title=example.title, marks=peaks
        )
        clock_axis(strip)

        template = record_template(
            windows, settings["template_peak"], settings.get("template_start_s")
        ).millivolts
        beats = beat_shapes(windows, first + peaks)
        ms = 1000 * (np.arange(len(template)) - len(template) // 2) / windows.rate_hz
        if len(beats):
            overlay.plot(ms, unit_range(beats).T, color=GREY, linewidth=0.6)
            median = np.median(correlate(template, beats, settings["template_reading"]))
            overlay.set_title(f"Median CC {median:.3f}", loc="left")
        overlay.plot(ms, unit_range(template), color=NON_VA_COLOUR, linewidth=2)
        overlay.set(xlabel="From the peak (ms)", yticks=[0, 1])
    return picture_of(figure, simulated=simulated)


def median_cc_picture(features: pd.DataFrame, *, simulated: bool) -> Picture:
    figure, (by_window, spread) = new_figure(1, 2, (10, 3.4), width_ratios=(3, 1), sharey=True)
    for label, name, colour in ((0, "Not VA", NON_VA_COLOUR), (1, "VA", VA_COLOUR)):
        values = features.loc[features["label"] == label, "medianCC"]
        # As shapes, so many dots would make a vector file of several MB.
        by_window.plot(
            values.index, values, ".", markersize=1.5, alpha=0.5, color=colour, rasterized=True
        )
        bins = np.histogram_bin_edges(features["medianCC"], 50)
        sns.histplot(
            y=values, bins=bins, stat="percent", element="step", color=colour, label=name, ax=spread
        )
    extents = features.index.to_series().groupby(features["database"], sort=False)
    by_window.set_xticks(extents.mean(), list(extents.mean().index))
    by_window.xaxis.grid(False)
    for start in extents.min().iloc[1:]:
        by_window.axvline(start, color=GREY, linewidth=0.8)
    by_window.set(xlabel="Windows, in order", ylabel="medianCC", xlim=(0, len(features)))
    spread.set(xlabel="Share of the class (%)")
    spread.legend(loc="lower right")
    return picture_of(figure, simulated=simulated)
