"""The Lomb–Scargle spectrum of an unevenly sampled series, in O(n log n).

SciPy's takes time and memory in proportion to samples × frequencies: 10¹⁰ for a day of heartbeats.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from rhythmlab.arrays import FloatArray

OVERSAMPLING = 4
_TAYLOR_TERMS = 14
# Power that moves less than this blurs a peak and mostly stays in its band. In a short series, even
# one with no gaps, a peak is wider than that.
_NEAR_HZ = 0.02
_NEAR_BINS = 4 * OVERSAMPLING


@dataclass(frozen=True)
class Spectrum:
    """Power per bin, in the square of the series' unit. With no gaps, they sum to its variance.

    `window` is the power of the sampling pattern itself, at twice each of the frequencies. It is
    the share of a wave's power that shows at that distance from the wave's own frequency.
    """

    frequencies_hz: FloatArray
    power: FloatArray
    window: FloatArray

    def band(self, low_hz: float, high_hz: float) -> float:
        """Sum the bins above `low_hz`, up to and including `high_hz`. NaN if they miss any of it.

        A wave above the last bin, which is at half the sampling rate, shows as far below it. So
        the bins hold all of a band's power as long as they reach its middle.
        """
        inside = (self.frequencies_hz > low_hz) & (self.frequencies_hz <= high_hz)
        is_whole = inside.any() and self.frequencies_hz[-1] >= (low_hz + high_hz) / 2
        return float(self.power[inside].sum()) if is_whole else np.nan


def lomb_spectrum(times_s: FloatArray, values: FloatArray, covered: float = 1.0) -> Spectrum:
    """Return the spectrum of n values that span S seconds, at k / 4S for k = 1 … 2n / `covered`.

    The mean is removed first. `covered` is the share of the time that is not in gaps, so the last
    frequency is half the sampling rate between the gaps.
    """
    count = len(values)
    period_s = OVERSAMPLING * (times_s[-1] - times_s[0])
    bins = round(OVERSAMPLING * count / 2 / covered)
    turns = (times_s - times_s[0]) / period_s
    sums = _fourier_sums(turns, values - values.mean(), bins)
    doubled = _fourier_sums(2 * turns, np.ones(count), bins)
    # Lomb's time shift, which makes the sine and the cosine orthogonal at each frequency.
    shifted = sums * np.exp(-0.5j * np.angle(doubled))
    cosine_norm, sine_norm = (count + np.abs(doubled)) / 2, (count - np.abs(doubled)) / 2
    # Evenly spaced samples all miss the sine at half their rate, which would leave 0 / 0.
    explained = shifted.real**2 / cosine_norm + shifted.imag**2 / np.maximum(sine_norm, 1e-6)
    return Spectrum(
        np.arange(1, bins + 1) / period_s,
        explained / (OVERSAMPLING * count),
        np.abs(doubled / count) ** 2 / OVERSAMPLING,
    )


def leakage(spectrum: Spectrum, variance: float) -> Spectrum:
    """Estimate the power that gaps in the sampling have moved into each bin from far away.

    That is the series' true spectrum convolved with the far part of the window. The measured
    spectrum, scaled to the `variance`, stands in for the true one.
    """
    bins, total = len(spectrum.power), spectrum.power.sum()
    if total == 0:
        return spectrum
    distances_hz = np.arange(1, 2 * bins + 1) * spectrum.frequencies_hz[0]
    near_hz = max(_NEAR_HZ, _NEAR_BINS * spectrum.frequencies_hz[0])
    # The window's peak at the sampling rate is no gap's doing: it mirrors the spectrum at its end.
    is_far = (distances_hz > near_hz) & (distances_hz < distances_hz[-1] - near_hz)
    far = np.where(is_far, spectrum.window.repeat(2), 0)
    true = spectrum.power * variance / total
    # Both are even functions of the frequency, laid out around a circle with 0 Hz first.
    size = fft.next_fast_len(4 * bins + 1, real=True)
    circles = [
        np.r_[0, half, np.zeros(size - 2 * len(half) - 1), half[::-1]] for half in (true, far)
    ]
    moved = fft.irfft(fft.rfft(circles[0]) * fft.rfft(circles[1]), size)[1 : bins + 1]
    return replace(spectrum, power=moved)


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
