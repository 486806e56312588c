"""A feature of RR intervals, for the prediction study: see docs/prediction.md."""

import numpy as np

from rhythmlab import FloatArray, interval_feature


@interval_feature("Alternation")
def alternation(intervals_s: FloatArray) -> float:
    """The share of steps between intervals that reverse the step before."""
    steps_s = np.diff(intervals_s)
    return float(np.mean(steps_s[1:] * steps_s[:-1] < 0))
