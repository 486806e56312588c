"""Times of a recording whose beats are set aside."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.beats.findings import Findings, Run, Unreadable
from rhythmlab.holter.beats.runs import RunFinder

Spans = Sequence[tuple[float, float]]
"""Each one's start and end in seconds, in order, with no overlaps."""


def overlap(spans: Spans, starts_s: FloatArray, ends_s: FloatArray) -> BoolArray:
    """Say of each time from a start to its end, which may be one moment, whether a span has any."""
    edges = np.array(spans, dtype=np.float64).reshape(-1, 2)
    begun = np.searchsorted(edges[:, 0], ends_s, side="right")
    return begun > np.searchsorted(edges[:, 1], starts_s, side="right")


def set_aside(found: Findings, spans: Spans, reason: str) -> Findings:
    """Make `spans` unreadable for `reason`: drop their marks, and cut the runs that enter them."""
    if not spans:
        return found
    kept = ~overlap(spans, found.time_s, found.time_s)
    rest = Findings(found.time_s[kept], found.labels[kept], found.ventricular[kept])
    run_edges = np.array([(run.start_s, run.end_s) for run in found.runs]).reshape(-1, 2)
    runs = [
        part
        for run, is_cut in zip(found.runs, overlap(spans, *run_edges.T), strict=True)
        for part in (_runs_within(rest, run) if is_cut else [run])
    ]
    edges = np.array(spans)
    unreadable = [Unreadable(start_s, end_s, reason) for start_s, end_s in spans]
    unreadable += [part for span in found.unreadable for part in _outside(span, edges)]
    unreadable.sort(key=lambda span: span.start_s)
    return replace(rest, runs=tuple(runs), unreadable=tuple(unreadable))


def seconds_by_reason(found: Findings) -> dict[str, float]:
    """Add up the unreadable time, the longest total first."""
    totals: dict[str, float] = {}
    for span in found.unreadable:
        totals[span.reason] = totals.get(span.reason, 0.0) + span.end_s - span.start_s
    return dict(sorted(totals.items(), key=lambda total: -total[1]))


def _runs_within(found: Findings, run: Run) -> tuple[Run, ...]:
    part = slice(
        np.searchsorted(found.time_s, run.start_s),
        np.searchsorted(found.time_s, run.end_s, side="right"),
    )
    beats = found.time_s[part], found.labels[part], found.ventricular[part]
    return RunFinder().push(*beats, math.inf)


def _outside(span: Unreadable, edges: FloatArray) -> list[Unreadable]:
    first = np.searchsorted(edges[:, 1], span.start_s, side="right")
    stop = np.searchsorted(edges[:, 0], span.end_s)
    times_s = [span.start_s, *edges[first:stop].ravel().tolist(), span.end_s]
    parts = zip(times_s[::2], times_s[1::2], strict=True)
    return [Unreadable(start_s, end_s, span.reason) for start_s, end_s in parts if start_s < end_s]
