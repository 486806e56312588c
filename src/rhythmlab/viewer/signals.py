"""Any stretch of a record's leads, at any zoom, without holding the record in memory."""

import math
import tempfile
import threading
from array import array
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError, describe
from rhythmlab.records.stream import RecordingStream

Samples = NDArray[np.float32]

# The outline is a lead's lowest and highest value in each step: 1.4 MB for a day.
_OUTLINE_STEP_S = 0.5
# From here on, a step of the outline is about a pixel wide.
_LONGEST_READ_S = 900
_SAMPLE_BYTES = 4
# A record of about an hour is read through at once, and is whole when it is first drawn.
_MOST_AWAITED_SAMPLES = 2_000_000


@dataclass(frozen=True, eq=False)
class Trace:
    """A line to draw: samples or, if they are too many, each bin's lowest and highest."""

    start_s: float
    step_s: float
    values: Samples


class Lead:
    """A lead that one thread reads through once, while others ask for parts of it.

    That pass makes the outline. If the format can be read from its start only, as text, the pass
    also copies the samples to a temporary file, which has no name and goes with the process.
    """

    def __init__(self, stream: RecordingStream) -> None:
        self.stream = stream
        self.is_read = False
        self._passed = 0
        self._chunks = stream.chunks()
        self._step = round(_OUTLINE_STEP_S * stream.rate_hz)
        self._lows, self._highs = array("f"), array("f")
        self._unfilled: Samples = np.empty(0, np.float32)
        self._copy = None if stream.chunks_from else tempfile.TemporaryFile()  # noqa: SIM115
        self._lock = threading.Lock()

    @property
    def passed_s(self) -> float:
        return self._passed / self.stream.rate_hz

    @property
    def duration_s(self) -> float:
        """The length of a large text file is an estimate until it has been read."""
        return self.passed_s if self.is_read else max(self.passed_s, self.stream.duration_s)

    def read_on(self) -> None:
        """Take in the next chunk. After a fault, the lead ends there, with a warning."""
        try:
            chunk = next(self._chunks, None)
            if chunk is not None:
                self._take(chunk.astype(np.float32))
                return
        except (InputError, OSError) as error:
            cut = f"Lead {self.stream.lead!r} is shown up to a fault."
            self.stream.warnings.append(f"{cut} {describe(error)}")
        with self._lock:
            self._extend_outline(self._unfilled)
        self.is_read = True

    def holds(self, start_s: float, end_s: float) -> bool:
        """Tell whether `trace` would give all of a stretch by now."""
        is_direct = self._copy is None and end_s - start_s <= _LONGEST_READ_S
        return self.is_read or is_direct or end_s <= self.passed_s

    def trace(self, start_s: float, end_s: float, bins: int) -> Trace:
        """Return a stretch in at most about twice `bins` values. No peak is lost."""
        rate_hz = self.stream.rate_hz
        if end_s - start_s > _LONGEST_READ_S:
            step_s = self._step / rate_hz
            first, stop, per_bin = _binned(start_s / step_s, end_s / step_s, bins)
            with self._lock:
                lows, highs = np.array(self._lows[first:stop]), np.array(self._highs[first:stop])
            return Trace(first * step_s, per_bin * step_s / 2, _extremes(lows, highs, per_bin))
        first, stop, per_bin = _binned(start_s * rate_hz, end_s * rate_hz, bins)
        samples = self._samples(first, stop)
        if per_bin <= 2:
            return Trace(first / rate_hz, 1 / rate_hz, samples)
        return Trace(first / rate_hz, per_bin / rate_hz / 2, _extremes(samples, samples, per_bin))

    def close(self) -> None:
        if self._copy:
            self._copy.close()

    def _samples(self, first: int, stop: int) -> Samples:
        if self._copy is None:
            read: FloatArray = self.stream.read(first, stop).millivolts
            return read.astype(np.float32)
        with self._lock:
            self._copy.seek(first * _SAMPLE_BYTES)
            return np.frombuffer(self._copy.read((stop - first) * _SAMPLE_BYTES), np.float32)

    def _take(self, samples: Samples) -> None:
        joined = np.concatenate([self._unfilled, samples])
        whole, self._unfilled = np.split(joined, [len(joined) - len(joined) % self._step])
        with self._lock:
            if self._copy:
                self._copy.seek(self._passed * _SAMPLE_BYTES)
                self._copy.write(samples.tobytes())
            self._extend_outline(whole)
            self._passed += len(samples)

    def _extend_outline(self, samples: Samples) -> None:
        starts = np.arange(0, len(samples), self._step)
        self._lows.frombytes(np.fmin.reduceat(samples, starts).tobytes())
        self._highs.frombytes(np.fmax.reduceat(samples, starts).tobytes())


class Signals:
    """A record's leads, which a thread reads through in step, so that the page need not wait."""

    def __init__(self, streams: Sequence[RecordingStream]) -> None:
        self.leads = [Lead(stream) for stream in streams]
        self._closed = threading.Event()
        self._reader = threading.Thread(target=self._read_through, daemon=True)
        self._reader.start()
        if sum(stream.length for stream in streams) <= _MOST_AWAITED_SAMPLES:
            self.wait()

    @property
    def duration_s(self) -> float:
        return max((lead.duration_s for lead in self.leads), default=0.0)

    @property
    def is_read(self) -> bool:
        return all(lead.is_read for lead in self.leads)

    @property
    def passed_s(self) -> float:
        unread = (lead.passed_s for lead in self.leads if not lead.is_read)
        return min(unread, default=self.duration_s)

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(text for lead in self.leads for text in lead.stream.warnings))

    def wait(self) -> None:
        self._reader.join()

    def close(self) -> None:
        self._closed.set()
        self.wait()
        for lead in self.leads:
            lead.close()

    def _read_through(self) -> None:
        while not (self.is_read or self._closed.is_set()):
            unread = (lead for lead in self.leads if not lead.is_read)
            min(unread, key=lambda lead: lead.passed_s).read_on()


def _binned(start: float, end: float, bins: int) -> tuple[int, int, int]:
    """Return the first step, the stop, and the steps in a bin. Bins keep their places on a move."""
    per_bin = max(1, math.ceil((end - start) / bins))
    first = math.floor(max(start, 0) / per_bin) * per_bin
    return first, max(first, (math.floor(end / per_bin) + 1) * per_bin), per_bin


def _extremes(lows: Samples, highs: Samples, per_bin: int) -> Samples:
    starts = np.arange(0, len(lows), per_bin)
    pairs = np.column_stack([np.fmin.reduceat(lows, starts), np.fmax.reduceat(highs, starts)])
    # Where the line falls, the highest comes first, or the slope would be drawn with teeth.
    falls = lows[starts] > lows[np.minimum(starts + per_bin, len(lows)) - 1]
    pairs[falls] = pairs[falls, ::-1]
    return pairs.ravel()
