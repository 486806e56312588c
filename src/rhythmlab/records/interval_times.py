"""What a column of times beside a list of RR intervals shows: lost beats, or no beats at all."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.units import SECONDS_PER

_DAY_S = 86_400
# A lost beat takes at least the shortest possible interval. Under a clock that jitters, only a lag
# longer than any interval shows one.
_SHORTEST_LAG_S, _SURE_LAG_S = 0.2, 3.0
# How far a logger's clock may run from the sensor's, with room for intervals in 1/1024 s.
_DRIFT = 0.03


@dataclass(frozen=True)
class TimeStamps:
    """A time for each interval. `unit_s` is None where the file states no unit."""

    name: str
    values: FloatArray
    unit_s: float | None = None
    may_count_rows: bool = False


@dataclass(frozen=True)
class Pauses:
    """Which intervals do not follow on from the one before, and the seconds lost before each."""

    follows_break: BoolArray
    lost_s: FloatArray
    warnings: list[str]


def counts_rows(stamps: TimeStamps) -> bool:
    return _numbers_rows(stamps) and bool(np.all(np.diff(stamps.values) == 1))


def _numbers_rows(stamps: TimeStamps) -> bool:
    is_whole = stamps.may_count_rows and not np.any(stamps.values % 1)
    return is_whole and len(stamps.values) > 1 and np.median(np.diff(stamps.values)) == 1


def pauses_in(stamps: TimeStamps, lengths_s: FloatArray, source: Path) -> Pauses | None:
    """Set the times against the intervals. None if they do not tell when the beats were."""
    steps = np.diff(stamps.values)
    if len(steps) < 2 or not np.isfinite(steps).all() or np.mean(steps < 0) > 0.1:
        return None
    if _numbers_rows(stamps):
        return None
    unit_s = stamps.unit_s or _unit_s(steps, lengths_s)
    _refuse_resampled(stamps, steps * (unit_s or 1.0), lengths_s, source)
    if unit_s is None:
        return None
    steps_s = steps * unit_s
    steps_s[(steps_s < -_DAY_S / 2) & (steps_s > -_DAY_S)] += _DAY_S  # Midnight.
    # A time may be that of the interval's end, or of its start.
    lags_s = min(steps_s - lengths_s[1:], steps_s - lengths_s[:-1], key=_typical_size)
    restarts = steps_s < -_SURE_LAG_S
    lost = lags_s > _least_lag_s(lags_s[~restarts], steps_s[~restarts])
    unbroken = ~(lost | restarts)
    if not unbroken.any():
        return None
    warnings = []
    if lost.any():
        warnings.append(
            f"{source}: its times skip {lags_s[lost].sum():,.0f} s in all. The interval after each "
            "pause does not count as NN."
        )
    if restarts.any():
        warnings.append(
            f"{source}: its times go back {restarts.sum():,} time(s), as if recordings were "
            "joined. The interval after each joint does not count as NN."
        )
    timed_s, summed_s = steps_s[unbroken].sum(), (steps_s - lags_s)[unbroken].sum()
    if abs(timed_s - summed_s) > _SURE_LAG_S + _DRIFT * summed_s:
        warnings.append(
            f"{source}: intervals that add up to {summed_s:,.0f} s take {timed_s:,.0f} s by column "
            f"{stamps.name}. Beats are lost or repeated where its times are too coarse to show it, "
            "so rMSSD, pNN50 and the powers may be wrong."
        )
    return Pauses(np.r_[False, ~unbroken], np.r_[0, np.where(lost, lags_s, 0)], warnings)


def _typical_size(values: FloatArray) -> float:
    """The lower quartile, which holds even if most intervals follow a pause."""
    return float(np.quantile(np.abs(values), 0.25))


def _unit_s(steps: FloatArray, lengths_s: FloatArray) -> float | None:
    """Find the unit in which the times keep pace with the intervals."""
    ordinary = steps[(steps >= 0) & (steps <= np.quantile(steps, 0.9))]
    if not ordinary.any():
        return None
    paces = [ordinary.mean(), np.quantile(ordinary, 0.25)]
    for unit_s in SECONDS_PER.values():
        if any(abs(pace * unit_s / np.median(lengths_s) - 1) < 0.3 for pace in paces):
            return _proportional_unit_s(steps, lengths_s) or unit_s
    return _proportional_unit_s(steps, lengths_s)


def _proportional_unit_s(steps: FloatArray, lengths_s: FloatArray) -> float | None:
    """Sample numbers, at whatever rate, rise in proportion to the intervals."""
    rising = steps > 0
    for paired_s in (lengths_s[1:], lengths_s[:-1]):
        units_s = paired_s[rising] / steps[rising]
        unit_s = float(np.median(units_s))
        errors_s = np.abs(steps[rising] * unit_s - paired_s[rising])
        # Far closer than the intervals are to each other, which even steps would be too.
        if np.median(errors_s) < 0.1 * np.median(np.abs(paired_s - np.median(paired_s))):
            return unit_s
    return None


def _least_lag_s(lags_s: FloatArray, steps_s: FloatArray) -> float:
    """Return the least lag that is a lost beat, and not the clock's jitter or rounding."""
    if not np.any(steps_s % 1):
        return _SURE_LAG_S
    # No lost beat makes a time early, so the early ones show the jitter.
    jitter_s = max(-float(np.quantile(lags_s, 0.01)), 0)
    least_s = float(np.clip(2 * jitter_s, _SHORTEST_LAG_S, _SURE_LAG_S))
    # Where packets arrive at a fixed pace, many small leads make up for each lag of a packet.
    small_s, doubtful_s = (
        lags_s[lags_s <= least_s],
        lags_s[(lags_s > least_s) & (lags_s <= _SURE_LAG_S)],
    )
    is_made_up = -small_s.sum() > doubtful_s.sum() / 2 and _typical_size(lags_s) > 0.005
    return _SURE_LAG_S if is_made_up else least_s


def _refuse_resampled(
    stamps: TimeStamps, steps_s: FloatArray, lengths_s: FloatArray, source: Path
) -> None:
    """The times of beats follow the intervals to within a step, however they are rounded."""
    step_s = np.median(steps_s)
    even = np.abs(steps_s - step_s) <= 0.05 * step_s
    if step_s <= 0 or even.mean() < 0.9:
        return
    ordinary = np.abs(steps_s) <= 2.5 * step_s
    behind_s = np.cumsum((steps_s - lengths_s[1:])[ordinary])
    is_rigid = np.ptp(steps_s[even]) < 0.25 * np.std(lengths_s) or not np.ptp(steps_s[even])
    if is_rigid and np.ptp(behind_s) > 1.5 * step_s + 0.01 * len(behind_s) * step_s * (
        not even.all()
    ):
        raise InputError(
            f"{source}: column {stamps.name} rises evenly, and not by the intervals, so this is a "
            "resampled series and no list of beats. HRV needs one row for each beat: export the "
            "intervals as they were measured. If the column only numbers the rows, remove it."
        )
