"""Every variability metric of one stretch."""

import numpy as np

from rhythmlab.arrays import BoolArray
from rhythmlab.features.variability.bands import BandPowers
from rhythmlab.features.variability.beats import Beats
from rhythmlab.features.variability.heart_rate import (
    Intervals,
    heart_rate_variability,
    rr_intervals,
    without_outliers,
)
from rhythmlab.features.variability.morphology import (
    morphological_variability,
    shape_distances,
)
from rhythmlab.features.variability.names import VARIABILITY_METRICS
from rhythmlab.records.recording import Recording

# A clipped R peak is a few invalid samples. A gap as long as a QRS complex may hide a beat.
LONGEST_GAP_S = 0.1


def variability(
    beats: Beats, recording: Recording | None, filter_outliers: bool = False
) -> dict[str, float]:
    """Return `VARIABILITY_METRICS`, NaN where missing. MV is missing without a recording."""
    unbroken = None if recording is None else unbroken_intervals(recording, beats)
    intervals = rr_intervals(beats, unbroken)
    found = interval_variability(without_outliers(intervals) if filter_outliers else intervals)
    if recording is not None and unbroken is not None:
        found |= shape_variability(recording, beats, unbroken).powers
    return found


def interval_variability(intervals: Intervals) -> dict[str, float]:
    """Return `VARIABILITY_METRICS`, with NaN for those that need the signal."""
    return dict.fromkeys(VARIABILITY_METRICS, np.nan) | heart_rate_variability(intervals)


def shape_variability(recording: Recording, beats: Beats, unbroken: BoolArray) -> BandPowers:
    return morphological_variability(beats, *shape_distances(recording, beats, unbroken))


def unbroken_intervals(recording: Recording, beats: Beats) -> BoolArray:
    """Tell for each RR interval whether its invalid samples come to `LONGEST_GAP_S` at most."""
    invalid = np.flatnonzero(~np.isfinite(recording.millivolts))
    return np.diff(np.searchsorted(invalid, beats.samples)) <= LONGEST_GAP_S * beats.rate_hz
