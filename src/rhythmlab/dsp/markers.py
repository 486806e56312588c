"""From samples marked as QRS to beats and their waveforms, after Liu, Cheng and Lin 2013.

A marker is a row (first sample, sample after the last). Lengths are in samples at `RATE_HZ`, as
the paper gives them.
"""

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray

RATE_HZ = 360
MIN_GAP = 5
MIN_LENGTH = 10
TROUGH_REACH = 100
PEAK_REACH = 50
BEAT_LENGTH = 100


def markers_of(is_qrs: BoolArray) -> IntArray:
    """Return a marker for each run of marked samples."""
    return np.flatnonzero(np.diff(is_qrs, prepend=False, append=False)).reshape(-1, 2)


def tidy(markers: IntArray, refractory: int) -> IntArray:
    """Merge neighbours, delete what is still too short, and join the parts of one wide complex.

    Merging comes first because a narrow QRS is marked in pieces that are each too short. A marker
    is part of the one before if it starts less than `refractory` samples after that one starts.
    """
    markers = _join(markers, markers[1:, 0] - markers[:-1, 1] < MIN_GAP)
    markers = markers[markers[:, 1] - markers[:, 0] >= MIN_LENGTH]
    return _join(markers, np.diff(markers[:, 0]) < refractory)


def _join(markers: IntArray, with_next: BoolArray) -> IntArray:
    starts = np.delete(markers[:, 0], np.flatnonzero(with_next) + 1)
    return np.column_stack([starts, np.delete(markers[:, 1], np.flatnonzero(with_next))])


def largest_deflections(lead: FloatArray, markers: IntArray) -> IntArray:
    """Return the sample farthest from 0 among each marker's first 100: the time of its beat."""
    samples = np.minimum(markers[:, :1] + np.arange(BEAT_LENGTH), markers[:, 1:] - 1)
    return markers[:, 0] + np.abs(lead[samples]).argmax(axis=1)


def r_waves(lead: FloatArray, markers: IntArray) -> IntArray:
    """From each marker's start, go on to the lowest sample, then back to the highest before it."""
    troughs = markers[:, 0] + _around(lead, markers[:, 0], 0, TROUGH_REACH).argmin(axis=1)
    peaks = troughs - PEAK_REACH + _around(lead, troughs, -PEAK_REACH, 1).argmax(axis=1)
    return peaks.clip(0, len(lead) - 1)


def beat_vectors(leads: list[FloatArray], centres: IntArray) -> FloatArray:
    """Return a row per beat: 100 samples about its centre from each lead in turn."""
    half = BEAT_LENGTH // 2
    return np.hstack([_around(lead, centres, -half, half) for lead in leads], dtype=np.float64)


def _around(lead: FloatArray, samples: IntArray, first: int, stop: int) -> FloatArray:
    """Past either end of the lead, its end value repeats."""
    return lead.take(samples[:, None] + np.arange(first, stop), mode="clip")
