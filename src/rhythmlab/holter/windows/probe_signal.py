"""A made-up recording that passes through every kind of rhythm and fault.

Models store what their inputs were on it. So it must never change: every model would be refused.
"""

from functools import cache

import numpy as np

from rhythmlab.arrays import FloatArray

PROBE_RATE_HZ = 200.0
_TIME_S = np.arange(1600) / PROBE_RATE_HZ


@cache
def probe_signal() -> FloatArray:
    # NumPy promises that this generator's stream stays the same, and not that the newer one's does.
    rng = np.random.RandomState(0)

    def beats(per_minute: float, width_s: float = 0.012, scatter: float = 0.03) -> FloatArray:
        intervals_s = 60 / per_minute * rng.lognormal(0, scatter, 40)
        since_s = _TIME_S[:, None] - (intervals_s.cumsum() - intervals_s[0] * rng.uniform(0.2, 0.8))
        waves = ((1, 0, width_s), (-0.3, 2.5 * width_s, width_s), (0.25, 0.22, 0.045))
        shapes = sum(size * np.exp(-(((since_s - at) / wide) ** 2) / 2) for size, at, wide in waves)
        return (shapes * rng.lognormal(0, scatter, 40)).sum(axis=1)

    def waves(hz: float, scatter: float) -> FloatArray:
        def wavering() -> FloatArray:
            return np.interp(_TIME_S, np.linspace(0, 8, 17), rng.lognormal(0, scatter, 17))

        return wavering() * np.sin(2 * np.pi * (hz * wavering()).cumsum() / PROBE_RATE_HZ)

    def noise() -> FloatArray:
        return rng.standard_normal(len(_TIME_S))

    windows = [
        waves(4, 0.2), beats(95, scatter=0.25), beats(72), beats(68) + 0.1 * noise(),
        beats(70) - 1.5 * beats(22, 0.04), beats(30), beats(8), beats(150), beats(230),
        -beats(120, 0.04), 2 * beats(190, 0.04), 3 * waves(4.5, 0.02), waves(5.5, 0.3),
        0.03 * waves(7, 0.3), waves(2, 0.3), waves(11, 0.2), 30 * beats(60), 0.05 * beats(80),
        beats(75) + 4 * waves(0.6, 0.4), beats(75) + waves(5, 0.3), noise(), waves(50, 0),
        np.where(_TIME_S < 3.5, waves(3.5, 0.1), beats(85)), np.where(_TIME_S < 5, 0, beats(85)),
        np.where(abs(_TIME_S - 3) < 1, np.nan, beats(64)), 4 * waves(5, 0.3),
    ]  # fmt: skip
    noisy = [window + 0.004 * noise() for window in windows]
    noisy[-1] = noisy[-1].clip(-3, 3)
    samples = np.concatenate([*noisy, 0 * _TIME_S, beats(72) + 0.01 * noise()])
    samples.flags.writeable = False
    return samples
