"""Simulated artefacts, added to real recordings so that training meets more of them."""

from collections.abc import Callable

import numpy as np
from scipy import fft

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.dsp.framing import frames
from rhythmlab.holter.windows.conditioning import bridged

PART_S = 32.0
# The start stays clean, as does this share of the rest, so that there is a baseline to learn.
_CLEAN_SHARE = 0.2

Artefact = Callable[[FloatArray, float, float, bool, np.random.Generator], FloatArray]


def add_artefacts(
    samples: FloatArray,
    rate_hz: float,
    va: BoolArray,
    rng: np.random.Generator,
    movement: bool = False,
) -> FloatArray:
    """Give part of each 32 s one artefact. Those on VA leave it recognisable, so labels hold."""
    noisy = samples.copy()
    width = round(PART_S * rate_hz)
    for start in range(width, len(samples) - width + 1, width):
        if rng.random() < _CLEAN_SHARE:
            continue
        # Artefacts start and stop within windows, where they are hardest to tell from an onset.
        late, early = rng.integers(width // 4, size=2)
        part = slice(start + late, start + width - early)
        x = bridged(samples[part])
        size = _size_of(x, rate_hz)
        gentle = bool(va[part].any())
        choices = _ON_ANY_RHYTHM if gentle else _ON_ANY_RHYTHM + _OVERWHELMING
        choices = _OF_MOVEMENT if movement else choices
        noisy[part] = choices[rng.integers(len(choices))](x, rate_hz, size, gentle, rng)
    return noisy


def come_to_standstill(samples: FloatArray, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """After `PART_S`, slow the rhythm to wide, sparse complexes or to none, with drift."""
    x, start = bridged(samples).copy(), round(PART_S * rate_hz)
    size, places = _size_of(x, rate_hz), np.arange(len(x) - start)
    slowed = np.interp(places * _between(0.2, 0.5, rng), places, x[start:] - np.median(x[start:]))
    slowed *= _between(0.1, 1.5, rng) if rng.random() < 0.7 else 0
    hz = fft.rfftfreq(len(places), 1 / rate_hz)
    drift = _shaped_noise(np.maximum(hz, 0.1) ** -2.0 * (hz > 0), len(places), rng)
    hiss = _shaped_noise(np.maximum(hz, 0.5) ** -rng.random(), len(places), rng)
    slowed += size * (_between(0.2, 5, rng) * drift + _between(0.02, 0.2, rng) * hiss)
    x[start:] = slowed - slowed[0] + x[start]
    return x


def _motion(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """Hands or electrodes that shift: large slow swings, which come and go."""
    hz = fft.rfftfreq(len(x), 1 / rate_hz)
    falling = np.hypot(1, (hz / _between(0.7, 5, rng)) ** rng.uniform(1.5, 3))
    knots = np.arange(0, len(x), 1.5 * rate_hz)
    swings = _shaped_noise(hz / np.hypot(hz, 0.5) / falling, len(x), rng)
    swings *= np.interp(np.arange(len(x)), knots, rng.lognormal(0, rng.uniform(0.2, 1), len(knots)))
    strength = _between(0.3, 1.5, rng) if gentle else _between(1.5, 12, rng)
    return x + strength * size * swings / swings.std()


def _tremor(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """Shaking or brushing: a narrow band of noise, at the frequencies of fibrillation."""
    off_peak = np.log(fft.rfftfreq(len(x), 1 / rate_hz).clip(0.01) / _between(2.5, 8, rng))
    gain = np.exp(-((off_peak / _between(0.08, 0.5, rng)) ** 2) / 2)
    strength = _between(0.3, 1, rng) if gentle else _between(0.7, 3, rng)
    return x + strength * size * _shaped_noise(gain, len(x), rng)


def _noise(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """From white to brown, and from narrow to wide: muscles, and the movement of electrodes."""
    frequencies_hz = fft.rfftfreq(len(x), 1 / rate_hz)
    gain = np.maximum(frequencies_hz, 0.5) ** -(1.2 * rng.random() ** 2)
    gain /= np.hypot(1, (frequencies_hz / _between(8, 60, rng)) ** 2)
    noise = _shaped_noise(gain, len(x), rng)
    strength = _between(0.3, 1.0, rng) if gentle else _between(0.7, 20, rng)
    return x + strength * size * noise


def _spikes(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """A pacemaker that does not capture."""
    since_s = np.arange(len(x)) / rate_hz % rng.uniform(0.6, 1.2)
    spikes = np.exp(-since_s / _between(0.004, 0.03, rng))
    return x + rng.choice((-1, 1)) * _between(2, 10, rng) * size * spikes


def _compressions(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """Resuscitation: a slow wave with a few harmonics, never quite steady."""
    knots = np.arange(0, len(x), rate_hz)

    def wavering(spread: float) -> FloatArray:
        return np.interp(np.arange(len(x)), knots, rng.lognormal(0, spread, len(knots)))

    phase = 2 * np.pi * np.cumsum(rng.uniform(0.8, 2.0) * wavering(0.1)) / rate_hz
    wave = sum(np.cos(k * phase + rng.uniform(0, 2 * np.pi)) / k**1.5 for k in range(1, 5))
    return x + _between(1, 5, rng) * size * wavering(0.4) * wave


def _clipping(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """A range that is too narrow, or a gain that is too high for it."""
    below, above = rng.uniform(0, 0.25 if gentle else 0.4, 2)
    middle = np.median(x)
    clipped = np.clip(x, *np.quantile(x, (below, 1 - above))) - middle
    gain = 1 if rng.random() < 0.3 else _between(2, 20, rng) * size / (np.ptp(clipped) or 1)
    return middle + gain * clipped


def _bouncing(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """A loose electrode throws the amplifier from rail to rail, steadily or at random."""
    rail = _between(3, 40, rng) * size
    if rng.random() < 0.5:
        swing = np.sin(2 * np.pi * _between(0.5, 7, rng) * np.arange(len(x)) / rate_hz) * 20
    else:
        swing = _noise(0 * x, rate_hz, 1.0, gentle, rng)
    return np.median(x) + np.clip(x - np.median(x) + rail * swing, -rail, rail)


def _dropouts(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """Samples that are missing, or stuck at some level."""
    period_s = rng.uniform(4, 10)
    lost = np.arange(len(x)) / rate_hz % period_s < period_s * rng.uniform(
        0.1, 0.3 if gentle else 0.7
    )
    return np.where(lost, rng.choice((np.nan, np.median(x) + size * rng.normal(0, 5))), x)


def _shaped_noise(gain: FloatArray, length: int, rng: np.random.Generator) -> FloatArray:
    noise = fft.irfft(fft.rfft(rng.standard_normal(length)) * gain, length)
    return noise / noise.std()


def _size_of(x: FloatArray, rate_hz: float) -> float:
    """Measure within seconds, so that baseline wander does not count as signal."""
    return float(np.median(frames(x, rate_hz, 1).std(axis=1)))


def _between(low: float, high: float, rng: np.random.Generator) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


# Those that vary most are listed twice.
_ON_ANY_RHYTHM: tuple[Artefact, ...] = (
    _noise, _noise, _spikes, _compressions, _compressions, _clipping, _dropouts,
)  # fmt: skip
_OVERWHELMING: tuple[Artefact, ...] = (_noise, _clipping, _bouncing)
_OF_MOVEMENT: tuple[Artefact, ...] = (_motion, _motion, _motion, _tremor, _tremor)
