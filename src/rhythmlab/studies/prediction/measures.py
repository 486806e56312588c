"""The built-in features of one window of intervals, as `FAMILIES` defines them."""

import numpy as np
from scipy import ndimage

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.features.variability.heart_rate import Intervals, frequency_domain, time_domain

# The beats have no labels. One is early if its interval is under this share of the usual one, and
# an interval is not NN if it is as far over.
EARLY_SHARE = 0.85
USUAL_BEATS = 21
# A paced rhythm has no variability, and a logarithm needs some. This is under any clock's tick.
_FLOOR_S = 0.001


def measures_of(intervals_s: FloatArray) -> dict[str, float]:
    ends_s = np.cumsum(intervals_s)
    to_end_s = ends_s[-1] - ends_s
    usual_s = usual_intervals(intervals_s)
    ratios = intervals_s / usual_s
    early = ratios < EARLY_SHARE
    nn = ~early & ~np.r_[False, early[:-1]] & (ratios < 1 / EARLY_SHARE)
    first_minute, last_minute = ends_s - intervals_s < 60, to_end_s < 60
    return {
        "Rate": 60 / intervals_s.mean(),
        **_variability(Intervals(ends_s, intervals_s, nn), usual_s),
        "Early": _log_count(early),
        "RecentEarly": _log_count(early & last_minute),
        "Couplets": _log_count(early[1:] & early[:-1]),
        "Shortest": np.log(np.sort(intervals_s)[:3].mean()),
        "Prematurity": ratios.min(),
        "RecentRate": 60 / intervals_s[to_end_s < 30].mean(),
        "RateTrend": np.log(
            np.median(intervals_s[first_minute]) / np.median(intervals_s[last_minute])
        ),
    }


def usual_intervals(intervals_s: FloatArray) -> FloatArray:
    """Take the running median of the means of pairs, in which a pause offsets its early beat."""
    pairs_s = (intervals_s + np.r_[intervals_s[1:], intervals_s[-2]]) / 2
    return ndimage.median_filter(pairs_s, USUAL_BEATS, mode="mirror")


def _log_count(marked: BoolArray) -> float:
    return float(np.log1p(marked.sum()))


def _variability(intervals: Intervals, usual_s: FloatArray) -> dict[str, float]:
    """Every window needs a value, so for the spectrum the other intervals are interpolated.

    The same series stands in for the rest if too few intervals are NN, as in bigeminy.
    """
    ends_s, nn = intervals.end_s, intervals.nn
    filled_s = np.interp(ends_s, ends_s[nn], intervals.length_s[nn]) if nn.any() else usual_s
    filled = Intervals(np.cumsum(filled_s), filled_s, np.ones(len(nn), dtype=bool))
    found = time_domain(intervals if (nn[1:] & nn[:-1]).sum() >= USUAL_BEATS else filled)
    powers = frequency_domain(filled).powers
    logs = {name: np.log(found[name] + _FLOOR_S) for name in ("SDNN", "rMSSD")}
    logs |= {name: np.log(powers[name] + _FLOOR_S**2) for name in ("TOTPOWER", "LF", "HF")}
    return {
        "AVNN": found["AVNN"],
        "pNN50": found["pNN50"],
        "LF/HF": logs["LF"] - logs["HF"],
        **logs,
    }
