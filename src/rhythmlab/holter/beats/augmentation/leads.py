"""Other views of the same heart: from other directions, with taller T waves, or clipped."""

from dataclasses import replace

import numpy as np

from rhythmlab.holter.beats.annotated import AnnotatedRecord
from rhythmlab.holter.beats.augmentation.waves import add_wave, qrs_heights


def with_mixed_leads(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """View the heart from two other directions."""
    leads = piece.millivolts.shape[1]
    mixing = np.eye(leads) + rng.normal(0, 0.6, (leads, leads))
    return replace(piece, millivolts=piece.millivolts @ mixing)


def with_tall_t_waves(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    # The T wave's delay and width shrink with the root of the interval, as the QT interval does.
    scale = np.sqrt(min(np.median(np.diff(piece.time_s)), 1.2))
    delay_s, width_s = rng.uniform(0.18, 0.33) * scale, rng.uniform(0.032, 0.065) * scale
    lags_s = np.arange(round(0.6 * piece.rate_hz)) / piece.rate_hz
    hump = np.exp(-0.5 * ((lags_s - delay_s) / width_s) ** 2)
    heights = qrs_heights(piece)
    wave = np.outer(hump, heights * rng.uniform(-1.3, 1.3, len(heights)))
    millivolts = piece.millivolts.copy()
    for at_s in piece.time_s:
        add_wave(millivolts, round(at_s * piece.rate_hz), wave)
    return replace(piece, millivolts=millivolts)


def with_clipping(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    limits = qrs_heights(piece) * rng.uniform(0.7, 2.0)
    return replace(piece, millivolts=np.clip(piece.millivolts, -limits, limits))


def with_one_lead(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    lead = rng.integers(piece.millivolts.shape[1])
    return replace(piece, millivolts=piece.millivolts[:, [lead]])
