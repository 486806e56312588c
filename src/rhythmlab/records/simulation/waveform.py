"""From a simulated record's beats and episodes to its two leads."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.random import Generator

from rhythmlab.arrays import FloatArray
from rhythmlab.records.simulation.beats import Beat
from rhythmlab.records.simulation.episodes import Episode
from rhythmlab.records.simulation.patients import BEFORE_R_S, Patient

_LEADS = 2
_FADE_S = 0.15


def draw_leads(
    episodes: Sequence[Episode],
    beats: Sequence[Beat],
    patient: Patient,
    rate_hz: float,
    rng: Generator,
) -> FloatArray:
    """Return samples × leads, in mV."""
    length = round(episodes[-1].stop_s * rate_hz)
    leads = _beat_train(beats, patient, length, rate_hz, rng)
    time_s = np.arange(length)[:, None] / rate_hz
    for episode in episodes:
        span = slice(round(episode.start_s * rate_hz), round(episode.stop_s * rate_hz))
        from_edge_s = np.minimum(time_s[span] - episode.start_s, episode.stop_s - time_s[span])
        fade = np.clip(from_edge_s / _FADE_S, 0, 1)
        if len(fade):
            leads[span] += fade * _activity(episode.rhythm, len(fade), rate_hz, rng)
    wander_hz, phases = rng.uniform(0.1, 0.35, _LEADS), rng.uniform(0, 2 * np.pi, _LEADS)
    leads += 4 * patient.noise_mv * np.sin(2 * np.pi * wander_hz * time_s + phases)
    return leads + rng.normal(0, patient.noise_mv, leads.shape)


def _beat_train(
    beats: Sequence[Beat], patient: Patient, length: int, rate_hz: float, rng: Generator
) -> FloatArray:
    shape_of = cache(patient.beat)
    before = round(BEFORE_R_S * rate_hz)
    padded = np.zeros((length + round(2 * rate_hz), _LEADS))
    for beat, gain in zip(beats, rng.normal(1, 0.05, len(beats)), strict=True):
        shape = shape_of(beat.symbol, round(beat.rr_s, 1), rate_hz)
        start = round(beat.time_s * rate_hz)
        padded[start : start + len(shape)] += gain * shape
    return padded[before : before + length]


def _activity(rhythm: str, length: int, rate_hz: float, rng: Generator) -> FloatArray:
    """What a rhythm adds to the leads besides its beats."""

    def band(centre_hz: float, width_hz: float) -> FloatArray:
        """Gaussian noise of unit variance. A margin keeps short episodes' spectra resolved."""
        size = 1 << (length + round(8 * rate_hz)).bit_length()
        gain = np.exp(-0.5 * ((np.fft.rfftfreq(size, 1 / rate_hz) - centre_hz) / width_hz) ** 2)
        spectrum = np.fft.rfft(rng.normal(size=(_LEADS, size))) * gain
        noise = np.fft.irfft(spectrum, size).T
        return noise[:length] / noise.std(axis=0)

    match rhythm:
        case "VF":
            waves = band(rng.uniform(4, 6.5), rng.uniform(0.5, 1.3)) + 0.25 * band(11, 4)
            return rng.uniform(0.12, 0.55) * waves
        case "VFL":
            phase = 2 * np.pi * np.cumsum(rng.uniform(3.8, 5) + 0.15 * band(0, 0.3), 0) / rate_hz
            return rng.uniform(0.6, 1.3) * (np.sin(phase) + 0.18 * np.sin(2 * phase + 1))
        case "AFIB":
            return 0.04 * band(6.5, 1)
        case "NOISE":
            motion = band(rng.uniform(2, 5), rng.uniform(1, 2.5)) + 0.2 * band(25, 12)
            return rng.uniform(0.25, 0.8) * motion
    return np.zeros((length, _LEADS))
