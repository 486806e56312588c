"""The section on the heart rate and the ectopic beats."""

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.findings import DOUBTFUL, NORMAL, SUPRAVENTRICULAR, VENTRICULAR
from rhythmlab.holter.beats.runs import LEAST_BEATS
from rhythmlab.holter.ectopy import counts_by_period
from rhythmlab.holter.report.axes import LABEL_COLOURS, finished
from rhythmlab.holter.report.wording import uncounted
from rhythmlab.holter.scan import Scan
from rhythmlab.reports.blocks import Block, Figure, Table, Text
from rhythmlab.reports.clock import clock, clock_axis
from rhythmlab.reports.drawing import GREY, INK, new_figure

_MINUTE_S, _HOUR_S, _DAY_S = 60, 3600, 86_400
# The period that ectopic beats are counted over: for a recording up to so long, and its name.
_PERIODS = (
    (10 * _MINUTE_S, 10, "10 s"),
    (3 * _HOUR_S, _MINUTE_S, "minute"),
    (30 * _HOUR_S, 10 * _MINUTE_S, "10 minutes"),
    (np.inf, _HOUR_S, "hour"),
)
# In a longer recording the points of single beats would merge.
_BEAT_BY_BEAT_S = _HOUR_S


def heart_rate_blocks(scan: Scan) -> list[Block]:
    blocks: list[Block] = [Text(gaps)] if (gaps := uncounted(scan)) else []
    if not scan.ectopy.beats:
        return [Text("No beats were found."), *blocks]
    blocks += [_trends(scan), _totals(scan)]
    return [*blocks, _by_period(scan)] if scan.duration_s >= 2 * _HOUR_S else blocks


def _edges_s(scan: Scan, period_s: float) -> FloatArray:
    return np.append(np.arange(0, scan.duration_s, period_s), scan.duration_s)


def _minute_rates_bpm(scan: Scan) -> FloatArray:
    return scan.ectopy.rates_bpm(_MINUTE_S * np.arange(scan.duration_s // _MINUTE_S + 1))


def _trends(scan: Scan) -> Figure:
    figure, (rates, ectopics) = new_figure(2, 1, (10, 4.2), sharex=True, height_ratios=(3, 2))
    ectopy, found = scan.ectopy, scan.found
    if scan.duration_s <= _BEAT_BY_BEAT_S:
        labels = found.labels[np.searchsorted(found.time_s, ectopy.rr_end_s)]
        size = 6 if len(labels) < 400 else 2.5
        for label in (NORMAL, SUPRAVENTRICULAR, VENTRICULAR):
            at_s, rr_s = ectopy.rr_end_s[labels == label], ectopy.rr_s[labels == label]
            rates.plot(at_s, 60 / rr_s, ".", color=LABEL_COLOURS[label], markersize=size)
        shown = "at each beat, from the interval before it, in the colour of its label"
    else:
        by_minute = _minute_rates_bpm(scan)
        middles = (np.arange(len(by_minute)) + 0.5) * _MINUTE_S
        rates.plot(middles, by_minute, ".-", color=INK, linewidth=0.6, markersize=1)
        shown = "in each minute"
    spans = [(s.start_s, s.end_s - s.start_s) for s in found.unreadable]
    rates.broken_barh(
        spans, (0, 1), transform=rates.get_xaxis_transform(), color=GREY, alpha=0.25, linewidth=0
    )
    rates.set(ylabel="Beats a minute", ylim=(0, max(120, 1.05 * rates.dataLim.y1)))

    period_s, period = next((s, name) for most_s, s, name in _PERIODS if scan.duration_s <= most_s)
    edges_s = _edges_s(scan, period_s)
    counts, top = counts_by_period(found, ectopy, edges_s), np.zeros(len(edges_s) - 1)
    for label in (VENTRICULAR, SUPRAVENTRICULAR):
        bottom, top = top, top + counts[label].to_numpy()
        ectopics.stairs(
            top, edges_s, baseline=bottom, fill=True, color=LABEL_COLOURS[label],
            linewidth=0, label=f"{label} beats",
        )  # fmt: skip
    ectopics.set_ylabel(f"Per {period}")
    ectopics.set(xlim=(0, scan.duration_s), ylim=(0, max(3, 1.4 * top.max())))
    clock_axis(ectopics)
    ectopics.locator_params(axis="y", integer=True)
    ectopics.legend(loc="upper right", ncols=2, frameon=False, borderaxespad=0)
    caption = (
        f"The heart rate {shown}, and the ectopic beats. Where it is grey, no beats could be "
        "counted."
    )
    return finished("heart_rate", caption, figure, scan)


def _totals(scan: Scan) -> Table:
    ectopy, runs = scan.ectopy, scan.found.runs
    rows = [("Beats", f"{ectopy.beats:,}", "Labelled N, S or V")]
    if len(ectopy.rr_s):
        rows.append(("Mean rate", f"{ectopy.mean_rate_bpm:.0f}", "Beats a minute"))
        by_minute = _minute_rates_bpm(scan)
        if np.isfinite(by_minute).sum() > 1:
            for name, pick in ("Slowest", np.nanargmin), ("Fastest", np.nanargmax):
                at = int(pick(by_minute))
                start = clock(at * _MINUTE_S)
                rows.append((f"{name} minute", f"{by_minute[at]:.0f}", f"From {start}"))
        longest = ectopy.rr_s.argmax()
        start = clock(ectopy.rr_end_s[longest] - ectopy.rr_s[longest])
        note = f"From {start}. A pause with a wholly flat line is unreadable, and is not seen here"
        rows.append(("Longest interval (s)", f"{ectopy.rr_s[longest]:.2f}", note))
    for label, name in (SUPRAVENTRICULAR, "Supraventricular"), (VENTRICULAR, "Ventricular"):
        share = f"{ectopy.percent(label):.2f} % of the beats"
        rows.append((f"{name} ({label}) beats", f"{ectopy.marks[label]:,}", share))
    starts_s = ectopy.streak_start_s
    with_run = np.searchsorted(starts_s, [run.start_s for run in runs], side="right") - 1
    slow = np.setdiff1d(np.flatnonzero(ectopy.streak_beats >= LEAST_BEATS), with_run)
    rows += [
        ("Single V beats", f"{np.sum(ectopy.streak_beats == 1):,}", "No V beat on either side"),
        ("Couplets", f"{len(ectopy.couplet_start_s):,}", "Exactly two V beats in a row"),
        ("Runs", f"{len(runs):,}", "Three or more V beats in a row, at over 100 a minute"),
        ("Slower groups", f"{len(slow):,}", "Three or more V beats in a row that make no run"),
        ("Doubtful marks (?)", f"{ectopy.marks[DOUBTFUL]:,}", "Not counted as beats"),
    ]
    frame = pd.DataFrame(rows, columns=["Measure", "Value", "Note"])
    return Table("beat_totals", "The whole recording. All labels are model-labelled.", frame)


def _by_period(scan: Scan) -> Table:
    period_s, period = (_HOUR_S, "hour") if scan.duration_s <= 8 * _DAY_S else (_DAY_S, "day")
    edges_s = _edges_s(scan, period_s)
    counts = counts_by_period(scan.found, scan.ectopy, edges_s)
    timed_s = np.histogram(scan.ectopy.rr_end_s, edges_s, weights=scan.ectopy.rr_s)[0]
    frame = pd.DataFrame(
        {
            "From": [clock(edge_s) for edge_s in edges_s[:-1]],
            "Minutes counted": timed_s / _MINUTE_S,
            "Beats": counts["beats"],
            "Mean rate": scan.ectopy.rates_bpm(edges_s, least_coverage=0),
            "S beats": counts[SUPRAVENTRICULAR],
            "V beats": counts[VENTRICULAR],
            "Couplets": counts["couplets"],
            "Runs": counts["runs"],
            "AF burden (%)": scan.rhythms.af_burden(edges_s),
            "Pauses": np.histogram([start_s for start_s, _ in scan.rhythms.pauses], edges_s)[0],
        }
    )
    return Table("by_period", f"Each {period}.", frame, decimals=0, searchable=len(frame) > 25)
