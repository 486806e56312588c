"""Noise, lost electrodes and calibration pulses."""

from dataclasses import replace

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.annotated import AnnotatedRecord
from rhythmlab.holter.beats.augmentation.waves import add_wave, band_passed, qrs_heights

# Most bursts come anywhere. The rest open the piece, as when electrodes are being attached.
_ANYWHERE_SHARE = 0.95
# Bursts with no beat under them are rare, and are there to teach that noise alone has none.
_ELECTRODES_OFF_SHARE = 0.1
# In samples. A burst fades in and out, so that its edges are no steps.
_FADE = 25


def with_artefacts(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Add up to ten bursts of 1 to 25 s, from a sixth of the QRS height to nearly twice it."""
    millivolts, heights = piece.millivolts.copy(), qrs_heights(piece)
    kept = np.ones(len(piece.time_s), dtype=bool)
    for _ in range(rng.integers(2, 11)):
        length = min(round(np.exp(rng.uniform(0, 3.2)) * piece.rate_hz), len(millivolts))
        start = rng.integers(len(millivolts) - length + 1) if rng.random() < _ANYWHERE_SHARE else 0
        burst = millivolts[start : start + length]
        make = _ARTEFACTS[rng.integers(len(_ARTEFACTS))]
        if rng.random() < _ELECTRODES_OFF_SHARE:
            size = heights * np.exp(rng.uniform(-5, 1))
            burst[:] = burst[0] + np.outer(make(length, piece.rate_hz, rng), size)
            kept &= np.abs(piece.time_s * piece.rate_hz - start - length / 2) > length / 2
            continue
        taper = np.minimum(np.minimum(np.arange(length), np.arange(length)[::-1]) / _FADE, 1)
        noise = make(length, piece.rate_hz, rng)
        for lead in rng.permutation(len(heights))[: rng.integers(1, 4)]:
            burst[:, lead] += taper * noise * heights[lead] * np.exp(rng.uniform(-1.8, 0.6))
            # Leads that share the moving electrode show the same noise, and others their own.
            if rng.random() < 0.5:
                noise = make(length, piece.rate_hz, rng)
    return replace(
        piece, millivolts=millivolts, time_s=piece.time_s[kept], classes=piece.classes[kept]
    )


def with_calibration(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Start with the square wave that many Holter recorders write before the ECG."""
    length = min(round(rng.uniform(8, 60) * piece.rate_hz), len(piece.millivolts) // 2)
    cycles = np.arange(length) / piece.rate_hz * rng.uniform(0.7, 1.5)
    square = cycles % 1 < (0.5 if rng.random() < 0.7 else rng.uniform(0.15, 0.5))
    wave = band_passed(square - square.mean(), piece.rate_hz, rng.uniform(0.03, 0.4), 80)
    millivolts = piece.millivolts.copy()
    millivolts[:length] = np.outer(wave, qrs_heights(piece) * np.exp(rng.uniform(-0.7, 1.2)))
    kept = piece.time_s * piece.rate_hz > length
    return replace(
        piece, millivolts=millivolts, time_s=piece.time_s[kept], classes=piece.classes[kept]
    )


def _slow(length: int, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """Return a standard normal value that changes about twice a second."""
    knots = rng.normal(size=int(2 * length / rate_hz) + 2)
    return np.interp(2 * np.arange(length) / rate_hz, np.arange(len(knots)), knots)


def _band_noise(length: int, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """Motion if the band is low, and muscle if it is high."""
    high_hz = np.exp(rng.uniform(0.5, 3.8))
    noise = band_passed(rng.normal(size=length), rate_hz, high_hz * rng.uniform(0.05, 0.6), high_hz)
    swell = np.exp(rng.uniform(0, 0.8) * _slow(length, rate_hz, rng))
    return 0.5 * noise / noise.std() * swell * min(8 / high_hz, 1) ** 0.5


def _jolts(length: int, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """Steps of the baseline if they decay slowly, and spikes if they decay fast."""
    count = rng.poisson(length / rate_hz * np.exp(rng.uniform(-1.2, 1.6))) + 1
    jumps = np.zeros(length)
    jumps[rng.integers(length, size=count)] = rng.normal(0, 1.5, count)
    jumps[-1] -= jumps.sum()
    low_hz, high_hz = np.exp(rng.uniform(-3, 1.8)), np.exp(rng.uniform(1.8, 4.5))
    return band_passed(np.cumsum(jumps), rate_hz, low_hz, high_hz)


def _rubbing(length: int, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """Rhythmic motion, as from brushing teeth or a tremor, which is what mimics VT."""
    hertz = np.exp(rng.uniform(0.5, 2.0) + rng.uniform(0.03, 0.3) * _slow(length, rate_hz, rng))
    phase = 2 * np.pi * np.cumsum(hertz) / rate_hz
    decay = rng.uniform(1, 3)
    wave = sum(np.sin(k * phase + rng.uniform(0, 2 * np.pi)) / k**decay for k in range(1, 5))
    wave *= 0.7 * np.exp(rng.uniform(0.1, 0.6) * _slow(length, rate_hz, rng))
    return wave + rng.uniform(0, 0.5) * _band_noise(length, rate_hz, rng)


def _knocks(length: int, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """Deflections about as wide as a ventricular beat, each of its own shape, in a loose rhythm."""
    noise = rng.uniform(0, 0.4) * _band_noise(length, rate_hz, rng)
    lags_s = np.arange(-0.3, 0.3, 1 / rate_hz)
    period_s, width_s = np.exp(rng.uniform(-1.4, 0.2)), np.exp(rng.uniform(-4.5, -2.7))
    steps_s = period_s * np.exp(rng.normal(0, rng.uniform(0.1, 0.6), int(length / rate_hz / 0.2)))
    sizes = rng.normal(0, 1, 3)
    for at_s in np.cumsum(steps_s):
        if at_s * rate_hz < length:
            x = lags_s / (width_s * np.exp(rng.normal(0, 0.35)))
            height, tilt, ripple = sizes + rng.normal(0, 0.5, 3)
            knock = (height + tilt * x + 0.3 * ripple * np.cos(3 * x)) * np.exp(-(x**2) / 2)
            add_wave(noise, round((at_s - 0.3) * rate_hz), knock)
    return noise


# Plain noise is the commonest in use, so it is drawn twice as often.
_ARTEFACTS = (_band_noise, _band_noise, _jolts, _rubbing, _knocks)
