"""Morphological variability (Syed et al. 2008): how fast the beats' shape changes."""

import numpy as np
import pandas as pd
from scipy import ndimage

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.dsp.dtw import dtw_cost
from rhythmlab.dsp.gaps import bridge_gaps
from rhythmlab.features.variability.bands import BandPowers, band_powers
from rhythmlab.features.variability.beats import Beats
from rhythmlab.records.recording import Recording

MEDIANS_S = (0.2, 0.6)
QRS_REACH_S = 0.1
# Anything longer is a pause or lost signal, not a beat, and warping it takes quadratic time.
LONGEST_BEAT_S = 3.0
SMOOTHING_BEATS = 8
_BLOCK = 1 << 20


def remove_baseline(millivolts: FloatArray, rate_hz: float) -> FloatArray:
    """Subtract the signal's running median over 200 ms, smoothed by another over 600 ms."""
    baseline = x = bridge_gaps(millivolts)
    for width_s in MEDIANS_S:
        width = 2 * round(width_s * rate_hz / 2) + 1
        baseline = ndimage.median_filter(baseline, width, mode="nearest")
    return x - baseline


def shape_distances(
    recording: Recording, beats: Beats, unbroken: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """Return times in seconds, and the smoothed DTW cost between the beats that meet at each.

    A beat runs from one QRS mark to the next. Amplitudes are in units of the mean R height, which
    is the largest absolute value near each mark.
    """
    marks, rate_hz = beats.samples, beats.rate_hz
    usable = unbroken & (np.diff(marks) <= LONGEST_BEAT_S * rate_hz)
    joints = np.flatnonzero(usable[:-1] & usable[1:]) + 1
    reach = round(QRS_REACH_S * rate_hz)
    margin = round((LONGEST_BEAT_S + sum(MEDIANS_S)) * rate_hz)
    costs, heights = [], []
    for block in np.unique(marks[joints] // _BLOCK):  # So that a day's signal is never copied.
        first, stop = max(block * _BLOCK - margin, 0), (block + 1) * _BLOCK + margin
        flat = remove_baseline(recording.millivolts[first:stop], rate_hz)
        for joint in joints[marks[joints] // _BLOCK == block]:
            before, at, after = (marks[joint - 1 : joint + 2] - first).tolist()
            costs.append(dtw_cost(flat[before:at], flat[at:after]))
            heights.append(np.abs(flat[max(at - reach, 0) : at + reach + 1]).max())
    if not any(heights):
        return np.empty(0), np.empty(0)
    smoothed = pd.Series(costs).rolling(SMOOTHING_BEATS, center=True, min_periods=1).median()
    return marks[joints] / rate_hz, smoothed.to_numpy() / np.mean(heights) ** 2


def morphological_variability(
    beats: Beats, times_s: FloatArray, distances: FloatArray
) -> BandPowers:
    """Return `MV_METRICS` of the shape distances at some of the `beats`."""
    beats_s = beats.samples / beats.rate_hz
    lengths_s = times_s - beats_s[np.searchsorted(beats_s, times_s) - 1]
    found = band_powers(times_s, lengths_s, distances, ("MV", "LF", "HF"))
    names = {"MV": "MV", "LF/HF": "MV-LF/HF"}
    return BandPowers(
        {name: found.powers[band] for band, name in names.items()},
        {name: found.missing[band] for band, name in names.items() if band in found.missing},
        {"MV": found.leaked["MV"]} if "MV" in found.leaked else {},
    )
