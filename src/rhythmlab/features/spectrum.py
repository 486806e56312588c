"""The spectra that the spectral features share."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import fft

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.features.flat import samples
from rhythmlab.features.windows import Windows

# Short windows are padded further, so that a band of a few tenths of a hertz still holds a bin.
MIN_PADDED_S = 4
# Band edges are multiples of a bin's frequency, so rounding must not decide whether a bin is in.
_EDGE_HZ = 1e-9

Edge = FloatArray | float


@dataclass(frozen=True)
class Spectrum:
    """Amplitudes or powers, with a row per window and a column per entry of `hz`."""

    hz: FloatArray
    values: FloatArray

    def band(self, low_hz: Edge, high_hz: Edge) -> FloatArray:
        """Return the values, with zeros outside the closed band. Edges may differ by window."""
        first, stop = (np.reshape(bins, (-1, 1)) for bins in self._bins(low_hz, high_hz))
        bins = np.arange(len(self.hz))
        return self.values * ((bins >= first) & (bins < stop))

    def total(self, low_hz: Edge, high_hz: Edge) -> FloatArray:
        return self._weighted_sum(np.ones_like(self.hz), low_hz, high_hz)

    def moment(self, low_hz: Edge, high_hz: Edge) -> FloatArray:
        """Return the sum of value × frequency over a band."""
        return self._weighted_sum(self.hz, low_hz, high_hz)

    def peak_hz(self, low_hz: float, high_hz: float) -> FloatArray:
        """Return the frequency of the largest value in a band: 0 if the band holds only zeros."""
        inside = slice(*self._bins(low_hz, high_hz))
        values = self.values[:, inside]
        return np.where(values.any(axis=1), self.hz[inside][values.argmax(axis=1)], 0.0)

    def _bins(self, low_hz: Edge, high_hz: Edge) -> tuple[Any, Any]:
        """Return the first bin of a closed band, and the first beyond it."""
        return self.hz.searchsorted(low_hz - _EDGE_HZ), self.hz.searchsorted(high_hz + _EDGE_HZ)

    def _weighted_sum(self, weights: FloatArray, low_hz: Edge, high_hz: Edge) -> FloatArray:
        first, stop = (np.full(len(self.values), bins) for bins in self._bins(low_hz, high_hz))
        return _sum_slices(self.values, weights, first, stop)


@kernel()
def _sum_slices(
    rows: FloatArray, weights: FloatArray, first: IntArray, stop: IntArray
) -> FloatArray:
    sums = np.empty(len(rows))
    for i in range(len(rows)):
        total = 0.0
        for j in range(first[i], stop[i]):
            total += rows[i, j] * weights[j]
        sums[i] = total
    return sums


def fourier(windows: Windows) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Return frequencies, real parts and imaginary parts: Hamming window, padded to 2ⁿ samples."""
    x = samples(windows)
    padded = 2 ** math.ceil(math.log2(max(x.shape[1], MIN_PADDED_S * windows.rate_hz)))
    transform = fft.rfft(x * np.hamming(x.shape[1]), padded, axis=1)
    return fft.rfftfreq(padded, 1 / windows.rate_hz), transform.real, transform.imag


def power_spectrum(windows: Windows) -> Spectrum:
    hz, real, imaginary = windows.shared(fourier)
    return Spectrum(hz, real**2 + imaginary**2)


def barro_spectrum(windows: Windows) -> tuple[Spectrum, FloatArray, FloatArray]:
    """Return the amplitudes of Barro et al. 1989, the peak frequency F and the top frequency.

    An amplitude is |Re| + |Im|, and 0 if under 5 % of the peak in 0.5–9 Hz. The top frequency is
    20 F, and at most 100 Hz. F is 0 in a flat window.
    """
    hz, real, imaginary = windows.shared(fourier)
    raw = Spectrum(hz, np.abs(real) + np.abs(imaginary))
    peak_hz = raw.peak_hz(0.5, 9)
    floor = 0.05 * np.take_along_axis(raw.values, np.searchsorted(hz, peak_hz)[:, None], axis=1)
    return Spectrum(hz, raw.values * (raw.values >= floor)), peak_hz, np.minimum(20 * peak_hz, 100)
