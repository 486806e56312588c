"""Where a mask over a record's samples holds."""

import numpy as np

from rhythmlab.arrays import BoolArray, IntArray


def runs_of(mask: BoolArray) -> IntArray:
    """Return the first sample of each run of True, and the one after its last, as rows."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
