"""Six published measures of fibrillation, as the detector's weights know them.

The study has features of the same names. These are kept apart on purpose: a researcher is invited
to edit those, and a trained model must not change when they do. Each takes a row per window,
and its numbers are those of the paper that it names.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.windows.conditioning import RATE_HZ, WIDTH

_SECOND = round(RATE_HZ)
# The window has a root mean square of 1, unless it is flat and holds only rounding.
_FLAT_RANGE = 1e-6
_PADDED = 2048
_HZ = fft.rfftfreq(_PADDED, 1 / RATE_HZ)
_HAMMING = np.hamming(WIDTH)
# Band edges are multiples of a bin's frequency, so rounding must not decide whether a bin is in.
_EDGE_HZ = 1e-9


def classic_measures(filtered: FloatArray) -> dict[str, FloatArray]:
    x = filtered * (np.ptp(filtered, axis=1, keepdims=True) >= _FLAT_RANGE)
    size, transform = np.abs(x), fft.rfft(x * _HAMMING, _PADDED, axis=1)
    peak_hz, _ = _peak(transform.real**2 + transform.imag**2, 1, 10)
    return {
        "A2": _share_near_peak(np.abs(transform.real) + np.abs(transform.imag)),
        "bCP": _quiet_slope_share(x),
        "MAV": _mean_absolute_value(size),
        "TCSC": _threshold_crossing_sample_count(size),
        "VFleak": np.array([_leakage(row) for row in x]),
        "x3": peak_hz,
    }


def _share_near_peak(amplitude: FloatArray) -> FloatArray:
    """Barro et al. 1989: the share of amplitude from 0.7 to 1.4 times the peak frequency."""
    peak_hz, peak = (values[:, None] for values in _peak(amplitude, 0.5, 9))
    kept = amplitude >= 0.05 * peak
    near = amplitude.sum(axis=1, where=kept & _in_band(0.7 * peak_hz, 1.4 * peak_hz))
    whole = amplitude.sum(axis=1, where=kept & _in_band(0.5, np.minimum(20 * peak_hz, 100)))
    return _ratio(near, whole)


def _quiet_slope_share(x: FloatArray) -> FloatArray:
    """Figuera et al. 2016: the lowest share, over 2 s blocks, of slopes far under the steepest."""
    q = np.diff(x.reshape(len(x), -1, 2 * _SECOND), axis=2) ** 2
    return (q <= 0.0055 * q.max(axis=2, keepdims=True)).mean(axis=2).min(axis=1)


def _mean_absolute_value(size: FloatArray) -> FloatArray:
    """Anas, Lee and Hasan 2010: the mean size as a share of the peak, in 2 s blocks."""
    blocks = sliding_window_view(size, 2 * _SECOND, axis=1)[:, ::_SECOND]
    return _ratio(blocks.mean(axis=2), blocks.max(axis=2)).mean(axis=1)


def _threshold_crossing_sample_count(size: FloatArray) -> FloatArray:
    """Arafat, Chowdhury and Hasan 2011: the percentage beyond 20 % of the peak, in 3 s blocks."""
    time_s = np.arange(3 * _SECOND) / RATE_HZ
    taper = (1 - np.cos(4 * np.pi * np.minimum(time_s, time_s[::-1]).clip(max=0.25))) / 2
    tapered = sliding_window_view(size, len(taper), axis=1)[:, ::_SECOND] * taper
    return 100 * (tapered > 0.2 * tapered.max(axis=2, keepdims=True)).mean(axis=(1, 2))


@kernel()
def _leakage(x: FloatArray) -> float:
    """Kuo and Dillman 1978: what is left after adding the signal half a mean period later."""
    size, travel = abs(x[0]), 0.0
    for i in range(1, len(x)):
        size += abs(x[i])
        travel += abs(x[i] - x[i - 1])
    if travel == 0:
        return 1.0
    half_period = math.floor(min(math.pi * size / travel + 0.5, len(x)))
    leaked = total = 0.0
    for i in range(half_period, len(x)):
        leaked += abs(x[i] + x[i - half_period])
        total += abs(x[i]) + abs(x[i - half_period])
    return leaked / total if total > 0 else 1.0


def _peak(spectrum: FloatArray, low_hz: float, high_hz: float) -> tuple[FloatArray, FloatArray]:
    """Return the frequency and the value of the highest point in a band. Both are 0 if flat."""
    inside = _in_band(low_hz, high_hz)
    values = spectrum[:, inside]
    return _HZ[inside][values.argmax(axis=1)] * values.any(axis=1), values.max(axis=1)


def _in_band(low_hz: FloatArray | float, high_hz: FloatArray | float) -> np.ndarray:
    return (low_hz - _EDGE_HZ <= _HZ) & (high_hz + _EDGE_HZ > _HZ)


def _ratio(numerator: FloatArray, denominator: FloatArray) -> FloatArray:
    return numerator / np.where(denominator == 0, np.inf, denominator)
