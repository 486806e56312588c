"""The band-pass filter of Jekova and Krasteva 2004, behind the Count features."""

import math

import numpy as np
from scipy import signal

from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.filters import zero_phase
from rhythmlab.dsp.framing import frames
from rhythmlab.features.blocks import blocks
from rhythmlab.features.flat import is_flat
from rhythmlab.features.windows import Windows


def resonator(rate_hz: float) -> tuple[FloatArray, FloatArray]:
    """Return (b, a) with the peak and bandwidth that the published filter has at 250 Hz.

    There it is 8y[i] = 14y[i−1] − 7y[i−2] + (x[i] − x[i−2])/2: 5.3 Hz wide, about 14.6 Hz.
    """
    peak_hz = 250 * math.acos(14 / 15) / (2 * math.pi)
    bandwidth_hz = 250 * math.atan(1 / 15) / math.pi
    return signal.iirpeak(peak_hz, peak_hz / bandwidth_hz, fs=rate_hz)


def resonance(windows: Windows) -> FloatArray:
    """Return the rectified output as (windows, seconds, samples); zeros in flat windows.

    The filter runs forward and backward over the whole record.
    """
    rectified = np.abs(zero_phase(*resonator(windows.rate_hz), windows.signal))
    rows = frames(rectified, windows.rate_hz, windows.window_s, windows.hop_s)
    return blocks(np.where(windows.shared(is_flat)[:, None], 0.0, rows), windows.rate_hz, 1)
