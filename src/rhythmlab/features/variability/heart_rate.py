"""Heart-rate variability, as PhysioNet's HRV toolkit (``get_hrv``) computes it."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.features.variability.bands import BandPowers, band_powers
from rhythmlab.features.variability.beats import Beats
from rhythmlab.features.variability.names import BLOCK_S, HRV_METRICS, MIN_SPANS_S

PLAUSIBLE_S = (0.4, 2.0)
NEIGHBOURS = 20
TOLERANCE = 0.2


@dataclass(frozen=True)
class Intervals:
    """Consecutive RR intervals: when each ends, how long it is, and whether it is NN."""

    end_s: FloatArray
    length_s: FloatArray
    nn: BoolArray


def rr_intervals(beats: Beats, unbroken: BoolArray | None = None) -> Intervals:
    """An interval is NN if both its beats are normal and the signal between them is `unbroken`."""
    nn = beats.normal[:-1] & beats.normal[1:]
    return Intervals(
        beats.samples[1:] / beats.rate_hz,
        np.diff(beats.samples) / beats.rate_hz,
        nn if unbroken is None else nn & unbroken,
    )


def without_outliers(intervals: Intervals) -> Intervals:
    """Apply the toolkit's filter, ``-f "0.2 20 -x 0.4 2.0"``.

    An NN interval is dropped if it is implausible, or far from the mean of the plausible ones on
    both sides. The next one stops being NN too, and both ends, which lack neighbours, are cut off.
    """
    length_s = intervals.length_s
    plausible = (length_s >= PLAUSIBLE_S[0]) & (length_s <= PLAUSIBLE_S[1])
    pool = np.flatnonzero(intervals.nn & plausible)
    passed = np.zeros(len(length_s), dtype=bool)
    if len(pool) > 2 * NEIGHBOURS:
        weights = np.r_[np.ones(NEIGHBOURS), 0, np.ones(NEIGHBOURS)] / (2 * NEIGHBOURS)
        local_s = np.convolve(length_s[pool], weights, "valid")
        judged = pool[NEIGHBOURS:-NEIGHBOURS]
        passed[judged] = np.abs(length_s[judged] - local_s) <= TOLERANCE * local_s
    inner = slice(NEIGHBOURS + 1, -NEIGHBOURS)
    passed[: inner.start] = False  # The toolkit loses one more at the start than it needs to.
    dropped = intervals.nn & ~passed
    passed[1:] &= ~dropped[:-1]
    return Intervals(intervals.end_s[inner], length_s[inner], passed[inner])


def heart_rate_variability(intervals: Intervals) -> dict[str, float]:
    """Return `HRV_METRICS`. Those that the intervals are too few or too short for are NaN."""
    return time_domain(intervals) | frequency_domain(intervals).powers


def frequency_domain(intervals: Intervals) -> BandPowers:
    times_s, nn_s = intervals.end_s[intervals.nn], intervals.length_s[intervals.nn]
    return band_powers(times_s, nn_s, nn_s, ("TOTPOWER", "ULF", "VLF", "LF", "HF"))


def time_domain(intervals: Intervals) -> dict[str, float]:
    """Return `HRV_METRICS`, with NaN for those of the spectrum."""
    found = dict.fromkeys(HRV_METRICS, np.nan)
    times_s, nn_s = intervals.end_s[intervals.nn], intervals.length_s[intervals.nn]
    if len(intervals.nn):
        found["NN/RR"] = intervals.nn.mean()
    if len(nn_s):
        found["AVNN"] = nn_s.mean()
    if len(nn_s) > 1:
        found["SDNN"] = nn_s.std(ddof=1)
        found |= _over_blocks(times_s, nn_s)
    if len(steps_s := successive_differences(intervals)):
        found["rMSSD"] = np.sqrt(np.mean(steps_s**2))
        found["pNN50"] = percent_over(steps_s, 0.050)
    return {name: float(value) for name, value in found.items()}


def successive_differences(intervals: Intervals) -> FloatArray:
    """Return the differences in seconds between NN intervals that share a beat."""
    return np.diff(intervals.length_s)[intervals.nn[:-1] & intervals.nn[1:]]


def percent_over(steps_s: FloatArray, limit_s: float) -> float:
    # A difference of exactly the limit is common at 200 Hz or 1 kHz; rounding must not count it.
    return 100 * float(np.mean(np.abs(steps_s) > limit_s + 1e-9))


def _over_blocks(times_s: FloatArray, nn_s: FloatArray) -> dict[str, float]:
    """Return SDANN and SDNNIDX, once the second block is at least half full."""
    block = (times_s - times_s[0]) // BLOCK_S
    blocks = [one for one in np.split(nn_s, np.flatnonzero(np.diff(block)) + 1) if len(one) > 1]
    if len(blocks) < 2 or times_s[-1] - times_s[0] < MIN_SPANS_S["SDANN"]:
        return {}
    return {
        "SDANN": float(np.std([one.mean() for one in blocks], ddof=1)),
        "SDNNIDX": float(np.mean([one.std(ddof=1) for one in blocks])),
    }
