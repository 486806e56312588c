"""Spans of a recording's time: how they overlap, and setting their beats aside."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Protocol

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.beats.findings import Findings, Run, Unreadable
from rhythmlab.holter.beats.runs import RunFinder

Spans = Sequence[tuple[float, float]]
"""Each one's start and end in seconds, in order, with no overlaps."""


class _Timed(Protocol):
    @property
    def start_s(self) -> float: ...
    @property
    def end_s(self) -> float: ...


def spans_of(findings: Iterable[_Timed]) -> Spans:
    return [(finding.start_s, finding.end_s) for finding in findings]


def edges_of(spans: Spans) -> tuple[FloatArray, FloatArray]:
    """Return the starts and the ends."""
    starts_s, ends_s = np.array(spans, dtype=np.float64).reshape(-1, 2).T
    return starts_s, ends_s


def overlap(spans: Spans, starts_s: FloatArray, ends_s: FloatArray) -> BoolArray:
    """Say of each time from a start to its end, which may be one moment, whether a span has any."""
    span_starts_s, span_ends_s = edges_of(spans)
    begun = np.searchsorted(span_starts_s, ends_s, side="right")
    return begun > np.searchsorted(span_ends_s, starts_s, side="right")


def total_s(spans: Spans) -> float:
    return float(sum(end_s - start_s for start_s, end_s in spans))


def seconds_before(spans: Spans, times_s: FloatArray) -> FloatArray:
    """Return how much of the spans lies before each time."""
    if not spans:
        return np.zeros(np.shape(times_s))
    starts_s, ends_s = edges_of(spans)
    by_end_s = np.cumsum(ends_s - starts_s)
    by_start_s = by_end_s - (ends_s - starts_s)
    return np.interp(times_s, np.ravel(spans), np.column_stack([by_start_s, by_end_s]).ravel())


def shared_s(spans: Spans, others: Spans) -> float:
    """Return the time that lies in both."""
    return float(np.diff(seconds_before(spans, np.reshape(others, (-1, 2)))).sum())


def set_aside(found: Findings, spans: Spans, reason: str) -> Findings:
    """Make `spans` unreadable for `reason`: drop their marks, and cut the runs that enter them."""
    if not spans:
        return found
    kept = ~overlap(spans, found.time_s, found.time_s)
    rest = Findings(found.time_s[kept], found.labels[kept], found.ventricular[kept])
    run_edges = edges_of(spans_of(found.runs))
    runs = [
        part
        for run, is_cut in zip(found.runs, overlap(spans, *run_edges), strict=True)
        for part in (_runs_within(rest, run) if is_cut else [run])
    ]
    edges = edges_of(spans)
    unreadable = [Unreadable(start_s, end_s, reason) for start_s, end_s in spans]
    unreadable += [part for span in found.unreadable for part in _outside(span, *edges)]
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


def _outside(span: Unreadable, starts_s: FloatArray, ends_s: FloatArray) -> list[Unreadable]:
    """Return the parts of `span` that are left between the times from `starts_s` to `ends_s`."""
    met = slice(
        np.searchsorted(ends_s, span.start_s, side="right"), np.searchsorted(starts_s, span.end_s)
    )
    parts = zip(
        [span.start_s, *ends_s[met].tolist()], [*starts_s[met].tolist(), span.end_s], strict=True
    )
    return [Unreadable(start_s, end_s, span.reason) for start_s, end_s in parts if start_s < end_s]
