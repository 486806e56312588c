"""PhysioNet's gqrs beat detector, as the wfdb package ports it."""

import numpy as np
from scipy import ndimage
from wfdb.processing.qrs import GQRS

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.dsp.gaps import bridge_gaps
from rhythmlab.errors import InputError

# gqrs works on integers, and its thresholds adapt by single units, so the gain changes what it
# finds. One gain for all, that of the MIT-BIH databases, keeps the recorder out of the result.
UNITS_PER_MILLIVOLT = 200
MIN_RATE_HZ = 100.0
_BLOCK = 1 << 18


def gqrs_beats(millivolts: FloatArray, rate_hz: float) -> IntArray:
    """Return the sample of each beat. gqrs marks the onset of the QRS complex, not its peak."""
    if rate_hz < MIN_RATE_HZ:
        raise InputError(f"gqrs needs a rate of at least {MIN_RATE_HZ:g} Hz, not {rate_hz:g}.")
    settings = GQRS.Conf(fs=rate_hz, adc_gain=UNITS_PER_MILLIVOLT)
    found = _PrefilteredGqrs().detect(bridge_gaps(millivolts), settings, adc_zero=0)
    samples = np.unique(np.array(found, dtype=np.int64))
    return samples[(samples >= 0) & (samples < len(millivolts))]


class _PrefilteredGqrs(GQRS):
    """wfdb's detector, with its two integer filters computed by arrays beforehand.

    wfdb filters sample by sample in Python, which is nine tenths of its time, and keeps each value
    in a list, which takes gigabytes for a day. Every decision about a peak is still wfdb's.
    """

    def gqrs(self, from_sample: int, to_sample: int) -> None:
        if self.state == "LEARNING":  # wfdb leaves this pass before it reads a sample.
            return
        first, last = self.t, to_sample + self.c.sps
        # Times before 0 index from the end, as they do in wfdb's ring buffer.
        energy = np.zeros(last + 3 - first, dtype=np.int64)
        carried = 0.0
        for start in range(first, last + 1, _BLOCK):
            times = np.arange(start, min(start + _BLOCK, last + 1))
            level = carried + np.cumsum(self._slopes(times))
            energy[times] = np.trunc(level / self.c.v1norm) ** 2
            carried = level[-1]
        self.qfv_at = energy.data.__getitem__
        super().gqrs(from_sample, to_sample)

    def qf(self) -> None:
        """Leave nothing to do at each sample."""

    def putann(self, annotation: GQRS.Annotation) -> None:
        """Keep the time. For the beats left at the end, wfdb omits its step back to the onset."""
        late = self.t > self.tf + self.c.sps
        self.annotations.append(annotation.time - late * self.c.dt2)

    def _slopes(self, times: IntArray) -> FloatArray:
        """Return the steps of the matched filter over the smoothed signal."""
        step = self.c.dt
        margin = 5 * step
        around = np.arange(times[0] - margin, times[-1] + margin + 1)
        units = np.rint(self.x.take(around, mode="clip") * UNITS_PER_MILLIVOLT)
        smooth = ndimage.correlate1d(units, np.r_[1, np.full(2 * step - 1, 2), 1])
        smooth[around <= 0] = 0
        taps = np.zeros(8 * step + 1)
        taps[::step] = (-1, 2, 4, -10, 0, 10, -4, -2, 1)
        return ndimage.correlate1d(smooth, taps)[margin:-margin]
