"""A simulated standstill of the heart, since the databases hold very little asystole.

The ranges are set by eye, to look like dying rhythms on a drifting baseline.
"""

import numpy as np
from scipy import fft

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.artefacts import PART_S
from rhythmlab.holter.windows.conditioning import bridged
from rhythmlab.holter.windows.random_signals import between, shaped_noise, size_of


def come_to_standstill(samples: FloatArray, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """After `PART_S`, slow the rhythm to wide, sparse complexes or to none, with drift."""
    x, start = bridged(samples).copy(), round(PART_S * rate_hz)
    size, places = size_of(x, rate_hz), np.arange(len(x) - start)
    slowed = np.interp(places * between(0.2, 0.5, rng), places, x[start:] - np.median(x[start:]))
    slowed *= between(0.1, 1.5, rng) if rng.random() < 0.7 else 0
    hz = fft.rfftfreq(len(places), 1 / rate_hz)
    drift = shaped_noise(np.maximum(hz, 0.1) ** -2.0 * (hz > 0), len(places), rng)
    hiss = shaped_noise(np.maximum(hz, 0.5) ** -rng.random(), len(places), rng)
    slowed += size * (between(0.2, 5, rng) * drift + between(0.02, 0.2, rng) * hiss)
    x[start:] = slowed - slowed[0] + x[start]
    return x
