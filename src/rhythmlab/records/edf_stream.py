"""Reading EDF and EDF+ in chunks.

edfio interprets the header. The data records are read here: edfio maps the whole file, so that
resident memory grows with its length, and it does not give the onsets of a discontinuous file.
"""

import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import edfio
import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.leads import choose_channel
from rhythmlab.records.stream import RecordingStream, check_length, gap, settle_rate
from rhythmlab.records.units import MILLIVOLTS_PER, settle_units, voltage_unit

_SAMPLES_PER_READ = 2**20
_MAX_RECORD_SAMPLES = 2**25
_ANNOTATIONS = b"EDF Annotations"
_ONSET = re.compile(rb"([+-]\d{1,15}(?:\.\d*)?)\x14")


@dataclass(frozen=True)
class _Records:
    """Where the data records lie. `signals` and `timekeeping` are slices of one record."""

    path: Path
    offset: int
    count: int
    width: int
    signals: list[slice]
    timekeeping: slice | None

    def read(self, first: int, count: int) -> NDArray[np.int16]:
        size = min(count, self.count - first) * self.width
        offset = self.offset + 2 * first * self.width
        return np.fromfile(self.path, "<i2", size, offset=offset).reshape(-1, self.width)

    def onset_s(self, record: NDArray[np.int16]) -> float:
        found = _ONSET.match(record[self.timekeeping].tobytes())
        if not found:
            raise InputError(f"{self.path}: a data record lacks its onset. Export the file again.")
        return float(found[1])


def open_edf(
    path: Path, channel: int | str | None, rate_hz: float | None, units: str | None
) -> RecordingStream:
    """Open an EDF file. The pauses of a discontinuous one (EDF+D) become gaps."""
    try:
        records = _locate_records(path)
        with warnings.catch_warnings(action="ignore"):
            signals = edfio.read_edf(path, lazy_load_data=True, header_encoding="latin-1").signals
        index = choose_channel(channel, [signal.label for signal in signals], path)
        signal = signals[index]
        (low, high), (digital_low, digital_high) = signal.physical_range, signal.digital_range
    except (InputError, OSError):
        raise
    except Exception as error:  # edfio raises many kinds on a malformed header.
        raise InputError(f"{path}: not a valid EDF header ({error}). Export it again.") from error
    if digital_low == digital_high or low == high or not np.isfinite(high - low):
        raise InputError(f"{path}: channel {signal.label!r} has an empty range. Export it again.")
    rate_hz = settle_rate(signal.sampling_frequency, rate_hz, path)
    units = settle_units(voltage_unit(signal.physical_dimension), units, path)
    gain = (high - low) / (digital_high - digital_low)
    scale = MILLIVOLTS_PER[units]
    per_record = signal.samples_per_data_record

    def position(record: NDArray[np.int16]) -> int:
        return round(records.onset_s(record) * signal.sampling_frequency)

    def millivolts(block: NDArray[np.int16]) -> FloatArray:
        digital = block[:, records.signals[index]].astype(np.float64).ravel()
        return ((digital - digital_low) * gain + low) * scale

    def chunks() -> Iterator[FloatArray]:
        step = max(1, _SAMPLES_PER_READ // records.width)
        expected = origin
        for first in range(0, records.count, step):
            block = records.read(first, step)
            if records.timekeeping is None:
                yield millivolts(block)
                continue
            starts = np.array([position(record) for record in block])
            breaks = np.flatnonzero(np.diff(starts) != per_record) + 1
            for begin, end in pairwise([0, *breaks, len(block)]):
                missing = int(starts[begin]) - expected
                if missing < -1:
                    raise InputError(f"{path}: its data records overlap in time. Export it again.")
                check_length(starts[begin] - origin, rate_hz, path)
                missing = missing if missing > 1 else 0  # One sample is the onsets' rounding.
                yield from gap(missing)
                yield millivolts(block[begin:end])
                expected += missing + (end - begin) * per_record

    origin, length = 0, records.count * per_record
    if records.timekeeping is not None:
        origin = position(records.read(0, 1)[0])
        length = max(length, position(records.read(records.count - 1, 1)[0]) - origin + per_record)
    return RecordingStream(path, rate_hz, signal.label, length, units, chunks)


def _locate_records(path: Path) -> _Records:
    with path.open("rb") as file:
        fixed = file.read(256)
        if fixed[:8].strip() != b"0":
            raise InputError(f"{path}: it does not start as an EDF file does. Export it as EDF.")
        signals = max(0, int(fixed[252:256]))
        fields = file.read(256 * signals)
    sizes = [int(fields[216 * signals + 8 * i :][:8]) for i in range(signals)]
    if not sizes or min(sizes) < 1 or sum(sizes) > _MAX_RECORD_SAMPLES:
        raise InputError(
            f"{path}: a data record must hold 1 to {_MAX_RECORD_SAMPLES:,} samples, and some of "
            "every signal. Export it again."
        )
    offset = 256 * (signals + 1)
    held, claimed = max(0, path.stat().st_size - offset) // (2 * sum(sizes)), int(fixed[236:244])
    if held < max(claimed, 1):
        raise InputError(
            f"{path}: truncated. It holds {held} data records and its header claims {claimed}. "
            "Copy it again."
        )
    ordinary: list[slice] = []
    notes: list[slice] = []
    for i, (start, stop) in enumerate(pairwise(np.cumsum([0, *sizes]))):
        is_note = fields[16 * i :][:16].strip() == _ANNOTATIONS
        (notes if is_note else ordinary).append(slice(start, stop))
    timekeeping = notes[0] if notes and fixed[192:197] == b"EDF+D" else None
    # A recorder that is stopped early leaves the count at -1 or 0.
    count = claimed if claimed > 0 else held
    return _Records(path, offset, count, sum(sizes), ordinary, timekeeping)
