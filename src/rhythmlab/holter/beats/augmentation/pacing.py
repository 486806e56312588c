"""A pacemaker's spikes, before the piece's own beats or in a rhythm that is paced throughout."""

from dataclasses import replace

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.annotated import AnnotatedRecord
from rhythmlab.holter.beats.augmentation.waves import (
    add_wave,
    line_between_ends,
    qrs_heights,
    samples_at,
)

# A spike's area, in seconds times the QRS height: from a bipolar lead's to a unipolar one's.
_SPIKE_AREAS_S = (0.0015, 0.03)
# From 110 to 50 a minute. A faster wide rhythm is left to the runs of VT.
_PERIODS_S = (0.55, 1.2)
# A paced beat, from the start of its QRS complex to the end of its T wave.
_ONSET_S, _END_S = 0.12, 0.48


def with_pacing_spikes(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Put a spike before the P wave of each usual beat, or before its QRS, or both."""
    leads_s = [rng.uniform(0.14, 0.3), rng.uniform(0.04, 0.09)]
    return _with_spikes(piece, rng.permutation(leads_s)[: rng.integers(1, 3)].tolist(), rng)


def as_paced_heart(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Repeat one wide beat with no P wave, after a spike for the ventricles and often the atria."""
    period_s = np.exp(rng.uniform(*np.log(_PERIODS_S)))
    count = max(round(piece.duration_s / period_s), 3)
    time_s = np.cumsum(rng.normal(period_s, rng.uniform(0, 0.02), count))
    heights = qrs_heights(piece)
    beat = _own_wide_beat(piece, rng) if rng.random() < 0.6 else _drawn_wide_beat(piece, rng)
    beat *= heights / np.maximum(np.ptp(beat, axis=0), 1e-9)
    shape = round((time_s[-1] + 0.6) * piece.rate_hz), len(heights)
    millivolts = rng.normal(0, rng.uniform(0.002, 0.03), shape) * heights
    for at_s in time_s:
        add_wave(millivolts, round((at_s - _ONSET_S) * piece.rate_hz), beat * rng.normal(1, 0.04))
    paced = AnnotatedRecord(
        millivolts, piece.rate_hz, time_s, np.full(count, "N"), np.empty((0, 2))
    )
    leads_s = [rng.uniform(0.04, 0.1)]
    if rng.random() < 0.75:
        leads_s.append(leads_s[0] + rng.uniform(0.12, 0.3))
    return _with_spikes(paced, leads_s, rng)


def _own_wide_beat(piece: AnnotatedRecord, rng: np.random.Generator) -> FloatArray:
    """Take a V beat, or else stretch any beat to that width."""
    wide_s = piece.time_s[piece.classes == "V"]
    at_s = rng.choice(wide_s if len(wide_s) else piece.time_s)
    stretch = rng.uniform(1, 1.4) if len(wide_s) else rng.uniform(1.5, 3)
    beat = samples_at(piece, at_s + np.arange(-_ONSET_S, _END_S, 1 / piece.rate_hz) / stretch)
    return beat - line_between_ends(beat)


def _drawn_wide_beat(piece: AnnotatedRecord, rng: np.random.Generator) -> FloatArray:
    """Draw a broad complex in each lead, with a T wave that points the other way."""
    lags_s = np.arange(-_ONSET_S, _END_S, 1 / piece.rate_hz)[:, None]
    leads = piece.millivolts.shape[1]
    qrs = lags_s / rng.uniform(0.022, 0.05, leads)
    t_wave = (lags_s - rng.uniform(0.2, 0.32)) / rng.uniform(0.04, 0.08)
    beat = (1 + rng.normal(0, 0.5, leads) * qrs) * np.exp(-(qrs**2) / 2)
    beat -= rng.uniform(0.1, 0.7, leads) * np.exp(-(t_wave**2) / 2)
    return beat - line_between_ends(beat)


def _with_spikes(
    piece: AnnotatedRecord, leads_s: list[float], rng: np.random.Generator
) -> AnnotatedRecord:
    """Put a spike at each of these times before every usual beat."""
    millivolts, heights = piece.millivolts.copy(), qrs_heights(piece)
    area_s = np.exp(rng.uniform(*np.log(_SPIKE_AREAS_S)))
    # Sampling catches more of one spike than of the next.
    least = rng.uniform(0.4, 1)
    for lead_s in leads_s:
        size = heights * rng.normal(0, area_s, len(heights)) * piece.rate_hz
        spike = np.outer([1, -(rng.random() ** 2)], size)
        for at_s in piece.time_s[piece.classes == "N"]:
            at = round((at_s - lead_s) * piece.rate_hz)
            add_wave(millivolts, at, spike * rng.uniform(least, 1))
    return replace(piece, millivolts=millivolts)
