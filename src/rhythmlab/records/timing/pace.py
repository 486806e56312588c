"""Measuring the step between samples from their times."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.records.timing import gaps

_SHORTEST_RUN_S = 1.0
"""Between bursts, rows come within a moment. Between gaps, they go on for longer than this."""
_FEWEST_BURSTS = 3
_SPAN_ROWS, _SPAN_BURSTS = 64, 4
_PARTS = 16
_STANDARD_ERRORS = 4
_FLOAT_ERROR = 1e-9


@dataclass(frozen=True)
class Pace:
    """The `step` between samples, in the unit of the times, and its relative `error`."""

    step: float
    error: float


@dataclass(frozen=True, eq=False)
class Ticks:
    """The times as a steady clock would be read: each advance by itself, long ones as gaps.

    Attributes
    ----------
    advances, rows
        How far the time moves on at each change, and how many rows bore the time before it.
    """

    advances: FloatArray
    rows: IntArray
    is_gap: BoolArray

    @property
    def step(self) -> float:
        return float(self.advances[~self.is_gap].sum() / self.rows[~self.is_gap].sum())

    @property
    def excess(self) -> FloatArray:
        """What each advance has beyond its rows, in samples."""
        return self.advances / self.step - self.rows

    @property
    def pace(self) -> Pace:
        # Each unbroken run of rows is off by up to the rounding or jitter of the times at its ends.
        blur = np.ptp(self.excess[~self.is_gap]) * (1 + self.is_gap.sum())
        return Pace(self.step, 2 * blur / self.rows[~self.is_gap].sum() + _FLOAT_ERROR)


def ticks_of(steps: FloatArray) -> Ticks:
    """Read steps that never go backward, and of which at least two go forward."""
    changes = np.flatnonzero(steps)
    advances, rows = steps[changes[1:]], np.diff(changes)
    longest = np.quantile(advances, 0.9, method="lower")
    usual = advances <= 1.001 * longest
    step = advances[usual].sum() / rows[usual].sum()
    allowed = np.maximum(longest, np.where(rows > 1, 2 * rows, 1) * step)
    return Ticks(advances, rows, advances > allowed + step / 2)


def resolution(steps: FloatArray) -> float:
    """Return the power of ten that the times are rounded to, or 0 if that is too fine to matter."""
    forward = steps[steps > 0]
    coarsest = np.floor(np.log10(1.01 * forward.min()))
    for unit in 10 ** (coarsest - np.arange(3)):
        if np.abs(forward / unit - np.round(forward / unit)).max() < 0.01:
            return float(unit)
    return 0.0


def are_pauses_frequent(steps: FloatArray, is_pause: BoolArray, unit_s: float) -> bool:
    """Tell whether long steps come too soon after each other to be interruptions of a recording."""
    count = is_pause.sum()
    return bool(
        count >= _FEWEST_BURSTS and steps[~is_pause].sum() * unit_s < count * _SHORTEST_RUN_S
    )


def rough_step(steps: FloatArray, unit_s: float) -> float:
    """Return the step to within a few percent, whatever bursts and gaps the times have."""
    for _ in range(5):  # Each round leaves out gaps that the longer ones had hidden.
        is_pause = steps > 1.5 * steps.mean()
        if are_pauses_frequent(steps, is_pause, unit_s):
            # From one pause to a later one lie whole bursts.
            return _median_pace(steps, np.flatnonzero(is_pause))
        if not is_pause.any() or steps[~is_pause].sum() <= 0:
            break
        steps = steps[~is_pause]
    return _median_pace(steps, np.arange(len(steps))) if len(steps) > 1 else float(steps[0])


def _median_pace(steps: FloatArray, rows: IntArray) -> float:
    """Return the median pace between some `rows`, in spans so short that most have no gap."""
    apart = min(max(_SPAN_ROWS * len(rows) // len(steps), _SPAN_BURSTS), len(rows) // 2)
    times = np.cumsum(steps)[rows]
    return float(np.median((times[apart:] - times[:-apart]) / (rows[apart:] - rows[:-apart])))


def fitted_pace(times: FloatArray, step: float) -> Pace:
    """Refine a rough `step`: fit parallel lines to the least delayed rows between the gaps."""
    error = gaps.PACE_TOLERANCE
    for _ in range(3):  # A better step finds the gaps better.
        offsets = gaps.offsets_of(times, step)
        ends = gaps.burst_ends(offsets)
        runs = np.cumsum(gaps.missing_before(offsets) > 0, dtype=np.int64)[ends]
        kept = np.ones(len(ends), bool)
        for _ in range(3):
            rows, heights = (_centred(values, runs, kept) for values in (ends, offsets[ends]))
            spread = np.sum(rows[kept] ** 2)
            if not spread:
                return Pace(step, error)
            slope = np.sum(rows[kept] * heights[kept]) / spread
            delays = heights - slope * rows
            # Neighbours may share a delay, so the slope's error is judged from parts of the file.
            parts = np.array_split(np.where(kept, rows * delays, 0), _PARTS)
            uncertainty = np.linalg.norm([part.sum() for part in parts]) / spread
            low, high = np.quantile(delays, [0.25, 0.75])
            kept = np.abs(delays - (low + high) / 2) <= 1.5 * (high - low) + _FLOAT_ERROR
        step *= 1 + np.clip(slope, -0.5, 0.5)
        error = _STANDARD_ERRORS * uncertainty + _FLOAT_ERROR
    return Pace(float(step), float(error))


def _centred(values: np.ndarray, runs: IntArray, kept: BoolArray) -> FloatArray:
    """Subtract from each value the mean of the `kept` ones in its run."""
    counts = np.maximum(np.bincount(runs, kept), 1)
    return values - (np.bincount(runs, values * kept) / counts)[runs]
