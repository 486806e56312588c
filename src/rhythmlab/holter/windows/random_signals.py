"""Random noise, and random sizes for it, from which the simulated faults are made."""

import numpy as np
from scipy import fft

from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.framing import frames


def shaped_noise(gain: FloatArray, length: int, rng: np.random.Generator) -> FloatArray:
    """Return noise of unit spread, whose spectrum follows `gain`."""
    noise = fft.irfft(fft.rfft(rng.standard_normal(length)) * gain, length)
    return noise / noise.std()


def size_of(x: FloatArray, rate_hz: float) -> float:
    """Measure within seconds, so that baseline wander does not count as signal."""
    return float(np.median(frames(x, rate_hz, 1).std(axis=1)))


def between(low: float, high: float, rng: np.random.Generator) -> float:
    """Draw a number whose logarithm is uniform, as suits sizes and frequencies."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))
