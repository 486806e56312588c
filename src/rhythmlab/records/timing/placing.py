"""Putting timed rows on an even grid, a block at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.records.timing import evidence, gaps
from rhythmlab.records.timing.model import FEW_GAPS, MAX_GAP_SHARE, OTHER_RATE

Pieces = Iterator[FloatArray | float]
"""Runs of values, and between them the number of samples that are missing."""

# Rows wait for so many more, which may show that a pause was a delay and no gap.
_WAITING_ROWS = 2**14
_PACE_ROWS = 1024
_SPLINE_ROWS = 3  # An Akima spline's piece depends on so many rows to each side.


@dataclass(frozen=True, eq=False)
class Rows:
    """Consecutive rows, each with the line that it stands on."""

    times: FloatArray
    values: FloatArray
    lines: IntArray

    def __len__(self) -> int:
        return len(self.times)

    def __getitem__(self, part: slice | np.ndarray) -> "Rows":
        return Rows(self.times[part], self.values[part], self.lines[part])

    def followed_by(self, later: "Rows") -> "Rows":
        return Rows(
            np.concatenate([self.times, later.times]),
            np.concatenate([self.values, later.values]),
            np.concatenate([self.lines, later.lines]),
        )


def with_gaps(values: FloatArray, missing_before: FloatArray) -> Pieces:
    for start, stop in pairwise(sorted({0, *np.flatnonzero(missing_before), len(values)})):
        yield float(missing_before[start])
        yield values[start:stop]


def as_even(
    blocks: Iterable[Rows],
    step: float,
    long_step: float | None,
    refusal: Callable[[int, str], Exception],
    on_wander: Callable[[int], None] | None = None,
) -> Pieces:
    """Take each row as the next sample, apart from gaps.

    `long_step` is given for a steady clock. `refusal` makes the error for a line and its problem.
    `on_wander` is given the first line of each block whose times stray from an even pace.
    """
    placed_offsets = np.empty(0)  # Of the last rows placed, as if no gap lay between them and us.
    for rows, ready in _with_rows_ahead(blocks):
        # The last row that was placed comes first again, to join the offsets of two blocks.
        start = min(len(placed_offsets), 1)
        offsets = gaps.offsets_of(rows.times, step)
        earlier = placed_offsets[:-1] - placed_offsets[-1:]
        missing = gaps.skipped_before(offsets, long_step / step) if long_step else None
        if missing is None:
            missing = gaps.missing_before(np.concatenate([earlier, offsets]))[len(earlier) :]
            missing[0] = 0
        offsets -= np.cumsum(missing)
        if np.count_nonzero(missing) > FEW_GAPS + MAX_GAP_SHARE * len(rows):
            problem = "is one of many uneven steps in times that were even. Split the file there"
            raise refusal(rows.lines[missing.nonzero()[0][0]], problem)
        if np.ptp(offsets) > 1:
            if (row := _other_pace_from(offsets)) is not None:
                raise refusal(rows.lines[row], OTHER_RATE)
            if on_wander and evidence.wanders(offsets):
                on_wander(rows.lines[0])
        yield from with_gaps(rows.values[start:ready], missing[start:ready])
        placed_offsets = offsets[:ready][-_WAITING_ROWS:]


def _with_rows_ahead(blocks: Iterable[Rows]) -> Iterator[tuple[Rows, int]]:
    """Yield rows and how many of them are ready. The last ready one starts the next lot."""
    held = None
    for block in blocks:
        if held and len(held) > 2 * _WAITING_ROWS:
            ready = len(held) - _WAITING_ROWS
            yield held, ready
            held = held[ready - 1 :]
        held = held.followed_by(block) if held else block
    if held:
        yield held, len(held)


def _other_pace_from(offsets: FloatArray) -> int | None:
    """Return the row from which the offsets rise or fall faster than delays can explain."""
    punctual = gaps.punctual_rows(offsets)
    places = np.searchsorted(punctual, np.arange(0, len(offsets), _PACE_ROWS))
    marks = np.unique(np.append(punctual[places], len(offsets) - 1))
    # Rows that come too fast from the very start have no punctual one among them.
    if marks[0] > _PACE_ROWS and np.all(np.diff(offsets[: marks[0]]) > -0.6):
        return 0
    slack = 2 * gaps.lateness(offsets).max() + 1
    is_off = np.abs(np.diff(offsets[marks])) > gaps.PACE_TOLERANCE * np.diff(marks) + slack
    return int(marks[is_off.argmax()]) if is_off.any() else None


def resampled(blocks: Iterable[Rows], step: float, longest_step: float) -> Pieces:
    """Interpolate the signal at every `step` from its first row. Longer steps are gaps."""
    held, origin, done = None, 0.0, 0
    for block in blocks:
        if held is None:
            held, origin = block[:0], block.times[0]
        held = held.followed_by(block)
        held = held[np.diff(held.times, prepend=-np.inf) > 0]
        ready = max(len(held) - _SPLINE_ROWS, done)
        yield from _between((held.times - origin) / step, held, done, ready, longest_step / step)
        dropped = max(ready - _SPLINE_ROWS, 0)
        held, done = held[dropped:], ready - dropped
    if held:
        places = (held.times - origin) / step
        yield from _between(places, held, done, len(held) - 1, longest_step / step)


def _between(places: FloatArray, rows: Rows, first: int, last: int, longest: float) -> Pieces:
    """Yield the samples from row `first` up to row `last`. `places` are the times, in samples."""
    # Imported here, as few files need it and it takes a while.
    from scipy.interpolate import Akima1DInterpolator

    known = np.isfinite(rows.values) & (np.diff(places, prepend=-np.inf) > 0)
    edges = np.ceil(places[first : last + 1])
    counts = np.diff(edges)
    is_bridged = np.diff(places[first : last + 1]) <= longest
    is_bridged &= known[first:last] & known[first + 1 : last + 1]
    if not is_bridged.any():
        yield float(counts.sum())
        return
    spline = Akima1DInterpolator(places[known], rows.values[known], method="makima")
    changes = np.flatnonzero(np.diff(is_bridged)) + 1
    for start, stop in pairwise([0, *changes, len(counts)]):
        if is_bridged[start]:
            yield spline(np.arange(edges[start], edges[stop]))
        else:
            yield float(edges[stop] - edges[start])
