"""Morphological variability (Syed et al. 2008): how fast the beats' shape changes."""

import numpy as np
import pandas as pd
from scipy import ndimage

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.dsp.dtw import dtw_cost
from rhythmlab.dsp.filters import bridge_gaps
from rhythmlab.features.variability.beats import Beats
from rhythmlab.features.variability.heart_rate import band_powers
from rhythmlab.records.recording import Recording

MEDIANS_S = (0.2, 0.6)
QRS_REACH_S = 0.1
# Anything longer is a pause or lost signal, not a beat, and warping it takes quadratic time.
LONGEST_BEAT_S = 3.0
SMOOTHING_BEATS = 8
_BLOCK = 1 << 20


def remove_baseline(recording: Recording) -> FloatArray:
    """Subtract the signal's running median over 200 ms, smoothed by another over 600 ms."""
    x = bridge_gaps(recording.millivolts)
    widths = [2 * round(width_s * recording.rate_hz / 2) + 1 for width_s in MEDIANS_S]
    flat = np.empty_like(x)
    for start in range(0, len(x), _BLOCK):  # In blocks, so that a day needs one copy, not three.
        first = max(start - sum(widths), 0)
        baseline = x[first : start + _BLOCK + sum(widths)]
        for width in widths:
            baseline = ndimage.median_filter(baseline, width, mode="nearest")
        flat[start : start + _BLOCK] = (
            x[start : start + _BLOCK] - baseline[start - first :][:_BLOCK]
        )
    return flat


def shape_distances(
    flat_millivolts: FloatArray, beats: Beats, unbroken: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """Return times in seconds, and the smoothed DTW cost between the beats that meet at each.

    A beat runs from one QRS mark to the next. Amplitudes are in units of the mean R height, which
    is the largest absolute value near each mark.
    """
    marks = beats.samples.tolist()
    usable = unbroken & (np.diff(beats.samples) <= LONGEST_BEAT_S * beats.rate_hz)
    joints = np.flatnonzero(usable[:-1] & usable[1:]) + 1
    reach = round(QRS_REACH_S * beats.rate_hz)
    heights = [np.abs(flat_millivolts[max(at - reach, 0) : at + reach + 1]).max() for at in marks]
    if not len(joints) or not any(heights):
        return np.empty(0), np.empty(0)
    cut = np.split(flat_millivolts, marks)
    costs = pd.Series([dtw_cost(cut[i], cut[i + 1]) for i in joints]) / np.mean(heights) ** 2
    smoothed = costs.rolling(SMOOTHING_BEATS, center=True, min_periods=1).median()
    return beats.samples[joints] / beats.rate_hz, smoothed.to_numpy()


def morphological_variability(times_s: FloatArray, distances: FloatArray) -> dict[str, float]:
    """Return `MV_METRICS` of a series of shape distances; NaN where it is too short."""
    powers = band_powers(times_s, distances, ("MV", "LF", "HF"))
    return {"MV": powers["MV"], "MV-LF/HF": powers["LF/HF"]}
