"""A lead that is read piece by piece, and the limits on what is read."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.recording import Recording

MIN_RATE_HZ = 50.0
MAX_RATE_HZ = 10_000.0
MAX_DAYS = 45
MAX_SAMPLES = 4_000_000_000
MAX_SAMPLES_AT_ONCE = 200_000_000
CHUNK_SAMPLES = 2**18
_RATE_TOLERANCE = 0.01


@dataclass(frozen=True)
class RecordingStream:
    """One lead of a file.

    Attributes
    ----------
    length
        Samples, gaps included. For a text file of more than a few megabytes it is an estimate.
    units
        The unit of the file's values: ``V``, ``mV``, ``uV``, ``nV``, or ``counts`` if it is no
        known voltage. Counts are passed on as they are.
    chunks
        Each call reads from the start, and yields millivolts with NaN for gaps and invalid samples.
    simulated
        Whether the file says that rhythmlab's simulator wrote it.
    """

    source: Path
    rate_hz: float
    lead: str
    length: int
    units: str
    chunks: Callable[[], Iterator[FloatArray]]
    simulated: bool = False

    @property
    def duration_s(self) -> float:
        return self.length / self.rate_hz

    def read(self) -> Recording:
        """Read the whole lead into memory."""
        pieces, held = [np.empty(0)], 0
        for chunk in self.chunks():
            held += len(chunk)
            if max(held, self.length) > MAX_SAMPLES_AT_ONCE:
                raise InputError(
                    f"{self.source}: over the limit of {MAX_SAMPLES_AT_ONCE:,} samples for a "
                    "recording that is held in memory. Split it."
                )
            pieces.append(chunk)
        return Recording(np.concatenate(pieces), self.rate_hz, self.lead)


def gap(length: int) -> Iterator[FloatArray]:
    """Yield `length` missing samples, in chunks."""
    for start in range(0, length, CHUNK_SAMPLES):
        yield np.full(min(CHUNK_SAMPLES, length - start), np.nan)


def settle_rate(stated_hz: float | None, given_hz: float | None, source: Path) -> float:
    """Return the rate that the file states or the user gives. They must not disagree."""
    rate_hz = stated_hz if given_hz is None else given_hz
    if rate_hz is None:
        raise InputError(f"{source}: it does not state its sampling rate. Give it with --rate HZ.")
    if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        raise InputError(
            f"{source}: a sampling rate of {rate_hz:g} Hz is outside the limits of "
            f"{MIN_RATE_HZ:g} to {MAX_RATE_HZ:g} Hz. Correct the rate, or resample."
        )
    if stated_hz is not None and not math.isclose(stated_hz, rate_hz, rel_tol=_RATE_TOLERANCE):
        raise InputError(
            f"{source}: its sampling rate is given both as {stated_hz:g} Hz and as {rate_hz:g} Hz. "
            "Leave out --rate, or correct the file."
        )
    return float(rate_hz)


def check_length(samples: float, rate_hz: float, source: Path) -> None:
    days = samples / rate_hz / 86_400
    if days > MAX_DAYS or samples > MAX_SAMPLES:
        raise InputError(
            f"{source}: it spans {days:,.1f} days and {samples:,.0f} samples, gaps included. The "
            f"limits are {MAX_DAYS} days and {MAX_SAMPLES:,} samples. Check its times, or split it."
        )
