"""From a window's own samples, at any rate and gain, to what every measure sees.

One cosine transform both resamples and filters. It reads no sample outside the window, so nothing
is carried from chunk to chunk, and its mirrored ends ring less than those of a Fourier transform.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import fft

from rhythmlab.arrays import FloatArray

WINDOW_S = 8.0
RATE_HZ = 250.0
WIDTH = round(WINDOW_S * RATE_HZ)
# Under mains hum, and under the Nyquist frequency of the lowest rate that is accepted.
TOP_HZ = 45.0
FREQUENCIES_HZ = np.arange(round(2 * WINDOW_S * TOP_HZ)) / (2 * WINDOW_S)
# Nothing above TOP_HZ is left, so every other sample says as much, for half the work.
HALF_RATE_HZ = RATE_HZ / 2
TINY = 1e-12


@dataclass(frozen=True)
class Conditioned:
    """Windows with their gain divided out, one per row.

    Attributes
    ----------
    cosines
        The unfiltered cosine coefficients at `FREQUENCIES_HZ`.
    filtered
        The signal at `RATE_HZ` through Cheng and Dong's filters, with a root mean square of 1.
    log_gain
        The logarithm of what was divided out. Only its changes within a recording mean anything.
    log_residue
        The logarithm of the share of the amplitude that the filters leave: little of hum or drift.
    """

    cosines: FloatArray
    filtered: FloatArray
    log_gain: FloatArray
    log_residue: FloatArray

    def band(self, low_hz: float, high_hz: float) -> FloatArray:
        """Return the signal at `HALF_RATE_HZ`, through a fourth-order band-pass of zero phase."""
        return _synthesise(self.cosines * _band_pass(low_hz, high_hz), WIDTH // 2)


def condition(windows: list[FloatArray]) -> Conditioned:
    """Resample, filter and scale windows of `WINDOW_S`. Invalid samples are bridged."""
    cosines = np.empty((len(windows), len(FREQUENCIES_HZ)))
    spans, spreads = np.empty((2, len(windows)))
    for row, window in enumerate(windows):
        samples = bridged(window)
        # Scaling first keeps squares finite, whatever the unit.
        spans[row] = np.abs(samples).max() or 1.0
        samples = samples / spans[row]
        cosines[row] = fft.dct(samples - samples[0], norm="forward")[: len(FREQUENCIES_HZ)]
        spreads[row] = samples.std() + TINY
    filtered = _synthesise(cosines * _response(), WIDTH)
    size = np.sqrt(np.mean(filtered**2, axis=1, keepdims=True)) + TINY
    log_size = np.log(size[:, 0])
    return Conditioned(
        cosines / size, filtered / size, log_size + np.log(spans), log_size - np.log(spreads)
    )


def bridged(samples: FloatArray) -> FloatArray:
    """Join the valid samples across gaps. The study's filters are open to edits; this is not."""
    valid = np.isfinite(samples)
    if valid.all():
        return samples
    places = np.flatnonzero(valid)
    if not len(places):
        return np.zeros_like(samples)
    return np.interp(np.arange(len(samples)), places, samples[places])


def _synthesise(cosines: FloatArray, width: int) -> FloatArray:
    return fft.idct(cosines, n=width, norm="forward", axis=1)


@cache
def _band_pass(low_hz: float, high_hz: float) -> FloatArray:
    rising, falling = (FREQUENCIES_HZ / low_hz) ** 4, (FREQUENCIES_HZ / high_hz) ** 4
    return rising / (1 + rising) / (1 + falling)


@cache
def _response() -> FloatArray:
    """Return the gain at `FREQUENCIES_HZ` of Cheng and Dong's filters, run forward and backward.

    They are a mean of 5 samples, and Butterworth filters at 1 Hz and 30 Hz of orders 1 and 2. The
    gain is written out here so that no edit to the study's filter can reach a trained model.
    """
    cycles = FREQUENCIES_HZ / RATE_HZ
    high, low = (np.tan(np.pi * cycles) / np.tan(np.pi * hz / RATE_HZ) for hz in (1, 30))
    return (np.sinc(5 * cycles) / np.sinc(cycles)) ** 2 * high**2 / (1 + high**2) / (1 + low**4)
