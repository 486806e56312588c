"""Marks in a lead that survive a change of format, gain, offset, polarity or starting point.

A landmark stands for a run of steepest points: their spacing, and the order of their steepness.
Two leads that share landmarks may be copies, which only their samples can settle.
"""

import hashlib
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.errors import InputError
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.study_records import ecg_leads, open_lead

LANDMARK = np.dtype([("channel", "<i4"), ("sample", "<i4"), ("key", "<u8")])
SEARCHED_S = 3600
BEATS_ONLY = -1
"""The channel of a landmark that is a digest of a whole series of beats, and so needs no check."""
_FEWEST_INTERVALS = 5
_MOST_LEADS = 12
_REACH_S = 0.4
_RUN = 7
# A short excerpt needs all of its landmarks. Of the later ones, a share is enough.
_DENSE_S, _LATER_ONE_IN = 120, 4
_OPENING_SAMPLES = 512
# A smoothed slope. Its irrational weights leave no ties among whole-numbered samples.
_SLOPE = np.arange(-4, 5) * np.exp(-(np.arange(-4, 5) ** 2) / 7)
_MIXER = np.uint64(0x9E3779B97F4A7C15)  # Odd, so multiplying by it loses nothing.

Landmarks = NDArray[np.void]


def landmarks_of(record: Path, annotator: str | None = None) -> Landmarks:
    """Mark the first `SEARCHED_S` of each ECG lead or, given an `annotator`, the beats alone."""
    found = [np.empty(0, LANDMARK)]
    with suppress(InputError):  # The stage that needs the record says what is wrong with it.
        if annotator:
            return _mark_of_beats(read_annotations(record, annotator).beats().samples)
        for channel in ecg_leads(record)[:_MOST_LEADS]:
            stream = open_lead(record, channel)
            lead = stream.read(0, round(SEARCHED_S * stream.rate_hz)).millivolts
            if len(lead) >= _OPENING_SAMPLES:
                found.append(_marks(lead, stream.rate_hz, channel))
    return np.concatenate(found)


def _mark_of_beats(samples: IntArray) -> Landmarks:
    """Return a digest of all the intervals, unless they are too even to tell people apart."""
    intervals = np.diff(samples)
    if len(np.unique(intervals)) < _FEWEST_INTERVALS:
        return np.empty(0, LANDMARK)
    digest = hashlib.sha256(intervals.astype("<i8").tobytes()).digest()
    return np.array([(BEATS_ONLY, 0, int.from_bytes(digest[:8]))], LANDMARK)


def _marks(lead: FloatArray, rate_hz: float, channel: int) -> Landmarks:
    from scipy.ndimage import maximum_filter1d

    slope = np.nan_to_num(np.abs(np.convolve(lead, _SLOPE, "same")))
    is_steepest = slope == maximum_filter1d(slope, 2 * round(_REACH_S * rate_hz) + 1)
    points = np.flatnonzero(is_steepest[1:] & (slope[1:] > slope[:-1])) + 1
    runs = sliding_window_view(points, _RUN) if len(points) >= _RUN else np.empty((0, _RUN), int)
    keys = np.zeros(len(runs), np.uint64)
    for column in np.hstack([np.diff(runs), np.argsort(slope[runs], kind="stable")]).T:
        keys = (keys + column.astype(np.uint64)) * _MIXER
    kept = (runs[:, 0] < _DENSE_S * rate_hz) | ((keys >> np.uint64(40)) % _LATER_ONE_IN == 0)
    marks = np.empty(kept.sum() + 1, LANDMARK)
    marks["channel"] = channel
    # A record too short for a run is still known by the ups and downs with which it opens.
    rises = np.diff(lead[:_OPENING_SAMPLES]) > 0
    marks["sample"] = np.append(0, runs[kept, 0])
    marks["key"] = np.append(np.uint64(zlib.crc32(rises.tobytes())), keys[kept])
    return marks
