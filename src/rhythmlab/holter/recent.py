"""The latest samples of a recording, for results that come some time after them."""

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray


class RecentSignal:
    """Holds the last chunk and the `held_s` seconds before it, with a column for each lead."""

    def __init__(self, rate_hz: float, leads: int, held_s: float) -> None:
        self.rate_hz, self.leads = rate_hz, leads
        self._held = round(held_s * rate_hz)
        self._samples = np.empty((0, leads))
        self._seen = 0

    @classmethod
    def whole(cls, samples: FloatArray, rate_hz: float) -> "RecentSignal":
        """Hold a recording that is in memory, without copying it."""
        signal = cls(rate_hz, samples.shape[1], held_s=0)
        signal.add(samples)
        return signal

    @property
    def end_s(self) -> float:
        return self._seen / self.rate_hz

    def add(self, chunk: FloatArray) -> None:
        kept = self._samples[max(len(self._samples) - self._held, 0) :]
        self._samples = np.concatenate([kept, chunk]) if len(kept) else chunk
        self._seen += len(chunk)

    def between(self, start_s: float, end_s: float) -> FloatArray:
        """Return a copy of the samples from `start_s`, which must still be held, to `end_s`."""
        first = self._seen - len(self._samples)
        start, stop = (round(time_s * self.rate_hz) - first for time_s in (start_s, end_s))
        if start < 0:
            raise IndexError(f"The samples at {start_s:g} s are no longer held.")
        return self._samples[start:stop].copy()

    def around(self, times_s: FloatArray, lags: IntArray) -> FloatArray:
        """Return samples by lead, time and lag. Those outside the recording so far are NaN."""
        at = np.rint(times_s * self.rate_hz).astype(np.int64)[:, None] + lags
        first, outside = self._seen - len(self._samples), (at < 0) | (at >= self._seen)
        if at[~outside].min(initial=first) < first:
            raise IndexError(f"The samples at {times_s.min():g} s are no longer held.")
        samples = self._samples.take(at - first, axis=0, mode="clip")
        samples[outside] = np.nan
        return np.ascontiguousarray(np.moveaxis(samples, 2, 0))
