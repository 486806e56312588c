"""Whether one record's labels give the SDNN and rMSSD that its annotations give."""

from typing import NamedTuple

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.dsp.beat_matching import match_beats
from rhythmlab.holter.beats.annotated import AnnotatedRecord
from rhythmlab.holter.beats.findings import NORMAL, Findings, LabelArray
from rhythmlab.holter.beats.intervals import LONGEST_NN_S, are_nn

# Where variability is low, the rounding of annotations to samples alone makes a few milliseconds.
CLOSE_SHARE, CLOSE_MS = 0.15, 3.0


class _Variability(NamedTuple):
    sdnn_ms: float
    rmssd_ms: float


def variability_scores(
    record: AnnotatedRecord, time_s: FloatArray, classes: LabelArray, found: Findings
) -> dict[str, float]:
    """Compare SDNN and rMSSD outside annotated AF, where they have no meaning."""
    normal = (classes == NORMAL) & ~record.in_af(time_s)
    is_nn = normal[:-1] & normal[1:] & (np.diff(time_s) <= LONGEST_NN_S)
    annotated = _variability_of(time_s, is_nn)
    outside = ~record.in_af(found.time_s)
    measured = _variability_of(found.time_s, are_nn(found) & outside[:-1] & outside[1:])
    # Annotations lie on whole samples, and some wander within the complex. With each at the time
    # of its mark, only the choice of intervals can differ.
    match, retimed_s = match_beats(time_s, found.time_s, 1.0), time_s.copy()
    retimed_s[match.reference] = found.time_s[match.detected]
    return {
        "SDNN_annotated_ms": annotated.sdnn_ms,
        "SDNN_ms": measured.sdnn_ms,
        "rMSSD_annotated_ms": annotated.rmssd_ms,
        "rMSSD_ms": measured.rmssd_ms,
        "variability_known": int(np.isfinite(annotated).all()),
        "variability_close": int(_are_close(measured, annotated)),
        "variability_close_retimed": int(_are_close(measured, _variability_of(retimed_s, is_nn))),
    }


def _are_close(measured: _Variability, reference: _Variability) -> bool:
    return all(
        abs(value_ms - reference_ms) <= max(CLOSE_SHARE * reference_ms, CLOSE_MS)
        for value_ms, reference_ms in zip(measured, reference, strict=True)
    )


def _variability_of(time_s: FloatArray, is_nn: BoolArray) -> _Variability:
    intervals_ms = 1000 * np.diff(time_s)
    steps_ms = np.diff(intervals_ms)[is_nn[:-1] & is_nn[1:]]
    if not len(steps_ms):
        return _Variability(np.nan, np.nan)
    return _Variability(intervals_ms[is_nn].std(ddof=1), np.sqrt(np.mean(steps_ms**2)))
