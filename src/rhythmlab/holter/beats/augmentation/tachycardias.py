"""Runs of V beats and of S beats, put into a piece."""

from dataclasses import replace

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.annotated import AnnotatedRecord
from rhythmlab.holter.beats.augmentation.waves import add_wave, samples_at

# The part of a beat that is repeated: from before the widest complex to the end of its T wave.
BEAT_ONSET_S, _BEAT_END_S = 0.16, 0.46
# Most runs are ventricular, since the databases have real runs of S beats.
_VENTRICULAR_SHARE = 0.8
# Of those, some fill the start of the piece, where there is no template yet, and some change shape.
_STARTING_SHARE, _POLYMORPHIC_SHARE = 0.1, 0.4


def with_runs(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Put in tachycardias, each made of one or a few of the piece's own beats, repeated."""
    source = piece
    inner = (source.time_s > 1) & (source.time_s < source.duration_s - 1)
    for _ in range(3):
        ventricular = rng.random() < _VENTRICULAR_SHARE
        models = source.time_s[inner & (source.classes == ("V" if ventricular else "N"))]
        if not len(models):
            continue
        period_s = rng.uniform(0.24, 0.56) if ventricular else rng.uniform(0.3, 0.5)
        count = int(3 * np.exp(rng.uniform(0, 2.7)))
        start_s = rng.choice(piece.time_s) + rng.uniform(0.4, 0.55)
        if ventricular and rng.random() < _STARTING_SHARE:
            start_s, period_s, count = 0.1, rng.uniform(0.26, 0.42), int(rng.integers(30, 120))
        times_s = start_s + np.cumsum(rng.normal(1, rng.uniform(0, 0.12), count)) * period_s
        times_s -= period_s
        times_s = times_s[(times_s > 0) & (times_s < piece.duration_s - 1)]
        if len(times_s):
            chosen_s = rng.choice(
                models, 3 if ventricular and rng.random() < _POLYMORPHIC_SHARE else 1
            )
            beats = [stretched_beat(source, at_s, period_s, ventricular, rng) for at_s in chosen_s]
            piece = _with_run(piece, times_s, beats, "V" if ventricular else "S", rng)
    return piece


def stretched_beat(
    piece: AnnotatedRecord,
    at_s: float,
    period_s: float,
    ventricular: bool,
    rng: np.random.Generator,
) -> FloatArray:
    """Cut a beat out, with its T wave drawn closer as a fast rate draws it."""
    lags_s = np.arange(-BEAT_ONSET_S, 0.6, 1 / piece.rate_hz)
    source_s = lags_s / (rng.uniform(0.95, 1.6) if ventricular else 1.0)
    source_s += np.maximum(source_s - 0.07, 0) * max(0.5 / period_s - 1, 0)
    taper = np.clip(
        np.minimum((lags_s + BEAT_ONSET_S) / 0.06, (_BEAT_END_S - source_s) / 0.1), 0, 1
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
        add_wave(run, round((at_s - BEAT_ONSET_S) * piece.rate_hz) - start, wave)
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
