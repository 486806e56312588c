"""The preprocessing of Cheng and Dong 2017."""

import numpy as np
from scipy import signal

from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.decorators import signal_filter
from rhythmlab.dsp.gaps import bridge_gaps


def zero_phase(b: FloatArray, a: FloatArray, x: FloatArray) -> FloatArray:
    """Filter forward and backward along the last axis, with odd padding of 3 × the order."""
    order = max(len(a), len(b)) - 1
    return signal.filtfilt(b, a, x, padlen=min(3 * order, x.shape[-1] - 1))


@signal_filter("cheng2017")
def preprocess(millivolts: FloatArray, rate_hz: float) -> FloatArray:
    """Remove the mean, average over 5 samples, and keep 1 to 30 Hz, over a whole record."""
    x = bridge_gaps(millivolts)
    x = zero_phase(np.full(5, 1 / 5), np.ones(1), x - x.mean())
    for order, cutoff_hz, kind in ((1, 1.0, "highpass"), (2, 30.0, "lowpass")):
        b, a = signal.butter(order, cutoff_hz, kind, fs=rate_hz)
        x = zero_phase(b, a, x)
    return np.ascontiguousarray(x)


@signal_filter("none")
def unfiltered(millivolts: FloatArray, rate_hz: float) -> FloatArray:
    """Remove only the mean."""
    return millivolts - millivolts.mean()
