"""Faults of a lead that spoil the length of an interval, though its beats are labelled rightly."""

import numpy as np
from scipy import ndimage

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.beats.findings import NORMAL, Findings
from rhythmlab.holter.beats.intervals import LONGEST_NN_S, are_unbroken
from rhythmlab.holter.spans import Spans
from rhythmlab.records.recording import Recording

# In beats on each side: enough for a median to pass over a few odd ones.
_NEIGHBOURS = 5
# Nearer to two usual intervals than to one, and stuck for as long as a whole beat lasts.
_TOO_LONG, _STUCK_S = 1.5, 0.5
# From the level before a QRS complex to the level after it.
_AROUND_QRS_S = np.linspace(-0.1, 0.1, 21)
# A step counts from this share of the usual QRS height, and this many of its usual deviations.
_STEP_SHARE, _STEP_DEVIATIONS = 0.4, 5.0


def dropouts(recording: Recording, found: Findings) -> Spans:
    """Find where a lead is stuck too briefly for the beat finder to say so, yet hides a beat.

    A coarsely rounded lead can be level between any two beats, so only a long interval is suspect.
    """
    rr_s, rate_hz, spans = np.diff(found.time_s), recording.rate_hz, []
    normal = found.labels == NORMAL
    long = (rr_s > _TOO_LONG * _usual(rr_s)) & (rr_s <= LONGEST_NN_S)
    for i in np.flatnonzero(normal[:-1] & normal[1:] & are_unbroken(found) & long):
        start, stop = (max(round(at_s * rate_hz), 0) + 1 for at_s in found.time_s[i : i + 2])
        changes = np.flatnonzero(np.diff(recording.millivolts[start : stop - 2]))
        edges_s = (start + np.r_[0, changes, stop - 2 - start]) / rate_hz
        longest = np.diff(edges_s).argmax()
        if edges_s[longest + 1] - edges_s[longest] >= _STUCK_S:
            spans.append((float(edges_s[longest]), float(edges_s[longest + 1])))
    return spans


def on_steps(recording: Recording, found: Findings) -> BoolArray:
    """Say of each mark whether it is an N beat under which the baseline jumps, which shifts it."""
    normal = found.labels == NORMAL
    at = np.rint((found.time_s[normal, None] + _AROUND_QRS_S) * recording.rate_hz).astype(np.int64)
    waves = recording.millivolts.take(at, mode="clip")
    rises, heights = np.nan_to_num([waves[:, -1] - waves[:, 0], np.ptp(waves, axis=1)])
    steps = np.abs(rises - _usual(rises))
    least = np.maximum(_STEP_SHARE * _usual(heights), _STEP_DEVIATIONS * _usual(steps))
    stepped = np.zeros(len(normal), dtype=bool)
    stepped[normal] = steps > least
    return stepped


def _usual(values: FloatArray) -> FloatArray:
    return ndimage.median_filter(values, 2 * _NEIGHBOURS + 1, mode="mirror")
