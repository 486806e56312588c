"""The Lomb–Scargle spectrum of an unevenly sampled series, in O(n log n).

SciPy's takes time and memory in proportion to samples × frequencies: 10¹⁰ for a day of heartbeats.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from rhythmlab.arrays import FloatArray

OVERSAMPLING = 4
_TAYLOR_TERMS = 14


@dataclass(frozen=True)
class Spectrum:
    """Power per bin, in the square of the series' unit. The bins sum to about its variance."""

    frequencies_hz: FloatArray
    power: FloatArray

    def band(self, low_hz: float, high_hz: float) -> float:
        """Sum the bins above `low_hz`, up to and including `high_hz`. NaN if there are none."""
        inside = (self.frequencies_hz > low_hz) & (self.frequencies_hz <= high_hz)
        return float(self.power[inside].sum()) if inside.any() else np.nan


def lomb_spectrum(times_s: FloatArray, values: FloatArray) -> Spectrum:
    """Return the spectrum of n values that span S seconds, at k / 4S for k = 1 … 2n.

    The mean is removed first. The last frequency is half the mean sampling rate.
    """
    count = len(values)
    period_s = OVERSAMPLING * (times_s[-1] - times_s[0])
    bins = OVERSAMPLING * count // 2
    turns = (times_s - times_s[0]) / period_s
    sums = _fourier_sums(turns, values - values.mean(), bins)
    doubled = _fourier_sums(2 * turns, np.ones(count), bins)
    # Lomb's time shift, which makes the sine and the cosine orthogonal at each frequency.
    shifted = sums * np.exp(-0.5j * np.angle(doubled))
    cosine_norm, sine_norm = (count + np.abs(doubled)) / 2, (count - np.abs(doubled)) / 2
    # Evenly spaced samples all miss the sine at half their rate, which would leave 0 / 0.
    explained = shifted.real**2 / cosine_norm + shifted.imag**2 / np.maximum(sine_norm, 1e-6)
    return Spectrum(np.arange(1, bins + 1) / period_s, explained / (OVERSAMPLING * count))


def _fourier_sums(turns: FloatArray, weights: FloatArray, bins: int) -> NDArray[np.complex128]:
    """Return Σ weights · exp(−2πi k turns) for k = 1 … bins.

    Each point moves to the nearest node of a grid, and a Taylor series in the distance moved makes
    up for it. The phase to make up is at most π/4, so the series ends below 10⁻¹².
    """
    size = fft.next_fast_len(4 * bins, real=True)
    nodes = np.rint(turns * size)
    moved = turns * size - nodes
    slots = nodes.astype(np.int64) % size
    phase = -2j * np.pi * np.arange(1, bins + 1) / size
    total, factor = np.zeros(bins, dtype=np.complex128), np.ones(bins, dtype=np.complex128)
    for order in range(1, _TAYLOR_TERMS + 1):
        total += factor * fft.rfft(np.bincount(slots, weights, size))[1 : bins + 1]
        weights, factor = weights * moved, factor * phase / order
    return total
