"""The peaks of a short series."""

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.compiled import kernel


def peaks_apart(x: FloatArray, least: FloatArray, apart: int) -> IntArray:
    """Do what `scipy.signal.find_peaks` does with a height and a distance, without its overhead."""
    marked = np.zeros(len(x), dtype=bool)
    _mark_peaks(x, marked)
    peaks = np.flatnonzero(marked & (x >= least))
    _thin_out(peaks[np.argsort(x[peaks])], apart, marked)
    return peaks[marked[peaks]]


# The kernels fill arrays that they are given, in plain loops: anything more is slow to compile.
@kernel()
def _mark_peaks(x: FloatArray, marked: BoolArray) -> None:
    rise = 0
    for i in range(1, len(x)):
        if x[i] > x[i - 1]:
            rise = i
        elif x[i] < x[i - 1] and rise:
            marked[(rise + i - 1) // 2], rise = True, 0


@kernel()
def _thin_out(lowest_first: IntArray, apart: int, marked: BoolArray) -> None:
    for rank in range(len(lowest_first) - 1, -1, -1):
        peak = lowest_first[rank]
        if marked[peak]:
            for i in range(max(peak - apart + 1, 0), min(peak + apart, len(marked))):
                marked[i] = i == peak
