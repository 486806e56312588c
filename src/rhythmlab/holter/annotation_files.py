"""The WFDB annotation files of a scanned recording."""

from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from rhythmlab.holter.beats.findings import DOUBTFUL, Findings
from rhythmlab.holter.mit_format import encoded
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.ventricular_fibrillation import VF

FORMAT_VERSION = 1
# To WFDB, ? is a beat of the learning period, and Q one that cannot be classified.
_UNCLASSIFIED = "Q"
_WAVES = (VF, "flutter")
# WFDB's subtype for a change of quality after which no lead can be read.
_ALL_UNREADABLE = -1
# A shorter time is the margin beside a beat, and hides none.
_SHORTEST_MARKED_S = 0.5


class _Annotation(NamedTuple):
    time_s: float
    symbol: str
    subtype: int = 0


class _Piece(NamedTuple):
    """A part of an unreadable time that holds no mark."""

    next_mark: int
    is_waves: bool
    start_s: float
    end_s: float


def episode_annotations(scan: Scan) -> bytes:
    """Mark each episode with ``[`` and ``]``."""
    pairs = (
        (_Annotation(each.start_s, "["), _Annotation(each.end_s, "]")) for each in scan.episodes
    )
    return _file(scan, (edge for pair in pairs for edge in pair))


def beat_annotations(scan: Scan) -> bytes:
    """Mark each beat, and the times with none to count as ``bxb`` expects them.

    VF and ventricular flutter lie between ``[`` and ``]``. Any other unreadable time lies between
    a ``~`` of subtype -1 and one of subtype 0, with no annotation in between.
    """
    found = scan.found
    beats = (
        _Annotation(at_s, _UNCLASSIFIED if label == DOUBTFUL else label)
        for at_s, label in zip(map(float, found.time_s), map(str, found.labels), strict=True)
    )
    # Two samples clear of the beats, so that rounding cannot change the order.
    edges = _beatless(found, 2 / scan.stream.rate_hz)
    return _file(scan, merge(beats, edges, key=lambda annotation: annotation.time_s))


def _beatless(found: Findings, margin_s: float) -> Iterator[_Annotation]:
    """Yield the start and the end of the unreadable time between each two marks."""
    pieces = []
    for span in found.unreadable:
        first, stop = np.searchsorted(found.time_s, [span.start_s, span.end_s]).tolist()
        edges_s = [span.start_s, *found.time_s[first:stop].tolist(), span.end_s]
        for next_mark, (start_s, end_s) in enumerate(pairwise(edges_s), first):
            pieces.append(_Piece(next_mark, span.reason in _WAVES, start_s, end_s))
    for (next_mark, is_waves), group in groupby(
        pieces, key=lambda piece: (piece.next_mark, piece.is_waves)
    ):
        joined = list(group)
        start_s, end_s = joined[0].start_s, joined[-1].end_s
        if next_mark:
            start_s = max(start_s, found.time_s[next_mark - 1] + margin_s)
        if next_mark < len(found.time_s):
            end_s = min(end_s, found.time_s[next_mark] - margin_s)
        if end_s - start_s < _SHORTEST_MARKED_S:
            continue
        if is_waves:
            yield from (_Annotation(start_s, "["), _Annotation(end_s, "]"))
        else:
            yield from (_Annotation(start_s, "~", _ALL_UNREADABLE), _Annotation(end_s, "~"))


def _file(scan: Scan, annotations: Iterable[_Annotation]) -> bytes:
    rate_hz, last = scan.stream.rate_hz, scan.samples - 1
    by_sample = (
        (min(max(round(at_s * rate_hz), 0), last), symbol, subtype)
        for at_s, symbol, subtype in annotations
    )
    stamp = f"rhythmlab format {FORMAT_VERSION}" + (", simulated" if scan.stream.simulated else "")
    return encoded(by_sample, rate_hz, stamp)
