"""Simulated artefacts, added to real recordings so that training meets more of them.

Their ranges are set by eye, and wide on purpose. Strengths are multiples of the recording's own
`size`. A `gentle` artefact lies on VA, and must leave it recognisable.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.windows.conditioning import bridged
from rhythmlab.holter.windows.random_signals import between, shaped_noise, size_of

# Four windows: long enough for an artefact to fill some of them, and to start and end in others.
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
        size = size_of(x, rate_hz)
        gentle = bool(va[part].any())
        choices = _ON_ANY_RHYTHM if gentle else _ON_ANY_RHYTHM + _OVERWHELMING
        choices = _OF_MOVEMENT if movement else choices
        noisy[part] = choices[rng.integers(len(choices))](x, rate_hz, size, gentle, rng)
    return noisy


def _motion(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """Hands or electrodes that shift: large slow swings, which come and go."""
    hz = fft.rfftfreq(len(x), 1 / rate_hz)
    falling = np.hypot(1, (hz / between(0.7, 5, rng)) ** rng.uniform(1.5, 3))
    knots = np.arange(0, len(x), 1.5 * rate_hz)
    swings = shaped_noise(hz / np.hypot(hz, 0.5) / falling, len(x), rng)
    swings *= np.interp(np.arange(len(x)), knots, rng.lognormal(0, rng.uniform(0.2, 1), len(knots)))
    strength = between(0.3, 1.5, rng) if gentle else between(1.5, 12, rng)
    return x + strength * size * swings / swings.std()


def _tremor(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """Shaking or brushing: a narrow band of noise, at the frequencies of fibrillation."""
    off_peak = np.log(fft.rfftfreq(len(x), 1 / rate_hz).clip(0.01) / between(2.5, 8, rng))
    gain = np.exp(-((off_peak / between(0.08, 0.5, rng)) ** 2) / 2)
    strength = between(0.3, 1, rng) if gentle else between(0.7, 3, rng)
    return x + strength * size * shaped_noise(gain, len(x), rng)


def _noise(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """From white to brown, and from narrow to wide: muscles, and the movement of electrodes."""
    frequencies_hz = fft.rfftfreq(len(x), 1 / rate_hz)
    gain = np.maximum(frequencies_hz, 0.5) ** -(1.2 * rng.random() ** 2)
    gain /= np.hypot(1, (frequencies_hz / between(8, 60, rng)) ** 2)
    noise = shaped_noise(gain, len(x), rng)
    strength = between(0.3, 1.0, rng) if gentle else between(0.7, 20, rng)
    return x + strength * size * noise


def _spikes(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """A pacemaker that does not capture."""
    since_s = np.arange(len(x)) / rate_hz % rng.uniform(0.6, 1.2)
    spikes = np.exp(-since_s / between(0.004, 0.03, rng))
    return x + rng.choice((-1, 1)) * between(2, 10, rng) * size * spikes


def _compressions(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """Resuscitation: a slow wave with a few harmonics, never quite steady."""
    knots = np.arange(0, len(x), rate_hz)

    def wavering(spread: float) -> FloatArray:
        return np.interp(np.arange(len(x)), knots, rng.lognormal(0, spread, len(knots)))

    phase = 2 * np.pi * np.cumsum(rng.uniform(0.8, 2.0) * wavering(0.1)) / rate_hz
    wave = sum(np.cos(k * phase + rng.uniform(0, 2 * np.pi)) / k**1.5 for k in range(1, 5))
    return x + between(1, 5, rng) * size * wavering(0.4) * wave


def _clipping(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """A range that is too narrow, or a gain that is too high for it."""
    below, above = rng.uniform(0, 0.25 if gentle else 0.4, 2)
    middle = np.median(x)
    clipped = np.clip(x, *np.quantile(x, (below, 1 - above))) - middle
    gain = 1 if rng.random() < 0.3 else between(2, 20, rng) * size / (np.ptp(clipped) or 1)
    return middle + gain * clipped


def _bouncing(
    x: FloatArray, rate_hz: float, size: float, gentle: bool, rng: np.random.Generator
) -> FloatArray:
    """A loose electrode throws the amplifier from rail to rail, steadily or at random."""
    rail = between(3, 40, rng) * size
    if rng.random() < 0.5:
        swing = np.sin(2 * np.pi * between(0.5, 7, rng) * np.arange(len(x)) / rate_hz) * 20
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


# Those that vary most are listed twice.
_ON_ANY_RHYTHM: tuple[Artefact, ...] = (
    _noise, _noise, _spikes, _compressions, _compressions, _clipping, _dropouts,
)  # fmt: skip
_OVERWHELMING: tuple[Artefact, ...] = (_noise, _clipping, _bouncing)
_OF_MOVEMENT: tuple[Artefact, ...] = (_motion, _motion, _motion, _tremor, _tremor)
