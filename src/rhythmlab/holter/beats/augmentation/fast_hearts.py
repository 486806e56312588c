"""A narrow rhythm that is fast throughout, as in an infant, a rabbit or hard exercise."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.annotated import AnnotatedRecord
from rhythmlab.holter.beats.augmentation.waves import add_wave, line_between_ends, samples_at

# From 280 to 120 a minute.
_PERIODS_S = (0.215, 0.5)
# The time that holds nine tenths of a complex's squared slope: from a rabbit's to an adult's.
_STEEP_PARTS_S = (0.018, 0.06)
# The parts of a beat at rest: its start, the ends of the QRS complex, and its end.
_KNOTS_S = np.array([-0.24, -0.06, 0.07, 0.46])
_RESTING_RR_S = 0.8
# Fine enough for the narrowest complex.
_RATE_HZ = 360.0


def as_fast_heart(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Draw the piece's beats together. Its usual beats stay N, since none of them is early."""
    classes = np.where(piece.classes == "V", "V", "N")
    source_s = np.where(np.isin(piece.classes, ["N", "V"]), piece.time_s, np.nan)
    usual_s = piece.time_s[piece.classes == "N"]
    source_s = np.where(np.isnan(source_s), rng.choice(usual_s, len(source_s)), source_s)
    period_s, count = np.exp(rng.uniform(*np.log(_PERIODS_S))), len(source_s)
    breaths = np.sin(np.arange(count) / rng.uniform(0.6, 4)) + rng.normal(0, 0.5, count)
    intervals_s = period_s * (1 + rng.uniform(0.002, 0.03) * breaths)
    # A V beat comes early, if the heart can beat sooner at all, and the next beat keeps its time.
    early_s = np.where(classes == "V", min(0.25 * period_s, period_s - _PERIODS_S[0]), 0)
    time_s = np.cumsum(intervals_s) - early_s
    narrowing = min(rng.uniform(*_STEEP_PARTS_S) / _steep_part_s(piece, usual_s), 1)
    shortening = (period_s / _RESTING_RR_S) ** rng.uniform(0.5, 1)
    millivolts = np.zeros((round((time_s[-1] + period_s) * _RATE_HZ), piece.millivolts.shape[1]))
    # The warp is the same for all beats of a class. A V beat stays wide.
    warps = {
        "N": _warp(narrowing, shortening),
        "V": _warp(max(narrowing, 0.85), shortening),
    }
    for old_s, new_s, label in zip(source_s, time_s, classes, strict=True):
        start_s, lags_s = warps[label]
        beat = samples_at(piece, old_s + lags_s)
        add_wave(millivolts, round((new_s + start_s) * _RATE_HZ), beat - line_between_ends(beat))
    return AnnotatedRecord(millivolts, _RATE_HZ, time_s, classes, np.empty((0, 2)))


def _warp(narrowing: float, shortening: float) -> tuple[float, FloatArray]:
    """Return when the new beat starts, and for each of its samples the time in the old one."""
    lengths_s = np.diff(_KNOTS_S) * [shortening, narrowing, shortening]
    start_s = narrowing * _KNOTS_S[1] - lengths_s[0]
    knots_s = start_s + np.cumsum([0, *lengths_s])
    return start_s, np.interp(np.arange(start_s, knots_s[-1], 1 / _RATE_HZ), knots_s, _KNOTS_S)


def _steep_part_s(piece: AnnotatedRecord, beats_s: FloatArray) -> float:
    lags_s = np.arange(-0.12, 0.12, 1 / _RATE_HZ)
    mean = np.mean([samples_at(piece, at_s + lags_s) for at_s in beats_s[:20]], axis=0)
    energy = np.cumsum((np.diff(mean, axis=0) ** 2).sum(axis=1))
    first, last = np.searchsorted(energy, np.array([0.05, 0.95]) * energy[-1])
    return max(last - first, 1) / _RATE_HZ
