"""Finding lost samples among rows that were sampled evenly, however late their times were noted.

A row's *offset* is its time less the time that its number gives, in samples. A delay raises the
offset only until the rows catch up. Lost samples raise it for good.
"""

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray

PACE_TOLERANCE = 0.05
"""Rows must come faster than usual by this share to be catching up."""
_HALF_A_SAMPLE = 0.51  # Just over, as a rounded time may slip by exactly a half.
# A rise must exceed the delays that were seen by these factors, as the next may be longer.
_MARGIN, _STEP_MARGIN = 1.5, 1.25
_CAUGHT_UP = 2.5  # Samples. Jitter and one gap that was sized wrongly by it stay under this.
_WINDOW_ROWS = 256
_WINDOW_BURSTS = 8
_RECENT_BURSTS = 9


def offsets_of(times: FloatArray, step: float) -> FloatArray:
    return (times - times[0]) / step - np.arange(len(times))


def burst_ends(offsets: FloatArray) -> IntArray:
    """Return the rows that half a step or more follows. With even times, that is every row."""
    return np.flatnonzero(np.diff(offsets) > -0.5)


def window_rows(offsets: FloatArray) -> int:
    """Return how many rows it takes to be nearly sure that one of them was not delayed."""
    burst_rows = len(offsets) / max(len(burst_ends(offsets)), 1)
    return max(_WINDOW_ROWS, round(_WINDOW_BURSTS * burst_rows))


def lateness(offsets: FloatArray) -> FloatArray:
    """Return how far each offset lies above the lowest that soon follows. Gaps add nothing."""
    window = window_rows(offsets)
    padded = np.pad(offsets, (0, -len(offsets) % window), "edge").reshape(-1, window)
    return offsets - _lowest_from(padded).ravel()[: len(offsets)]


def punctual_rows(offsets: FloatArray) -> IntArray:
    """Return the rows that no later row shows to have been delayed."""
    tilted = offsets + PACE_TOLERANCE * np.arange(len(offsets))
    return np.flatnonzero(tilted <= _lowest_from(tilted))


def skipped_before(offsets: FloatArray, long_step: float) -> FloatArray | None:
    """Like `missing_before`, for a steady clock, whose single steps show even one lost sample.

    `long_step` is the longest usual step, in samples. None means that rows catch up after a pause.
    """
    rises = np.diff(offsets, prepend=offsets[0])
    missing = np.where(rises > max(long_step, 1) - 0.5, np.round(rises), 0)
    if missing.any() and lateness(offsets - np.cumsum(missing)).max() > _CAUGHT_UP:
        return None
    return missing


def missing_before(offsets: FloatArray) -> FloatArray:
    """Return how many samples were lost just before each row."""
    missing = np.zeros(len(offsets))
    ends = burst_ends(offsets)
    if np.ptp(offsets) < _HALF_A_SAMPLE or not len(ends):
        return missing
    delays = _MARGIN * lateness(offsets)[ends]
    rises = np.diff(offsets)
    # What jitter takes off in one step, it can add in one too. And a burst that is shorter than
    # usual ends early, by up to the time that it takes to write one.
    writing = np.delete(rises + 1, ends).clip(0).sum() / len(ends)
    least = max(_STEP_MARGIN * -rises.min(), _STEP_MARGIN * writing, _HALF_A_SAMPLE)
    usual_delay, longest_delay = np.maximum(np.quantile(delays, [0.75, 1]), least)
    window = window_rows(offsets)
    candidates = _candidates(offsets, ends, usual_delay)
    stops = [row for row, _ in candidates[1:]] + [len(offsets)]
    remaining, lost = offsets.copy(), 0.0
    for (row, punctual), stop in zip(candidates, stops, strict=False):
        before = remaining[max(row - window, 0) : row].min()
        rise = offsets[punctual : min(punctual + window, stop)].min() - lost - before
        # A few rows may all be late, so the rise must then be more than any delay.
        if rise > (usual_delay if stop - row > window / 2 else longest_delay):
            missing[row] = np.round(rise)
            lost += missing[row]
        remaining[row:stop] -= lost
    return missing


def _candidates(offsets: FloatArray, ends: IntArray, delay: float) -> list[tuple[int, int]]:
    """Return each row after a long step that is not caught up, with the next punctual row."""
    rises, punctual = np.diff(offsets), punctual_rows(offsets)
    usual, excess = np.median(rises[ends]), max(delay / 2, _HALF_A_SAMPLE)
    found = []
    for place in np.flatnonzero(np.diff(offsets[punctual]) > delay):
        start, stop = punctual[place : place + 2]
        longest = start + rises[start:stop].argmax()
        if rises[longest] <= usual + excess:
            continue
        # Times that lose digits as they grow have longer steps than those before.
        recent = ends[: np.searchsorted(ends, longest)][-_RECENT_BURSTS:]
        if len(recent) < _RECENT_BURSTS or rises[longest] > np.median(rises[recent]) + excess:
            found.append((int(longest) + 1, int(stop)))
    return found


def _lowest_from(values: FloatArray) -> FloatArray:
    """Return the least of each value and those after it, along the last axis."""
    return np.minimum.accumulate(values[..., ::-1], axis=-1)[..., ::-1]
