"""Simple signals whose beats are known exactly."""

import numpy as np


def beats_at(times_s, duration_s, rate_hz, heights=1.0, widths_s=0.012, t_wave=0.2):
    """An R wave at each time, with an S wave 35 ms later and a T wave 250 ms later."""
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    x = np.zeros_like(time_s)
    for at_s, height, width_s in np.broadcast(times_s, heights, widths_s):
        near = slice(*np.searchsorted(time_s, [at_s - 0.3, at_s + 0.6]))
        for delay_s, size, spread_s in (
            (0, 1, width_s),
            (0.035, -0.3, 0.012),
            (0.25, t_wave, 0.04),
        ):
            x[near] += (
                height * size * np.exp(-(((time_s[near] - at_s - delay_s) / spread_s) ** 2) / 2)
            )
    return x


def fibrillation(duration_s, rate_hz, seed=0):
    """An oscillation that wanders about 5 Hz."""
    rng = np.random.default_rng(seed)
    time_s = np.arange(round(duration_s * rate_hz)) / rate_hz
    return sum(
        0.25 * np.sin(2 * np.pi * (hz * time_s + rng.random())) for hz in rng.normal(5, 1, 6)
    )
