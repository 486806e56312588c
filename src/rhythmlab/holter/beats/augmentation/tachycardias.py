"""Runs of V beats and of S beats, put into a piece."""

from dataclasses import replace

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.annotated import AnnotatedRecord
from rhythmlab.holter.beats.augmentation.waves import add_wave, samples_at

# The part of a beat that is repeated: from before the widest complex to the end of its T wave.
_BEAT_ONSET_S, _BEAT_END_S = 0.16, 0.46
# Most runs are ventricular, since the databases have real runs of S beats.
_VENTRICULAR_SHARE = 0.8
# Of those, some fill the start of the piece, where there is no template yet, and some change shape.
_STARTING_SHARE, _POLYMORPHIC_SHARE = 0.06, 0.4
# Enough for the template to be of the VT.
_THROUGHOUT_S = 22.0
# Just over the least time between two marks.
_SHORTEST_RR_S = 0.22


def with_runs(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Put in three tachycardias, each made of one or a few of the piece's own beats, repeated."""
    source = piece
    for _ in range(3):
        if rng.random() < _VENTRICULAR_SHARE:
            piece = _with_v_run(piece, source, rng)
        else:
            piece = _with_s_run(piece, source, rng)
    return piece


def as_vt_throughout(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord | None:
    """Leave only VT, so that its width alone tells it from a heart that is fast and narrow."""
    models_s = _inner_beats_s(piece, "V")
    if not len(models_s):
        return None
    period_s = rng.uniform(0.24, 0.46)
    times_s = _times_s(0.1, period_s, round(_THROUGHOUT_S / period_s), rng.uniform(0, 0.04), rng)
    beat = _stretched_beat(piece, rng.choice(models_s), period_s, rng.uniform(1, 1.6))
    level = np.zeros((round((times_s[-1] + 0.2) * piece.rate_hz), piece.millivolts.shape[1]))
    empty = AnnotatedRecord(level, piece.rate_hz, np.empty(0), np.empty(0, "U1"), np.empty((0, 2)))
    return _with_run(empty, times_s, [beat], "V", rng)


def _with_v_run(
    piece: AnnotatedRecord, source: AnnotatedRecord, rng: np.random.Generator
) -> AnnotatedRecord:
    models_s = _inner_beats_s(source, "V")
    if not len(models_s):
        return piece
    polymorphic = rng.random() < _POLYMORPHIC_SHARE
    start_s, period_s, count = _after_a_beat_s(piece, rng), rng.uniform(0.24, 0.54), _length(rng)
    if rng.random() < _STARTING_SHARE:
        start_s, period_s, count = 0.1, rng.uniform(0.26, 0.42), int(rng.integers(30, 120))
    jitter = rng.uniform(0.05, 0.25) if polymorphic else rng.uniform(0, 0.12)
    times_s = _times_s(start_s, period_s, count, jitter, rng)
    # In a sick heart VT can be much wider than the single V beats of a Holter record.
    beats = [
        _stretched_beat(source, at_s, period_s, rng.uniform(0.95, 1.7))
        * np.exp(rng.normal(0, 0.15))
        for at_s in rng.choice(models_s, 3 if polymorphic else 1)
    ]
    return _with_run(piece, times_s[times_s < piece.duration_s - 1], beats, "V", rng)


def _with_s_run(
    piece: AnnotatedRecord, source: AnnotatedRecord, rng: np.random.Generator
) -> AnnotatedRecord:
    models_s = _inner_beats_s(source, "N")
    if not len(models_s):
        return piece
    period_s = rng.uniform(0.3, 0.5)
    times_s = _times_s(
        _after_a_beat_s(piece, rng), period_s, _length(rng), rng.uniform(0, 0.1), rng
    )
    beat = _stretched_beat(source, rng.choice(models_s), period_s, stretch=1.0)
    return _with_run(piece, times_s[times_s < piece.duration_s - 1], [beat], "S", rng)


def _inner_beats_s(piece: AnnotatedRecord, label: str) -> FloatArray:
    inner = (piece.time_s > 1) & (piece.time_s < piece.duration_s - 1)
    return piece.time_s[inner & (piece.classes == label)]


def _after_a_beat_s(piece: AnnotatedRecord, rng: np.random.Generator) -> float:
    """A run starts early, just after a T wave."""
    return float(rng.choice(piece.time_s)) + rng.uniform(0.4, 0.55)


def _length(rng: np.random.Generator) -> int:
    """From 3 to 44 beats, and most often few."""
    return int(3 * np.exp(rng.uniform(0, 2.7)))


def _times_s(
    start_s: float, period_s: float, count: int, jitter: float, rng: np.random.Generator
) -> FloatArray:
    intervals_s = np.maximum(period_s * rng.normal(1, jitter, count - 1), _SHORTEST_RR_S)
    return start_s + np.cumsum([0, *intervals_s])


def _stretched_beat(
    piece: AnnotatedRecord, at_s: float, period_s: float, stretch: float
) -> FloatArray:
    """Cut a beat out, with its T wave drawn closer as a fast rate draws it."""
    lags_s = np.arange(-_BEAT_ONSET_S, 0.6, 1 / piece.rate_hz)
    source_s = lags_s / stretch
    source_s += np.maximum(source_s - 0.07, 0) * max(0.5 / period_s - 1, 0)
    taper = np.clip(
        np.minimum((lags_s + _BEAT_ONSET_S) / 0.06, (_BEAT_END_S - source_s) / 0.1), 0, 1
    )
    beat = samples_at(piece, at_s + np.minimum(source_s, _BEAT_END_S))
    beat -= beat[0] + np.outer(np.clip(source_s / _BEAT_END_S, 0, 1), beat[-1] - beat[0])
    return beat * taper[:, None]


def _with_run(
    piece: AnnotatedRecord,
    times_s: FloatArray,
    beats: list[FloatArray],
    label: str,
    rng: np.random.Generator,
) -> AnnotatedRecord:
    """Put the run in place of the beats that it covers, and of those in the pause after it."""
    if not len(times_s):
        return piece
    start_s = times_s[0] - 0.2
    later_s = piece.time_s[piece.time_s > times_s[-1] + 0.6]
    stop_s = later_s[0] - 0.25 if len(later_s) else piece.duration_s
    start, stop = max(round(start_s * piece.rate_hz), 0), round(stop_s * piece.rate_hz)
    millivolts = piece.millivolts.copy()
    run = np.linspace(millivolts[start], millivolts[stop - 1], stop - start)
    run += rng.normal(0, 0.01, run.shape) * np.ptp(beats[0], axis=0)
    drift = rng.uniform(0, 0.2) if label == "V" else 0.04
    # In polymorphic VT the heart's axis turns from beat to beat.
    angles = np.cumsum(rng.normal(0, 0.5 * (len(beats) > 1), len(times_s)))
    for at_s, angle in zip(times_s, angles, strict=True):
        beat = beats[rng.integers(len(beats))]
        wave = np.cos(angle) * beat + np.sin(angle) * _at_right_angles(beat)
        wave *= np.exp(rng.normal(0, drift, beat.shape[1]))
        wave += rng.normal(0, drift) * np.gradient(wave, axis=0) * 0.02 * piece.rate_hz
        add_wave(run, round((at_s - _BEAT_ONSET_S) * piece.rate_hz) - start, wave)
    millivolts[start:stop] = run
    kept = (piece.time_s < start_s) | (piece.time_s > stop_s)
    time_s = np.concatenate([piece.time_s[kept], times_s])
    classes = np.concatenate([piece.classes[kept], np.full(len(times_s), label)])
    order = np.argsort(time_s)
    return replace(piece, millivolts=millivolts, time_s=time_s[order], classes=classes[order])


def _at_right_angles(beat: FloatArray) -> FloatArray:
    """Turn the axis of two leads by a right angle. A single lead stays as it is."""
    if beat.shape[1] == 1:
        return beat
    first, second = beat.T
    return np.column_stack([second, -first])
