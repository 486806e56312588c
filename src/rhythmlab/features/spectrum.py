"""The spectra that the spectral features share."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from rhythmlab.arrays import FloatArray
from rhythmlab.features.flat import samples
from rhythmlab.features.windows import Windows

# Short windows are padded further, so that a band of a few tenths of a hertz still holds a bin.
MIN_PADDED_S = 4
# Band edges are multiples of a bin's frequency, so rounding must not decide whether a bin is in.
_EDGE_HZ = 1e-9


@dataclass(frozen=True)
class Spectrum:
    """Amplitudes or powers, with a row per window and a column per entry of `hz`."""

    hz: FloatArray
    values: FloatArray

    def band(self, low_hz: FloatArray | float, high_hz: FloatArray | float) -> FloatArray:
        """Return the values, with zeros outside the closed band. Edges may differ by window."""
        low, high = np.reshape(low_hz, (-1, 1)), np.reshape(high_hz, (-1, 1))
        return self.values * ((self.hz >= low - _EDGE_HZ) & (self.hz <= high + _EDGE_HZ))

    def total(self, low_hz: FloatArray | float, high_hz: FloatArray | float) -> FloatArray:
        return self.band(low_hz, high_hz).sum(axis=1)

    def moment(self, low_hz: FloatArray | float, high_hz: FloatArray | float) -> FloatArray:
        """Return the sum of value × frequency over a band."""
        return (self.band(low_hz, high_hz) * self.hz).sum(axis=1)

    def peak_hz(self, low_hz: float, high_hz: float) -> FloatArray:
        """Return the frequency of the largest value in a band: 0 if the band holds only zeros."""
        return self.hz[self.band(low_hz, high_hz).argmax(axis=1)]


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
