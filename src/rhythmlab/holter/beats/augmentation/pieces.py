"""Cutting a record into training pieces, and choosing how each is altered."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from rhythmlab.holter.beats.annotated import AnnotatedRecord
from rhythmlab.holter.beats.augmentation.artefacts import with_artefacts, with_calibration
from rhythmlab.holter.beats.augmentation.fast_hearts import as_fast_heart
from rhythmlab.holter.beats.augmentation.leads import (
    with_clipping,
    with_mixed_leads,
    with_one_lead,
    with_tall_t_waves,
)
from rhythmlab.holter.beats.augmentation.pacing import as_paced_heart, with_pacing_spikes
from rhythmlab.holter.beats.augmentation.tachycardias import as_vt_throughout, with_runs
from rhythmlab.holter.beats.augmentation.uneven import (
    with_atrial_runs,
    with_breathing,
    with_dropped_beats,
    with_early_beats,
    with_fibrillation,
)

Alteration = Callable[[AnnotatedRecord, np.random.Generator], AnnotatedRecord]

# Long enough for the template to settle, and short enough for a record to give a dozen.
PIECE_S = 150.0
# A fast or a paced heart is much the same throughout, so a shorter piece shows all of it.
_OTHER_HEART_S = 45.0
# A piece with fewer beats, or fewer seconds, has no rhythm to learn from.
_LEAST_BEATS, _LEAST_S = 10, 10.0


def _with_uneven_rhythm(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """AF comes most often, because SVDB marks none and MITDB has it in seven people."""
    shares = {
        with_fibrillation: 0.4,
        with_early_beats: 0.25,
        with_breathing: 0.15,
        with_atrial_runs: 0.1,
        with_dropped_beats: 0.1,
    }
    rhythms = list(shares)
    return rhythms[rng.choice(len(rhythms), p=list(shares.values()))](piece, rng)


def _at_other_speed(piece: AnnotatedRecord, rng: np.random.Generator) -> AnnotatedRecord:
    """Play the piece up to a fifth slower or a third faster, which leaves it a human ECG."""
    speed = np.exp(rng.uniform(-0.2, 0.3))
    return replace(
        piece,
        rate_hz=piece.rate_hz * speed,
        time_s=piece.time_s / speed,
        flutter_s=piece.flutter_s / speed,
    )


# Each alteration in turn, with the share of pieces that get it. What is rare in use gets a small
# share, and none gets over half, so that the real signals are never outnumbered.
_OF_ANY_PIECE: tuple[tuple[Alteration, float], ...] = (
    (with_mixed_leads, 0.4),
    (_with_uneven_rhythm, 0.3),
    (with_tall_t_waves, 0.1),
    (with_pacing_spikes, 0.06),
    (with_runs, 0.5),
    (with_artefacts, 0.5),
    (with_calibration, 0.06),
    (with_clipping, 0.1),
    (with_one_lead, 0.25),
    (_at_other_speed, 0.5),
)
_OF_FAST_HEART = ((with_mixed_leads, 0.4), (with_tall_t_waves, 0.5), (with_artefacts, 0.2))
_OF_PACED_HEART = ((with_artefacts, 0.2), (with_one_lead, 0.25))
_OF_VT = ((with_mixed_leads, 0.4), (with_artefacts, 0.2))
# These come beside the piece that they are made from.
_OTHER_HEARTS = (
    (as_fast_heart, 0.15, _OF_FAST_HEART),
    (as_paced_heart, 0.2, _OF_PACED_HEART),
    (as_vt_throughout, 0.15, _OF_VT),
)


def training_pieces(
    record: AnnotatedRecord, rng: np.random.Generator, share: float = 1.0
) -> Iterator[AnnotatedRecord]:
    """Cut a record into pieces, keep the first and a `share` of the rest, and alter each."""
    for start_s in np.arange(0, record.duration_s - _LEAST_S, PIECE_S):
        if start_s and rng.random() > share:
            continue
        piece = _cut(record, start_s, start_s + PIECE_S)
        if len(piece.time_s) < _LEAST_BEATS:
            continue
        yield _altered(piece, _OF_ANY_PIECE, rng)
        part = _cut(piece, 0, _OTHER_HEART_S)
        if np.count_nonzero(part.classes == "N") < _LEAST_BEATS:
            continue
        for as_other_heart, its_share, alterations in _OTHER_HEARTS:
            if rng.random() < its_share and (other := as_other_heart(part, rng)):
                yield _altered(other, alterations, rng)


def _altered(
    piece: AnnotatedRecord,
    alterations: tuple[tuple[Alteration, float], ...],
    rng: np.random.Generator,
) -> AnnotatedRecord:
    for alter, share in alterations:
        if rng.random() < share:
            piece = alter(piece, rng)
    return piece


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
