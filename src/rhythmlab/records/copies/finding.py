"""From landmarks to the pairs of records whose samples are the same."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.records.copies.landmarks import BEATS_ONLY, Landmarks
from rhythmlab.records.study_records import open_lead

_COMPARED_SAMPLES = 200_000
_BLOCK_SAMPLES = 1000
# Fewer levels than this are a flat line or calibration pulses, which different people share.
_FEWEST_LEVELS = 12
# Rounding to a step leaves an error of 0.29 steps; two signals rounded apart differ by 0.41.
_ROUNDING_ERROR = 0.36
_TRIES_PER_PAIR = 3
_NEIGHBOURS = 4


@dataclass(frozen=True)
class Marked:
    """A record and its landmarks. Two records of one `group` are not compared."""

    path: Path
    group: str
    landmarks: Landmarks


def find_copies(records: Sequence[Marked]) -> list[tuple[int, int]]:
    """Return pairs of places in `records`, enough of them to link all copies of each recording."""
    pairs: list[tuple[int, int]] = []
    tries: Counter[tuple[int, int]] = Counter()
    for first, second, channel, other_channel, lag in _candidates(records):
        if channel == other_channel == BEATS_ONLY:
            pairs.append((first, second))
        elif tries[first, second] < _TRIES_PER_PAIR:
            tries[first, second] += 1
            one = _read(records[first].path, channel, max(lag, 0))
            other = _read(records[second].path, other_channel, max(-lag, 0))
            if _are_the_same(one, other):
                pairs.append((first, second))
                tries[first, second] = _TRIES_PER_PAIR
    return sorted(pairs)


def _candidates(records: Sequence[Marked]) -> Iterator[list[int]]:
    """Yield two records, their channels and the lag between them, by falling count of landmarks."""
    marks = np.concatenate([record.landmarks for record in records])
    owners = np.repeat(np.arange(len(records)), [len(record.landmarks) for record in records])
    groups = np.unique([record.group for record in records], return_inverse=True)[1]
    order = np.lexsort((owners, marks["key"]))
    marks, owners = marks[order], owners[order]
    votes = []
    # Pairing each landmark with its next few equals links all copies, in linear time.
    for step in range(1, _NEIGHBOURS + 1):
        is_equal = marks["key"][:-step] == marks["key"][step:]
        at = np.flatnonzero(is_equal & (groups[owners[:-step]] != groups[owners[step:]]))
        one, other = marks[at], marks[at + step]
        columns = owners[at], owners[at + step], one["channel"], other["channel"]
        votes.append(np.column_stack([*columns, one["sample"] - other["sample"]]))
    candidates, counts = np.unique(np.concatenate(votes), axis=0, return_counts=True)
    yield from candidates[np.argsort(-counts, kind="stable")].tolist()


def _read(record: Path, channel: int, start: int) -> FloatArray:
    return open_lead(record, channel).read(start, start + _COMPARED_SAMPLES).millivolts


def _are_the_same(one: FloatArray, other: FloatArray) -> bool:
    """Tell whether most blocks differ by no more than gain, offset and rounding."""
    length = min(len(one), len(other))
    count = max(length // _BLOCK_SAMPLES, 1)
    verdicts = []
    for x, y in zip(*(np.array_split(lead[:length], count) for lead in (one, other)), strict=True):
        valid = np.isfinite(x) & np.isfinite(y)
        x, y = x[valid], y[valid]
        levels = np.unique(x), np.unique(y)
        if min(map(len, levels)) >= _FEWEST_LEVELS:
            # In units of each block's own deviation, in which the gain drops out.
            steps = [np.diff(each).min() / z.std() for each, z in zip(levels, (x, y), strict=True)]
            error = np.sqrt(max(1 - np.corrcoef(x, y)[0, 1] ** 2, 0))
            verdicts.append(error <= _ROUNDING_ERROR * max(steps) + 1e-4)
    return 2 * sum(verdicts) > len(verdicts)
