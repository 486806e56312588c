"""The sections that show the series: who is in, and where each episode begins."""

import math

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.metrics import METRICS, score
from rhythmlab.reports.blocks import Block, Figure, Section, Table, Text
from rhythmlab.reports.drawing import GREY, NON_VA_COLOUR, VA_COLOUR, literal, new_figure
from rhythmlab.reports.pictures import Picture, picture_of
from rhythmlab.studies.prediction.onset import fast_limit_s
from rhythmlab.studies.prediction.report.results import Results
from rhythmlab.studies.prediction.series import series_in

_COLUMNS, _MOST_PLOTTED = 9, 180
_BEFORE_S = 30
_MOST_NAMED = 10


def cohort_section(results: Results) -> Section:
    series, used = results.series, results.used
    text = (
        f"The study uses {used['label'].sum()} episodes and {(used['label'] == 0).sum()} control "
        f"series of {used['patient'].nunique()} people. Copies are found by their content."
    )
    joined = series[series["patient"] != series["named_patient"]].drop_duplicates("named_patient")
    for row in joined.head(_MOST_NAMED).itertuples():
        text += f" {row.named_patient} and {row.patient} count as one person."
    if len(joined):
        text += " Names are joined if they share a series, or if the source lists them as one."
    tells = score(used["label"].to_numpy(), used["intervals"].to_numpy(float))[METRICS.index("AUC")]
    blocks: list[Block] = [
        Text(text),
        Text(
            f"The number of intervals in a whole series has an AUC of "
            f"{max(tells, 100 - tells):.1f} by itself. No feature can use that: each sees only the "
            "intervals in a window, which has the same length for every series."
        ),
    ]
    if len(out := series.loc[series["left_out"] != "", ["record", "left_out", "copy_of"]]):
        shown = out.set_axis(["Record", "Why", "Of"], axis=1)
        blocks.append(Table("left_out", "The series that are left out.", out, shown))
    return Section("The cohort", blocks)


def onset_section(results: Results) -> Section:
    episodes = results.used[results.used["label"] == 1]
    episodes = episodes.assign(inside_s=episodes["duration_s"] - episodes["onset_s"])
    series = series_in(results.intervals)
    return Section(
        "Where each episode begins",
        [
            Text(
                "The final interval is the median of a series' last 12. An interval is fast if it "
                "is under the mean of that and the series' median, and also under 400 ms or 1.25 "
                "times the final one. The onset starts the ending in which fast intervals most "
                f"outnumber the others. It lies a median of {episodes['inside_s'].median():.0f} s "
                f"before the series' end, and at most {episodes['inside_s'].max():.0f} s."
            ),
            Figure(
                "windows",
                "The episode of median length, with the windows that are scored. The dashed line "
                "is the limit of a fast interval.",
                _windows_picture(
                    results, episodes.sort_values("inside_s").iloc[len(episodes) // 2], series
                ),
            ),
            Figure(
                "onsets",
                f"The episodes, up to {_MOST_PLOTTED} of them and the longest "
                f"first, from {_BEFORE_S} s before the onset. Intervals run from 0.1 to 1.3 s, and "
                "those from the onset on are orange.",
                _onsets_picture(results, episodes.nlargest(_MOST_PLOTTED, "inside_s"), series),
            ),
        ],
    )


def _windows_picture(
    results: Results, episode: pd.Series, series: dict[str, FloatArray]
) -> Picture:
    figure, (above, below) = new_figure(2, size=(9, 4), sharex=True, height_ratios=[3, 1])
    intervals_s, window_s = series[episode["record"]], results.config["window_s"]
    ends_s = np.cumsum(intervals_s) - episode["onset_s"]
    inside = ends_s - intervals_s / 2 > 0
    before = ~inside & (ends_s > -window_s - results.leads_s[-1])
    for shown, colour in ((before, NON_VA_COLOUR), (inside, VA_COLOUR)):
        above.plot(ends_s[shown], intervals_s[shown], ".", color=colour, markersize=4)
    above.axhline(fast_limit_s(intervals_s), color=GREY, linestyle="--")
    above.set(ylabel="Interval (s)", title=literal(episode["record"]))
    starts_s = [-ahead_s - window_s for ahead_s in results.leads_s]
    below.barh([f"{s} s ahead" for s in results.leads_s], window_s, left=starts_s, color=GREY)
    below.set(xlabel="Seconds from the onset")
    return picture_of(figure, simulated=results.database.simulated)


def _onsets_picture(
    results: Results, episodes: pd.DataFrame, series: dict[str, FloatArray]
) -> Picture:
    """All share one set of axes, since a hundred of their own take many seconds to lay out."""
    rows = math.ceil(len(episodes) / _COLUMNS)
    figure, axes = new_figure(size=(10, 0.8 * rows + 0.3))
    points = []
    for place, episode in enumerate(episodes.to_dict("records")):
        row, column = divmod(place, _COLUMNS)
        intervals_s = series[episode["record"]]
        ends_s = np.cumsum(intervals_s) - episode["onset_s"]
        shown = ends_s > -_BEFORE_S
        x = column + 0.04 + 0.92 * (ends_s + _BEFORE_S) / (ends_s[-1] + _BEFORE_S)
        y = -row - 0.97 + 0.75 * (intervals_s.clip(0.1, 1.3) - 0.1) / 1.2
        points.append(np.array([x, y, ends_s - intervals_s / 2 > 0])[:, shown])
        title = f"{episode['record'].rpartition('/')[2][:14]}, {episode['inside_s']:.0f} s"
        axes.text(column + 0.04, -row - 0.04, literal(title), size=6.5, va="top")
    x, y, inside = np.hstack(points)
    for shown, colour in ((inside == 0, NON_VA_COLOUR), (inside == 1, VA_COLOUR)):
        axes.plot(x[shown], y[shown], ".", color=colour, markersize=1.5)
    axes.set(xticks=range(_COLUMNS + 1), yticks=range(-rows, 1), xticklabels=[], yticklabels=[])
    axes.set(xlim=(0, _COLUMNS), ylim=(-rows, 0))
    return picture_of(figure, simulated=results.database.simulated)
