"""The NN intervals of labelled beats, for heart rate variability."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from rhythmlab.arrays import BoolArray
from rhythmlab.holter.beats.findings import NORMAL, Findings

# A longer interval is a pause, and no part of sinus rhythm.
LONGEST_NN_S = 3.0
# One V beat taken for N can double rMSSD, and leaving out an N beat costs next to nothing.
_MOST_VENTRICULAR = 0.05
# In intervals on each side: enough for a median to pass over an ectopic beat and its pause.
_NEIGHBOURS = 3
# An interval with a beat missing is twice its neighbours. Breathing stretches one by far less.
_SKIPPING = 1.75


def are_unbroken(found: Findings) -> BoolArray:
    """Say of each interval in ``np.diff(found.time_s)`` whether all of it was readable."""
    starts_s = [span.start_s for span in found.unreadable]
    ends_s = [span.end_s for span in found.unreadable]
    begun = np.searchsorted(starts_s, found.time_s[1:], side="right")
    return begun == np.searchsorted(ends_s, found.time_s[:-1], side="left")


def are_nn(found: Findings) -> BoolArray:
    """Say of each interval in ``np.diff(found.time_s)`` whether it is normal to normal.

    It is if both its beats are N with under 5 % chance of V, all of it was readable, and it
    is not too long.
    """
    normal = (found.labels == NORMAL) & (found.ventricular < _MOST_VENTRICULAR)
    return normal[:-1] & normal[1:] & are_unbroken(found) & ~are_too_long(found)


def are_too_long(found: Findings) -> BoolArray:
    """Say of each interval whether it is a pause, or has room for a beat that was missed."""
    intervals_s = np.diff(found.time_s)
    if not len(intervals_s):
        return np.zeros(0, np.bool_)
    around_s = sliding_window_view(np.pad(intervals_s, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
    # Both sides must agree, since a rhythm that slows for good has skipped nothing.
    before_s = np.median(around_s[:, :_NEIGHBOURS], axis=1)
    after_s = np.median(around_s[:, -_NEIGHBOURS:], axis=1)
    return (intervals_s > LONGEST_NN_S) | (intervals_s > _SKIPPING * np.maximum(before_s, after_s))
