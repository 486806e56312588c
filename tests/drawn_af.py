"""Drawn ECGs of sinus rhythm and of atrial fibrillation."""

import numpy as np

from drawn_ecg import beats_at

RATE_HZ = 250


def sinus_intervals(count):
    return 0.85 + 0.03 * np.sin(1.3 * np.arange(count))


def af_intervals(count, seed=0):
    return 0.35 + np.random.default_rng(seed).gamma(4, 0.09, count)


def drawn_lead(intervals_s, with_p_wave, seed=0):
    """Return a lead and its beats' times. A beat has a P wave if `with_p_wave` says so."""
    times_s = np.cumsum(intervals_s)
    length_s = times_s[-1] + 0.6
    p_waves_s = times_s[np.broadcast_to(with_p_wave, times_s.shape)] - 0.17
    lead = beats_at(times_s, length_s, RATE_HZ)
    lead += beats_at(p_waves_s, length_s, RATE_HZ, 0.12, 0.022, t_wave=0)
    return lead + np.random.default_rng(seed).normal(0, 0.01, len(lead)), times_s
