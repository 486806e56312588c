"""A recording as other devices would have made it, so that training leans on no one filter."""

import numpy as np
from scipy import fft

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.conditioning import bridged
from rhythmlab.holter.windows.random_signals import between

# From a monitor's wide band to the narrow one of a defibrillator.
_HIGH_PASS_HZ, _LOW_PASS_HZ = (0.3, 2.5), (15.0, 45.0)
# White noise, as a share of the signal's median deviation: from none to a coarse converter's.
_NOISE_SHARE = (0.0075, 0.18)


def through_other_devices(
    samples: FloatArray, rate_hz: float, strip_length: int, rng: np.random.Generator
) -> FloatArray:
    """Give each `strip_length` samples their own random filters and noise."""
    recorded = np.empty(len(samples))
    for start in range(0, len(samples), strip_length):
        strip = slice(start, start + strip_length)
        recorded[strip] = _through_a_device(bridged(samples[strip]), rate_hz, rng)
    return recorded


def _through_a_device(x: FloatArray, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """The filters are analogue ones, which also bend the waves by shifting their phases."""
    mirrored = np.concatenate([x, x[::-1]])  # So that its ends meet without a step.
    imaginary_hz = 1j * fft.rfftfreq(len(mirrored), 1 / rate_hz)
    high = imaginary_hz / between(*_HIGH_PASS_HZ, rng)
    low = imaginary_hz / between(*_LOW_PASS_HZ, rng)
    high_pass = (high / (1 + high)) ** rng.choice((1, 2))
    butterworth_low_pass = 1 / (1 + np.sqrt(2) * low + low**2)
    filtered = fft.irfft(fft.rfft(mirrored) * high_pass * butterworth_low_pass)[: len(x)]
    deviation = np.median(np.abs(filtered - np.median(filtered)))
    return filtered + between(*_NOISE_SHARE, rng) * deviation * rng.standard_normal(len(x))
