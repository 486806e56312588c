"""The NN intervals of labelled beats, for heart rate variability."""

import numpy as np

from rhythmlab.arrays import BoolArray
from rhythmlab.holter.beats.findings import NORMAL, Findings

LONGEST_NN_S = 3.0
# One V beat taken for N can double rMSSD, and leaving out an N beat costs next to nothing.
_MOST_VENTRICULAR = 0.05


def are_unbroken(found: Findings) -> BoolArray:
    """Say of each interval in ``np.diff(found.time_s)`` whether all of it was readable."""
    starts_s = [span.start_s for span in found.unreadable]
    ends_s = [span.end_s for span in found.unreadable]
    begun = np.searchsorted(starts_s, found.time_s[1:], side="right")
    return begun == np.searchsorted(ends_s, found.time_s[:-1], side="left")


def are_nn(found: Findings) -> BoolArray:
    """Say of each interval in ``np.diff(found.time_s)`` whether it is normal to normal.

    It is if both its beats are N with under 5 % chance of V, all of it was readable, and it
    lasts at most `LONGEST_NN_S`.
    """
    normal = (found.labels == NORMAL) & (found.ventricular < _MOST_VENTRICULAR)
    return normal[:-1] & normal[1:] & are_unbroken(found) & (np.diff(found.time_s) <= LONGEST_NN_S)
