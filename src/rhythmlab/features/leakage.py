"""The VF filter."""

import math

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.features.flat import samples
from rhythmlab.features.registry import feature
from rhythmlab.features.windows import Windows


@feature("VFleak", source="Kuo and Dillman 1978")
def vf_filter_leakage(windows: Windows) -> FloatArray:
    """What is left after adding the signal to itself half a mean period later: 0 for a sine.

    1, for nothing cancelled, if flat or if half the period is no shorter than the window.
    """
    return np.array([_leakage(x) for x in samples(windows)])


def _leakage(x: FloatArray) -> float:
    size, travel = np.abs(x), np.abs(np.diff(x)).sum()
    if travel == 0:
        return 1.0
    half_period = math.floor(math.pi * size.sum() / travel + 0.5)
    total = size[half_period:].sum() + size[:-half_period].sum()
    return np.abs(x[half_period:] + x[:-half_period]).sum() / total if total else 1.0
