"""Bridging invalid samples."""

import numpy as np

from rhythmlab.arrays import FloatArray


def bridge_gaps(millivolts: FloatArray) -> FloatArray:
    """Replace invalid samples by a straight line between their valid neighbours."""
    valid = np.isfinite(millivolts)
    if valid.all():
        return millivolts
    if not valid.any():
        return np.zeros_like(millivolts)
    samples = np.arange(len(millivolts))
    return np.interp(samples, samples[valid], millivolts[valid])
