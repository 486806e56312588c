"""Flat windows, on which most definitions would divide by zero."""

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.features.windows import Windows

# Filters leave rounding noise on a flat line, which a scale-free feature would take for a signal.
FLAT_RANGE_MV = 1e-6


def is_flat(windows: Windows) -> BoolArray:
    return np.ptp(windows.millivolts, axis=1) < FLAT_RANGE_MV


def samples(windows: Windows) -> FloatArray:
    """Return the samples in mV, a row per window, with exact zeros in the flat windows."""
    flat = windows.shared(is_flat)
    return np.where(flat[:, None], 0.0, windows.millivolts) if flat.any() else windows.millivolts


def ratio(numerator: FloatArray, denominator: FloatArray) -> FloatArray:
    """Divide, and give 0 where the denominator is 0."""
    return numerator / np.where(denominator == 0, np.inf, denominator)
