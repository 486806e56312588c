"""Confusion matrices and annotated strips."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns

from rhythmlab.dsp.markers import RATE_HZ
from rhythmlab.reports.clock import AXIS_LABEL, clock_axis
from rhythmlab.reports.drawing import COLOURS, GREY, new_figure
from rhythmlab.reports.pictures import Picture, picture_of
from rhythmlab.reports.strips import draw_strip
from rhythmlab.studies.liu2013.records import NO_BEAT


def confusion_picture(matrices: Mapping[str, pd.DataFrame], simulated: bool) -> Picture:
    """Draw matrices side by side, each shaded by the share of its row."""
    figure, row = new_figure(1, len(matrices), (10, 3.9))
    for axes, (title, counts) in zip(row, matrices.items(), strict=True):
        shares = counts.div(counts.sum(axis="columns").clip(lower=1e-9), axis="index")
        names = [name.replace(NO_BEAT, "no beat") for name in counts.index]
        sns.heatmap(
            shares, annot=counts, fmt=".1f", cmap="Blues", vmin=0, vmax=1, cbar=False,
            xticklabels=names, yticklabels=names, linewidths=1, ax=axes,
        )  # fmt: skip
        axes.set(title=title, xlabel="Predicted", ylabel="Reference")
        axes.tick_params(axis="y", rotation=0)
    return picture_of(figure, simulated=simulated)


def strips_picture(strips: pd.DataFrame, beats: pd.DataFrame, simulated: bool) -> Picture:
    """Draw each strip's two leads, with the markers and classes in `beats`."""
    groups = strips.groupby(["title", "record"], sort=False)
    figure, column = new_figure(len(groups), 1, (10, 2.0 * len(groups)), squeeze=False)
    for axes, ((title, record), strip) in zip(column[:, 0], groups, strict=True):
        _draw(axes, f"{title} (record {record})", strip, beats[beats["record"] == record])
    column[-1, 0].set_xlabel(AXIS_LABEL)
    return picture_of(figure, simulated=simulated)


def _draw(axes: Any, title: str, strip: pd.DataFrame, beats: pd.DataFrame) -> None:
    first, last = strip["sample"].iloc[[0, -1]]
    shown = beats.assign(at=beats["r_wave"].where(beats["marked"], beats["sample"]))
    shown = shown[shown["at"].between(first, last)]
    draw_strip(
        axes,
        strip["lead_ii"].to_numpy(np.float64),
        RATE_HZ,
        start_s=first / RATE_HZ,
        title=title,
        marks=shown["at"] - first,
        labels=[
            ours if ours == truth != NO_BEAT else f"{ours} ({truth})"
            for ours, truth in zip(shown["predicted"], shown["reference"], strict=True)
        ],
    )
    axes.plot(strip["sample"] / RATE_HZ, strip["lead_v1"] - 2, color=GREY, linewidth=0.8)
    for start, stop in shown.loc[shown["marked"], ["marker_start", "marker_stop"]].to_numpy():
        axes.axvspan(start / RATE_HZ, stop / RATE_HZ, color=COLOURS[0], alpha=0.18, linewidth=0)
    axes.set(xlim=(first / RATE_HZ, last / RATE_HZ), ylim=(-3.1, 1.8), ylabel="")
    clock_axis(axes, label="")
    axes.set_yticks([0, -2], ["II", "V1"])
