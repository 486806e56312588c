"""Which of four kinds a column of times is. Each kind may also have gaps.

===========  ==================================================  ==============================
Kind         The times                                           What is trusted
===========  ==================================================  ==============================
``EVEN``     keep one step, to within their rounding             each time
``JITTER``   scatter around an even pace                         the pace, and lasting jumps
``BURSTS``   tell when packets of rows arrived                   the pace, and lasting jumps
``UNEVEN``   tell when each sample was taken, at varying steps   each time; the rows are resampled
===========  ==================================================  ==============================
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.records.stream import MAX_RATE_HZ
from rhythmlab.records.timing import evidence, gaps
from rhythmlab.records.timing.pace import (
    Pace,
    Ticks,
    are_pauses_frequent,
    fitted_pace,
    resolution,
    rough_step,
    ticks_of,
)

MAX_GAP_SHARE = 0.05
FEW_GAPS = 10
BACKWARD = (
    "is earlier than the time before it. Sort the rows, or split the file there. If they are one "
    "recording in its true order, remove this column and give --rate"
)
OTHER_RATE = "starts a stretch with another sampling rate than the rest. Split the file there"
_STRETCH_ROWS = 256  # About the time between two beats.
# These five are in samples.
_HARMLESS_WANDER = 0.3
_HARMLESS_JITTER = 0.1
_SHORT_GAP = 4
_HARMLESS_BACK = 0.9  # Two rows that have changed places go back by 1.
_FURTHEST_BACK = 128

_FEWEST_BACK = 3  # Fewer steps back are a clock that was set, or two recordings.
_BURST_ROWS = 8


class Kind(Enum):
    EVEN = auto()
    JITTER = auto()
    BURSTS = auto()
    UNEVEN = auto()


class BadTime(Exception):
    """The time in a 0-based `row` has a `problem` that no kind explains."""

    def __init__(self, row: int | np.integer, problem: str) -> None:
        super().__init__(row, problem)
        self.row, self.problem = int(row), problem


@dataclass(frozen=True)
class Timing:
    """What the first rows show of a time column. All is in the unit of the times.

    Attributes
    ----------
    pace
        Of uneven times, the step to resample at. Its error then reaches to the mean step.
    long_step
        The step that nine in ten stay under, if single steps can be trusted to show a gap.
    furthest_back
        How far jitter may set a time before the one above it.
    """

    kind: Kind
    pace: Pace
    long_step: float | None = None
    furthest_back: float = 0.0


def timing_of(times: FloatArray, values: FloatArray, unit_s: float | None) -> Timing:
    """Judge the `times` of a signal's `values`, of which NaN are missing."""
    steps = np.diff(times)
    is_backward = bool((steps < 0).any())
    if is_backward and not _is_jitter_backward(times, values):
        raise BadTime((steps < 0).argmax() + 1, BACKWARD)
    if np.count_nonzero(steps) < 2:
        raise BadTime(len(steps), "is the last of too few times to give a rate")
    unit_s = unit_s or _likely_unit_s(steps)
    if not is_backward and (steady := _steady_timing(steps, unit_s)):
        return steady

    step = rough_step(steps, unit_s)
    if step <= 0:
        raise BadTime((steps < 0).argmax() + 1, BACKWARD)
    is_mostly_bunched = bool(np.mean(steps < step / 3) > 0.4)  # Bursts of two have a half.
    has_bursts = is_mostly_bunched or _has_bursts(steps, step)
    if not has_bursts:
        _refuse_two_rates(steps)
    if not is_backward and not is_mostly_bunched:
        are_true = evidence.signal_follows(times, values, step, is_unlikely=has_bursts)
        # Coarse rounding looks like jitter to the signal, even in times that are true.
        if are_true is False and resolution(steps) > step / 8:
            are_true = None
        if are_true or (are_true is None and not has_bursts and _wander(times, step)):
            return _uneven_timing(steps)
    kind = Kind.BURSTS if has_bursts else Kind.JITTER
    furthest_back = _FURTHEST_BACK * step if is_backward else _HARMLESS_BACK * step
    return Timing(kind, fitted_pace(times, step), furthest_back=furthest_back)


def _has_bursts(steps: FloatArray, step: float) -> bool:
    """Tell whether rows come at once after a stall, or hurry between pauses all along."""
    bunched = np.convolve(steps < step / 3, np.ones(_BURST_ROWS), "same")
    pauses = steps[steps > _SHORT_GAP * step]
    is_hurried = len(pauses) >= FEW_GAPS and np.median(pauses) * len(pauses) > step * len(steps) / 4
    return bool(bunched.max() == _BURST_ROWS or (is_hurried and np.median(steps) < 0.8 * step))


def _is_jitter_backward(times: FloatArray, values: FloatArray) -> bool:
    """Tell jitter from rows that are repeated or out of order, which sorting makes smoother."""
    steps, known = np.diff(times), np.isfinite(values)
    if -steps.min() < _HARMLESS_BACK * np.median(steps):
        return True
    if np.sum(steps < 0) < _FEWEST_BACK or times[-1] <= times[0]:
        return False
    as_sorted = values[known][np.argsort(times[known], kind="stable")]
    return bool(np.sum(np.diff(as_sorted) ** 2) > np.sum(np.diff(values[known]) ** 2))


def _likely_unit_s(steps: FloatArray) -> float:
    """Guess a unit, only to tell what lasts a moment from what lasts a second."""
    mean = np.minimum(steps, np.sort(steps)[-min(FEW_GAPS, len(steps))]).mean()
    return next((unit for unit in (1e-9, 1e-6, 1e-3) if mean * unit >= 1 / MAX_RATE_HZ), 1.0)


def _steady_timing(steps: FloatArray, unit_s: float) -> Timing | None:
    """Return the timing if each step can be taken at its word, and the long ones as gaps."""
    ticks, rounding = ticks_of(steps), resolution(steps)
    excess, rounding_samples = ticks.excess, rounding / ticks.step
    offsets = np.cumsum(excess - np.where(ticks.is_gap, np.round(excess), 0))
    apart = int(np.clip(_STRETCH_ROWS / ticks.rows.mean(), 1, max(len(offsets) // 4, 1)))
    wander = np.std(offsets[apart:] - offsets[:-apart]) if len(offsets) > 1 else 0.0
    # Two rounded times differ from the true ones by 0.41 of the rounding, as a standard deviation.
    if wander > max(_HARMLESS_WANDER, min(rounding_samples / 2, 1)):
        return None
    if not _are_gaps(ticks, unit_s):
        return None
    jitter = np.ptp(np.quantile(excess[~ticks.is_gap], [0.01, 0.99]))
    if np.median(ticks.rows) > 1 and np.median(ticks.advances) > 1.5 * rounding:
        return Timing(Kind.BURSTS, ticks.pace)
    is_even = jitter <= _HARMLESS_JITTER + rounding_samples
    long_step = float(np.quantile(steps, 0.9, method="lower")) if steps.all() else None
    return Timing(Kind.EVEN if is_even else Kind.JITTER, ticks.pace, long_step)


def _are_gaps(ticks: Ticks, unit_s: float) -> bool:
    """Tell lost samples from the pauses between bursts, and from samples that were taken late."""
    lost = ticks.excess[ticks.is_gap]
    if not len(lost):
        return True
    if len(lost) > FEW_GAPS + MAX_GAP_SHARE * len(ticks.rows):
        return False
    blur = np.ptp(ticks.excess[~ticks.is_gap]) / 2
    are_whole = np.median(np.abs(lost - np.round(lost))) <= _HARMLESS_JITTER + blur
    if len(lost) >= FEW_GAPS and np.median(lost) < _SHORT_GAP and not are_whole:
        return False
    if not are_pauses_frequent(ticks.advances, ticks.is_gap, unit_s):
        return True
    # Rows that a serial line paces within a burst look steady too, but leave much time over.
    lost_share = np.median(lost) * len(lost) / ticks.rows.sum()
    are_likely = len(lost) < FEW_GAPS or (are_whole and blur < _HARMLESS_WANDER)
    return bool(lost_share < (1.0 if are_likely else 0.15))


def _refuse_two_rates(steps: FloatArray) -> None:
    """Exact times at one rate and then at another are two recordings, and no uneven one."""
    stretches = steps[: len(steps) // _STRETCH_ROWS * _STRETCH_ROWS].reshape(-1, _STRETCH_ROWS)
    paces = stretches.mean(axis=1)
    exact = np.flatnonzero(np.ptp(stretches, axis=1) < 1e-3 * paces)
    differs = np.abs(paces[exact] / paces[exact[:1]] - 1) > gaps.PACE_TOLERANCE
    if differs.any() and 2 * len(exact) > len(paces):
        raise BadTime(exact[differs.argmax()] * _STRETCH_ROWS, OTHER_RATE)


def _wander(times: FloatArray, step: float) -> bool:
    """Tell whether the times stray from an even pace, apart from their long gaps."""
    offsets = gaps.offsets_of(times, step)
    missing = gaps.missing_before(offsets)
    return evidence.wanders(offsets - np.cumsum(np.where(missing < _SHORT_GAP, 0, missing)))


def _uneven_timing(steps: FloatArray) -> Timing:
    long_step = float(np.quantile(steps, 0.9))
    mean = steps[steps <= 3 * long_step].mean()
    # At the usual step, resampling loses no detail.
    step = float(np.clip(np.median(steps), mean / 2, mean))
    return Timing(Kind.UNEVEN, Pace(step, float(mean / step - 1)), long_step)
