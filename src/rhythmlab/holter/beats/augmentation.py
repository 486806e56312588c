"""Training pieces: parts of real records, altered to show what the databases have little of.

Two Holter databases hold few runs of VT and little of the artefact of intensive care or of a
handheld recorder. Both are simulated here, for training only. No test record is ever altered.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import fft

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.annotated import AnnotatedRecord

PIECE_S = 150.0


def training_pieces(record: AnnotatedRecord, rng: np.random.Generator) -> Iterator[AnnotatedRecord]:
    """Cut a record into pieces, and alter each in its own way."""
    for start_s in np.arange(0, record.duration_s - 10, PIECE_S):
        piece = _cut(record, start_s, start_s + PIECE_S)
        if len(piece.time_s) < 10:
            continue
        if rng.random() < 0.4:
            piece = _with_mixed_leads(piece, rng)
        if rng.random() < 0.25:
            rhythm = rng.choice(["fibrillation", "breathing", "early beats"], p=[0.45, 0.2, 0.35])
            piece = _with_uneven_rhythm(piece, rhythm, rng)
        if rng.random() < 0.1:
            piece = _with_tall_t_waves(piece, rng)
        if rng.random() < 0.06:
            piece = _with_pacing_spikes(piece, rng)
        if rng.random() < 0.5:
            piece = _with_runs(piece, rng)
        if rng.random() < 0.5:
            piece = _with_artefacts(piece, rng)
        if rng.random() < 0.06:
            piece = _with_calibration(piece, rng)
        if rng.random() < 0.1:
            limits = _heights(piece) * rng.uniform(0.7, 2.0)
            piece = replace(piece, millivolts=np.clip(piece.millivolts, -limits, limits))
        if rng.random() < 0.25:
            piece = replace(piece, millivolts=piece.millivolts[:, [rng.integers(-1, 1)]])
        yield _at_speed(piece, np.exp(rng.uniform(-0.2, 0.3)) if rng.random() < 0.5 else 1.0)


def _cut(record: AnnotatedRecord, start_s: float, stop_s: float) -> AnnotatedRecord:
    kept = (record.time_s >= start_s) & (record.time_s < stop_s)
    samples = record.millivolts[round(start_s * record.rate_hz) : round(stop_s * record.rate_hz)]
    samples = np.nan_to_num(samples)
    return AnnotatedRecord(
        samples - np.median(samples[::16], axis=0),
        record.rate_hz,
        record.time_s[kept] - start_s,
        record.classes[kept],
        record.flutter_s - start_s,
    )


def _at_speed(piece: AnnotatedRecord, speed: float) -> AnnotatedRecord:
    return replace(
        piece,
        rate_hz=piece.rate_hz * speed,
        time_s=piece.time_s / speed,
        flutter_s=piece.flutter_s / speed,
    )


def _heights(piece: AnnotatedRecord) -> FloatArray:
    """Return the usual peak-to-peak height of a QRS complex in each lead."""
    if not len(piece.time_s):
        return np.ptp(piece.millivolts, axis=0)
    lags = np.arange(-round(0.08 * piece.rate_hz), round(0.08 * piece.rate_hz))
    samples = np.rint(piece.time_s[::4, None] * piece.rate_hz).astype(int) + lags
    return np.median(np.ptp(piece.millivolts.take(samples, axis=0, mode="clip"), axis=1), axis=0)


def _with_mixed_leads(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """View the heart from two other directions."""
    leads = piece.millivolts.shape[1]
    mixing = np.eye(leads) + rng.normal(0, 0.6, (leads, leads))
    return replace(piece, millivolts=piece.millivolts @ mixing)


def _with_tall_t_waves(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    delay_s = rng.uniform(0.24, 0.33) * np.sqrt(min(np.median(np.diff(piece.time_s)), 1.2))
    lags_s = np.arange(round(0.6 * piece.rate_hz)) / piece.rate_hz
    hump = np.exp(-0.5 * ((lags_s - delay_s) / rng.uniform(0.028, 0.055)) ** 2)
    heights = _heights(piece)
    wave = np.outer(hump, heights * rng.uniform(-1.3, 1.3, len(heights)))
    millivolts = piece.millivolts.copy()
    for at_s in piece.time_s:
        _add(millivolts, round(at_s * piece.rate_hz), wave)
    return replace(piece, millivolts=millivolts)


def _with_pacing_spikes(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Put a spike before the P wave of each usual beat, or before its QRS, or both."""
    millivolts, heights = piece.millivolts.copy(), _heights(piece)
    leads_s = [rng.uniform(0.14, 0.3), rng.uniform(0.04, 0.09)]
    for lead_s in rng.permutation(leads_s)[: rng.integers(1, 3)]:
        size = heights * rng.normal(0, 0.008, len(heights)) * piece.rate_hz
        spike = np.outer([1, -rng.random()], size)
        for at_s in piece.time_s[piece.classes == "N"]:
            _add(millivolts, round((at_s - lead_s) * piece.rate_hz), spike * rng.uniform(0.5, 1))
    return replace(piece, millivolts=millivolts)


def _with_uneven_rhythm(
    piece: AnnotatedRecord, rhythm: str, rng: np.random.Generator
) -> AnnotatedRecord:
    """Space the beats as atrial fibrillation, a strong sinus arrhythmia or atrial ectopy does."""
    fibrillating = rhythm == "fibrillation"
    p_waves = np.ones(len(piece.time_s))
    rate_hz, count = piece.rate_hz, len(piece.time_s)
    intervals_s = np.diff(piece.time_s, prepend=piece.time_s[0] - 0.8)
    if fibrillating:
        spread = np.exp(rng.normal(0, rng.uniform(0.25, 0.55), count))
        drawn_s = 0.26 + np.exp(rng.uniform(-1.9, -0.3)) * spread
        drawn_s = np.where(piece.classes == "V", np.minimum(drawn_s, intervals_s), drawn_s)
        onset_s, classes = 0.11, np.where(piece.classes == "S", "N", piece.classes)
    elif rhythm == "early beats":
        every = rng.choice([2, 2, 3, 4, 9])
        early = (np.arange(count) % every == 1) & (
            np.sin(np.arange(count) / rng.uniform(3, 20)) > 0
        )
        normal = piece.classes == "N"
        early &= normal & np.roll(normal, 1) & np.roll(normal, -1)
        drawn_s = intervals_s * np.where(early, rng.normal(rng.uniform(0.6, 0.86), 0.02, count), 1)
        drawn_s *= np.where(np.roll(early, 1), rng.uniform(1.0, 1.2), 1)
        p_waves[early] = rng.uniform(-1, 1.2)
        onset_s, classes = 0.26, np.where(early, "S", piece.classes)
    else:
        breaths = np.cumsum(rng.normal(1, 0.3, count)) * 2 * np.pi / rng.uniform(3.5, 8)
        drawn_s = intervals_s * np.exp(0.1 + rng.uniform(0.04, 0.16) * np.sin(breaths))
        onset_s, classes = 0.26, piece.classes
    time_s = np.cumsum(drawn_s)
    millivolts = np.zeros((round((time_s[-1] + 0.6) * rate_hz), piece.millivolts.shape[1]))
    lengths_s = np.clip(np.append(intervals_s[1:], 1) - 0.2, 0.2, 0.48)
    for old_s, new_s, length_s, p_wave in zip(
        piece.time_s, time_s, lengths_s, p_waves, strict=True
    ):
        beat = piece.millivolts[max(round((old_s - onset_s) * rate_hz), 0) :]
        beat = beat[: round((onset_s + length_s) * rate_hz)]
        beat = beat - np.linspace(beat[0], beat[-1], len(beat))
        if p_wave != 1:
            before_qrs = beat[: round((onset_s - 0.07) * rate_hz)]
            level = np.linspace(before_qrs[0], before_qrs[-1], len(before_qrs))
            before_qrs[:] = level + p_wave * (before_qrs - level)
        _add(millivolts, round((new_s - onset_s) * rate_hz), beat)
    for lead, height in zip(millivolts.T, _heights(piece), strict=True):
        waves = _filtered(rng.normal(size=len(lead)), rate_hz, 6, 8 if fibrillating else 30)
        lead += waves / waves.std() * height * rng.uniform(0.005, 0.05 if fibrillating else 0.015)
    return AnnotatedRecord(millivolts, rate_hz, time_s, classes, np.empty((0, 2)))


def _add(signal: FloatArray, start: int, wave: FloatArray) -> None:
    target = signal[max(start, 0) : max(start + len(wave), 0)]
    target += wave[max(-start, 0) :][: len(target)]


def _with_runs(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Put in tachycardias, each made of one or a few of the piece's own beats, repeated."""
    source = piece
    inner = (source.time_s > 1) & (source.time_s < source.duration_s - 1)
    for _ in range(3):
        ventricular = rng.random() < 0.8
        models = source.time_s[inner & (source.classes == ("V" if ventricular else "N"))]
        if not len(models):
            continue
        period_s = rng.uniform(0.24, 0.56) if ventricular else rng.uniform(0.3, 0.5)
        count = int(3 * np.exp(rng.uniform(0, 2.7)))
        start_s = rng.choice(piece.time_s) + rng.uniform(0.4, 0.55)
        if ventricular and rng.random() < 0.06:
            start_s, period_s, count = 0.1, rng.uniform(0.26, 0.42), int(rng.integers(30, 120))
        times_s = start_s + np.cumsum(rng.normal(1, rng.uniform(0, 0.12), count)) * period_s
        times_s -= period_s
        times_s = times_s[(times_s > 0) & (times_s < piece.duration_s - 1)]
        if len(times_s):
            chosen_s = rng.choice(models, 3 if ventricular and rng.random() < 0.4 else 1)
            beats = [_stretched_beat(source, at_s, period_s, ventricular, rng) for at_s in chosen_s]
            piece = _with_run(piece, times_s, beats, "V" if ventricular else "S", rng)
    return piece


_BEAT_ONSET_S = 0.16


def _stretched_beat(
    piece: AnnotatedRecord,
    at_s: float,
    period_s: float,
    ventricular: bool,
    rng: np.random.Generator,
) -> FloatArray:
    """Cut a beat out, with its T wave drawn closer as a fast rate draws it."""
    lags_s = np.arange(-_BEAT_ONSET_S, 0.6, 1 / piece.rate_hz)
    source_s = lags_s / (rng.uniform(0.95, 1.6) if ventricular else 1.0)
    source_s += np.maximum(source_s - 0.07, 0) * max(0.5 / period_s - 1, 0)
    taper = np.clip(np.minimum((lags_s + _BEAT_ONSET_S) / 0.06, (0.46 - source_s) / 0.1), 0, 1)
    samples = (at_s + np.minimum(source_s, 0.46)) * piece.rate_hz
    grid = np.arange(len(piece.millivolts))
    beat = np.column_stack([np.interp(samples, grid, lead) for lead in piece.millivolts.T])
    beat -= beat[0] + np.outer(np.clip(source_s / 0.46, 0, 1), beat[-1] - beat[0])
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
        wave = np.cos(angle) * beat + np.sin(angle) * beat[:, ::-1] * [1, -1][: beat.shape[1]]
        wave *= np.exp(rng.normal(0, drift, beat.shape[1]))
        wave += rng.normal(0, drift) * np.gradient(wave, axis=0) * 0.02 * piece.rate_hz
        _add(run, round((at_s - _BEAT_ONSET_S) * piece.rate_hz) - start, wave)
    millivolts[start:stop] = run
    kept = (piece.time_s < start_s) | (piece.time_s > stop_s)
    time_s = np.concatenate([piece.time_s[kept], times_s])
    classes = np.concatenate([piece.classes[kept], np.full(len(times_s), label)])
    order = np.argsort(time_s)
    return replace(piece, millivolts=millivolts, time_s=time_s[order], classes=classes[order])


def _with_artefacts(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    millivolts, heights = piece.millivolts.copy(), _heights(piece)
    kept = np.ones(len(piece.time_s), dtype=bool)
    for _ in range(rng.integers(2, 11)):
        length = min(round(np.exp(rng.uniform(0, 3.2)) * piece.rate_hz), len(millivolts))
        start = rng.integers(len(millivolts) - length + 1) if rng.random() < 0.95 else 0
        burst = millivolts[start : start + length]
        make = _ARTEFACTS[rng.integers(len(_ARTEFACTS))]
        if rng.random() < 0.1:
            # The electrodes are off: there is noise, and no beat under it.
            size = heights * np.exp(rng.uniform(-5, 1))
            burst[:] = burst[0] + np.outer(make(length, piece.rate_hz, rng), size)
            kept &= np.abs(piece.time_s * piece.rate_hz - start - length / 2) > length / 2
            continue
        taper = np.minimum(np.minimum(np.arange(length), np.arange(length)[::-1]) / 25, 1)
        noise = make(length, piece.rate_hz, rng)
        for lead in rng.permutation(len(heights))[: rng.integers(1, 4)]:
            burst[:, lead] += taper * noise * heights[lead] * np.exp(rng.uniform(-1.8, 0.6))
            if rng.random() < 0.5:
                noise = make(length, piece.rate_hz, rng)
    return replace(
        piece, millivolts=millivolts, time_s=piece.time_s[kept], classes=piece.classes[kept]
    )


def _with_calibration(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Start with the square wave that many Holter recorders write before the ECG."""
    length = min(round(rng.uniform(8, 60) * piece.rate_hz), len(piece.millivolts) // 2)
    cycles = np.arange(length) / piece.rate_hz * rng.uniform(0.7, 1.5)
    square = cycles % 1 < (0.5 if rng.random() < 0.7 else rng.uniform(0.15, 0.5))
    wave = _filtered(square - square.mean(), piece.rate_hz, rng.uniform(0.03, 0.4), 80)
    millivolts = piece.millivolts.copy()
    millivolts[:length] = np.outer(wave, _heights(piece) * np.exp(rng.uniform(-0.7, 1.2)))
    kept = piece.time_s * piece.rate_hz > length
    return replace(
        piece, millivolts=millivolts, time_s=piece.time_s[kept], classes=piece.classes[kept]
    )


def _filtered(noise: FloatArray, rate_hz: float, low_hz: float, high_hz: float) -> FloatArray:
    length = fft.next_fast_len(len(noise), real=True)
    hertz = fft.rfftfreq(length, 1 / rate_hz)
    gain = 1j * hertz / (low_hz + 1j * hertz) / (1 + 1j * hertz / high_hz) ** 2
    return fft.irfft(fft.rfft(noise, length) * gain, length)[: len(noise)]


def _slow(length: int, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """Return a standard normal value that changes about twice a second."""
    knots = rng.normal(size=int(2 * length / rate_hz) + 2)
    return np.interp(2 * np.arange(length) / rate_hz, np.arange(len(knots)), knots)


def _band_noise(length: int, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """Motion if the band is low, and muscle if it is high."""
    high_hz = np.exp(rng.uniform(0.5, 3.8))
    noise = _filtered(rng.normal(size=length), rate_hz, high_hz * rng.uniform(0.05, 0.6), high_hz)
    swell = np.exp(rng.uniform(0, 0.8) * _slow(length, rate_hz, rng))
    return 0.5 * noise / noise.std() * swell * min(8 / high_hz, 1) ** 0.5


def _jolts(length: int, rate_hz: float, rng: np.random.Generator) -> FloatArray:
    """Steps of the baseline if they decay slowly, and spikes if they decay fast."""
    count = rng.poisson(length / rate_hz * np.exp(rng.uniform(-1.2, 1.6))) + 1
    jumps = np.zeros(length)
    jumps[rng.integers(length, size=count)] = rng.normal(0, 1.5, count)
    jumps[-1] -= jumps.sum()
    low_hz, high_hz = np.exp(rng.uniform(-3, 1.8)), np.exp(rng.uniform(1.8, 4.5))
    return _filtered(np.cumsum(jumps), rate_hz, low_hz, high_hz)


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
            _add(noise, round((at_s - 0.3) * rate_hz), knock)
    return noise


_ARTEFACTS = (_band_noise, _band_noise, _jolts, _rubbing, _knocks)
