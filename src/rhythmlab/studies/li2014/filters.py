"""The preprocessing of Li, Rajagopalan and Clifford 2014."""

import numpy as np
from scipy import signal

from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.decorators import signal_filter
from rhythmlab.dsp.filters import zero_phase
from rhythmlab.dsp.gaps import bridge_gaps
from rhythmlab.errors import InputError


@signal_filter("li2014")
def preprocess(millivolts: FloatArray, rate_hz: float, *, mains_hz: float = 60.0) -> FloatArray:
    """Keep 1 to 30 Hz and cancel the mains frequency, over a whole record."""
    if not 30 < mains_hz <= rate_hz / 2:
        raise InputError(
            f"mains_hz is {mains_hz:g}, but the notch must lie above 30 Hz and at most at half "
            f"the sampling rate of {rate_hz:g} Hz. Change it, or resample the record."
        )
    x = bridge_gaps(millivolts)
    for cutoff_hz, kind in ((1.0, "highpass"), (30.0, "lowpass")):
        b, a = signal.butter(2, cutoff_hz, kind, fs=rate_hz)
        x = zero_phase(b, a, x)
    notch = np.array([1, -2 * np.cos(2 * np.pi * mains_hz / rate_hz), 1])
    return np.ascontiguousarray(zero_phase(notch / notch.sum(), np.ones(1), x))
