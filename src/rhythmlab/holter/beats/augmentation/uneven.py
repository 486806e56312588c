"""The beats of a piece, spaced as AF, deep breathing, a block or atrial ectopy would."""

from dataclasses import replace

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.annotated import AnnotatedRecord
from rhythmlab.holter.beats.augmentation.waves import (
    add_wave,
    band_passed,
    line_between_ends,
    qrs_heights,
)

# A beat is cut out from just before its QRS complex, or from before its P wave.
_WITHOUT_P_S, _WITH_P_S = 0.11, 0.26
# The AV node conducts no sooner than this.
_REFRACTORY_S = 0.26


def with_fibrillation(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Draw each interval afresh, and put fibrillatory waves of about 7 Hz in place of P waves."""
    count = len(piece.time_s)
    spread = np.exp(rng.normal(0, rng.uniform(0.15, 0.55), count))
    drawn_s = _REFRACTORY_S + np.exp(rng.uniform(-1.9, -0.2)) * spread
    drawn_s = np.where(piece.classes == "V", np.minimum(drawn_s, _intervals_s(piece)), drawn_s)
    piece = replace(piece, classes=np.where(piece.classes == "S", "N", piece.classes))
    piece = _respaced(piece, drawn_s, _WITHOUT_P_S, np.ones(count))
    return _with_ripple(piece, 8, 0.07, rng)


def with_breathing(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Let the intervals swing with a breath in every few beats, and often slow them too."""
    count = len(piece.time_s)
    breaths = np.cumsum(rng.normal(1, 0.3, count)) * 2 * np.pi / rng.uniform(3.5, 8)
    drawn_s = _intervals_s(piece) * np.exp(0.1 + rng.uniform(0.04, 0.16) * np.sin(breaths))
    drawn_s *= max(rng.uniform(-1, 3), 1)
    return _with_ripple(_respaced(piece, drawn_s, _WITH_P_S, np.ones(count)), 30, 0.015, rng)


def with_early_beats(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Bring some beats forward, in spells of a fixed pattern, and give them another P wave."""
    count = len(piece.time_s)
    place, every = np.arange(count), rng.choice([2, 2, 3, 4, 9])
    early = (place % every == 1) & (np.sin(place / rng.uniform(3, 20)) > 0)
    normal = piece.classes == "N"
    early &= normal & np.roll(normal, 1) & np.roll(normal, -1)
    drawn_s = _intervals_s(piece)
    drawn_s *= np.where(early, rng.normal(rng.uniform(0.6, 0.86), 0.02, count), 1)
    drawn_s *= np.where(np.roll(early, 1), rng.uniform(1.0, 1.2), 1)
    p_gains = np.where(early, rng.uniform(-1, 1.2), 1)
    piece = replace(piece, classes=np.where(early, "S", piece.classes))
    return _with_ripple(_respaced(piece, drawn_s, _WITH_P_S, p_gains), 30, 0.015, rng)


def with_atrial_runs(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Slow the sinus rhythm, and put runs with another P wave between its beats."""
    count, sinus_s = len(piece.time_s), np.median(_intervals_s(piece)) * rng.uniform(1, 2.2)
    # Each beat is the sinus beat that ends a run with the same chance.
    early = (rng.random(count) > rng.uniform(0.15, 0.6)) & (piece.classes != "V")
    early &= np.sin(np.arange(count) / rng.uniform(10, 60)) > rng.uniform(-1.5, 0)
    run_s = np.clip(sinus_s * rng.uniform(0.35, 0.7), 0.42, 0.85)
    pauses_s = max(sinus_s, 1.3 * run_s) * np.exp(rng.normal(0, rng.uniform(0.02, 0.1), count))
    drawn_s = np.where(early | (piece.classes == "V"), rng.normal(run_s, 0.015, count), pauses_s)
    p_gains = np.where(early, rng.uniform(-1.2, 0.3), 1)
    classes = np.where(early, "S", np.where(piece.classes == "S", "N", piece.classes))
    piece = _respaced(replace(piece, classes=classes), drawn_s, _WITH_P_S, p_gains)
    return _with_ripple(piece, 30, 0.015, rng)


def with_dropped_beats(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Double some intervals, as a block does. The beats between are on time, and stay N."""
    count, normal = len(piece.time_s), piece.classes == "N"
    dropped = (rng.random(count) < rng.uniform(0.03, 0.5)) & normal & np.roll(normal, 1)
    drawn_s = _intervals_s(piece) * np.where(dropped, rng.normal(1.95, 0.04, count), 1)
    return _with_ripple(_respaced(piece, drawn_s, _WITH_P_S, np.ones(count)), 30, 0.015, rng)


def _intervals_s(piece: AnnotatedRecord) -> FloatArray:
    """Return the interval before each beat. The first is given a resting one."""
    return np.diff(piece.time_s, prepend=piece.time_s[0] - 0.8)


def _respaced(
    piece: AnnotatedRecord, drawn_s: FloatArray, onset_s: float, p_gains: FloatArray
) -> AnnotatedRecord:
    """Lay the beats on a level line at new intervals, each with its P wave scaled."""
    rate_hz, time_s = piece.rate_hz, np.cumsum(drawn_s)
    millivolts = np.zeros((round((time_s[-1] + 0.6) * rate_hz), piece.millivolts.shape[1]))
    # A beat ends with its T wave, or before the next one's P wave.
    lengths_s = np.clip(np.append(np.diff(piece.time_s), 1) - 0.2, 0.2, 0.48)
    for old_s, new_s, length_s, gain in zip(piece.time_s, time_s, lengths_s, p_gains, strict=True):
        beat = piece.millivolts[max(round((old_s - onset_s) * rate_hz), 0) :]
        beat = beat[: round((onset_s + length_s) * rate_hz)]
        beat = beat - line_between_ends(beat)
        if gain != 1:
            before_qrs = beat[: round((onset_s - 0.07) * rate_hz)]
            level = line_between_ends(before_qrs)
            before_qrs[:] = level + gain * (before_qrs - level)
        add_wave(millivolts, round((new_s - onset_s) * rate_hz), beat)
    return AnnotatedRecord(millivolts, rate_hz, time_s, piece.classes, np.empty((0, 2)))


def _with_ripple(
    piece: AnnotatedRecord, high_hz: float, most: float, rng: np.random.Generator
) -> AnnotatedRecord:
    """Add noise from 6 Hz to `high_hz`, of at `most` that share of the QRS height."""
    millivolts = piece.millivolts.copy()
    for lead, height in zip(millivolts.T, qrs_heights(piece), strict=True):
        waves = band_passed(rng.normal(size=len(lead)), piece.rate_hz, 6, high_hz)
        lead += waves / waves.std() * height * rng.uniform(0.005, most)
    return replace(piece, millivolts=millivolts)
