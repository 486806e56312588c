"""Hearts that are fast or paced, drawn from Gaussian waves. Training never sees such a drawing."""

import numpy as np


def drawn_from(waves, time_s, rate_hz, noise=0.01):
    """Each of the `waves` is its delay after a beat, its width and its height."""
    grid_s = np.arange(round((time_s[-1] + np.diff(time_s)[-1] * 0.7) * rate_hz)) / rate_hz
    signal = np.random.default_rng(0).normal(0, noise, len(grid_s))
    for at_s in time_s:
        near = slice(*np.searchsorted(grid_s, [at_s - 0.4, at_s + 0.7]))
        for delay_s, width_s, height in waves:
            signal[near] += height * np.exp(-(((grid_s[near] - at_s - delay_s) / width_s) ** 2) / 2)
    return signal


def steady_s(rate_bpm, duration_s, swing=0.015):
    count = round(duration_s * rate_bpm / 60)
    return np.cumsum(60 / rate_bpm * (1 + swing * np.sin(0.7 * np.arange(count))))


def narrow_heart(rate_bpm, r_width_s=0.008, t_wave=0.25, rate_hz=500, duration_s=25, noise=0.01):
    """Return a sinus rhythm and its beats. The PR and QT intervals shrink with the rate."""
    time_s, period_s = steady_s(rate_bpm, duration_s), min(60 / rate_bpm, 1.0)
    waves = [
        (-0.17 * period_s**0.5 * min(period_s / 0.25, 1), 0.02 * period_s**0.5, 0.1),
        (0, r_width_s, 1),
        (2.2 * r_width_s, r_width_s, -0.35),
        (0.26 * period_s**0.6, 0.05 * period_s**0.5, t_wave),
    ]
    return drawn_from(waves, time_s, rate_hz, noise), time_s


def paced_heart(rate_bpm, av_delay_s=0.18, spike=3.0, qrs_width_s=0.035, rate_hz=500):
    """Return a rhythm with no P waves, paced in both chambers, and the centres of its complexes."""
    time_s = steady_s(rate_bpm, 25, swing=0) + 0.3
    signal = drawn_from([(0, qrs_width_s, -1), (0.27, 0.06, 0.4)], time_s, rate_hz)
    for lead_s in (0.07, 0.07 + av_delay_s):
        at = np.rint((time_s - lead_s) * rate_hz).astype(int)
        signal[at] += spike
        signal[at + 1] -= 0.2 * spike
    return signal, time_s
