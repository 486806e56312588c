"""Reading EDF, EDF+, BDF and BDF+ in chunks.

edfio is not used for reading. It maps or loads the whole file, so that memory grows with its
length, it does not give the onsets of a discontinuous file, and it fails on empty annotations.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.leads import Channel
from rhythmlab.records.signal_file import SignalFile
from rhythmlab.records.stream import (
    RecordingStream,
    check_length,
    gap,
    length_warnings,
    settle_rate,
)
from rhythmlab.records.units import MILLIVOLTS_PER, settle_units, voltage_unit
from rhythmlab.records.wfdb.storage import from_24_bits

BYTES_PER_READ = 2**21
_MAX_RECORD_SAMPLES = 2**25
_ANNOTATIONS = ("EDF Annotations", "BDF Annotations")
_ONSET = re.compile(rb"([+-]\d{1,15}(?:\.\d*)?)\x14")
# The header holds each field for all signals in turn.
_FIELD_BYTES = {
    "label": 16, "transducer": 80, "unit": 8, "physical minimum": 8, "physical maximum": 8,
    "digital minimum": 8, "digital maximum": 8, "filters": 80, "number of samples": 8,
}  # fmt: skip

Bytes = NDArray[np.uint8]


@dataclass(frozen=True)
class _Signal:
    """`place` is its bytes within a data record."""

    fields: dict[str, str]
    place: slice


@dataclass(frozen=True)
class _Records:
    """The data records: `count` whole ones of `size` bytes, and `spare` bytes of a cut one."""

    path: Path
    offset: int
    size: int
    count: int
    spare: int
    claimed: int
    duration_s: float
    sample_bytes: int
    timekeeping: slice | None
    notes: tuple[slice, ...]

    def read(self, first: int, count: int) -> Bytes:
        size, offset = min(count, self.count - first) * self.size, self.offset + first * self.size
        return np.fromfile(self.path, np.uint8, size, offset=offset).reshape(-1, self.size)

    def onset_s(self, record: Bytes) -> float:
        found = _ONSET.match(record[self.timekeeping].tobytes())
        if not found:
            raise InputError(f"{self.path}: a data record lacks its onset. Export the file again.")
        return float(found[1])


def open_edf(path: Path) -> SignalFile:
    """Open an EDF or BDF file. The pauses of a discontinuous one (EDF+D) become gaps."""
    records, signals = _read_header(path)
    channels = [Channel(signal.fields["label"], signal.fields["unit"]) for signal in signals]
    return SignalFile(path, channels, partial(_stream, records, signals))


def annotation_bytes(path: Path) -> Iterator[bytes]:
    """Yield what each annotation signal holds in each data record, in the file's order."""
    records, _ = _read_header(path)
    step = max(1, BYTES_PER_READ // records.size)
    for first in range(0, records.count if records.notes else 0, step):
        for record in records.read(first, step):
            yield from (record[place].tobytes() for place in records.notes)


def _stream(
    records: _Records, signals: list[_Signal], index: int, rate_hz: float | None, units: str | None
) -> RecordingStream:
    path, signal = records.path, signals[index]
    label = signal.fields["label"]
    low, high, digital_low, digital_high = (
        _number(signal.fields[f"{kind} {end}"], f"{kind} {end} of {label!r}", path)
        for kind in ("physical", "digital")
        for end in ("minimum", "maximum")
    )
    if abs(digital_high - digital_low) < 1 or low == high:
        raise InputError(f"{path}: channel {label!r} has an empty range. Export it again.")
    per_record = (signal.place.stop - signal.place.start) // records.sample_bytes
    stated_hz = round(per_record / records.duration_s, 9)
    rate_hz = settle_rate(stated_hz, rate_hz, path)
    units = settle_units(voltage_unit(signal.fields["unit"]), units, path)
    gain, scale = (high - low) / (digital_high - digital_low), MILLIVOLTS_PER[units]

    def position(record: Bytes) -> int:
        return round(records.onset_s(record) * stated_hz)

    def millivolts(block: Bytes) -> FloatArray:
        data = block[:, signal.place].ravel()
        digital = data.view("<i2") if records.sample_bytes == 2 else from_24_bits(data)
        return ((digital.astype(np.float64) - digital_low) * gain + low) * scale

    step = max(1, BYTES_PER_READ // records.size)

    def continuous_chunks(start: int = 0) -> Iterator[FloatArray]:
        first, skipped = divmod(start, per_record)
        for record in range(first, records.count, step):
            yield millivolts(records.read(record, step))[skipped:]
            skipped = 0

    def chunks_with_pauses() -> Iterator[FloatArray]:
        expected = origin
        for first in range(0, records.count, step):
            block = records.read(first, step)
            starts = [position(record) for record in block]
            breaks = [i for i in range(1, len(block)) if starts[i] - starts[i - 1] != per_record]
            for begin, end in pairwise([0, *breaks, len(block)]):
                missing = starts[begin] - expected
                if missing < -1:
                    raise InputError(f"{path}: its data records overlap in time. Export it again.")
                check_length(starts[begin] - origin, rate_hz, path)
                missing = missing if missing > 1 else 0  # One sample is the onsets' rounding.
                yield from gap(missing)
                yield millivolts(block[begin:end])
                expected += missing + (end - begin) * per_record

    origin, length = 0, records.count * per_record
    # A recorder that is stopped early leaves the count at -1, which stands for unknown.
    stated = length if records.claimed < 0 else records.claimed * per_record
    warnings = length_warnings(length, stated, rate_hz, path)
    if not length:
        raise InputError(f"{path}: truncated. It holds no whole data record. Copy it again.")
    if records.spare and stated <= length:
        warnings.append(f"{path}: it ends in a cut data record, and is read up to there.")
    lost = stated - length
    is_continuous = records.timekeeping is None
    if not is_continuous:
        origin = position(records.read(0, 1)[0])
        length = max(length, position(records.read(records.count - 1, 1)[0]) - origin + per_record)
    return RecordingStream(
        path,
        rate_hz,
        label,
        length,
        units,
        continuous_chunks if is_continuous else chunks_with_pauses,
        warnings=warnings,
        stated_length=length + lost if lost > per_record else None,
        chunks_from=continuous_chunks if is_continuous else None,
    )


def _read_header(path: Path) -> tuple[_Records, list[_Signal]]:
    with path.open("rb") as file:
        fixed = file.read(256)
        count = int(_number(_text(fixed[252:256]), "number of signals", path))
        described = file.read(256 * max(count, 0))
    if count < 1 or len(described) < 256 * count:
        raise InputError(
            f"{path}: not a valid EDF header. It does not describe its {count} signals. Export it "
            "again."
        )
    starts = dict(zip(_FIELD_BYTES, accumulate(_FIELD_BYTES.values(), initial=0), strict=False))

    def field(name: str, signal: int) -> str:
        start = starts[name] * count + signal * _FIELD_BYTES[name]
        return _text(described[start : start + _FIELD_BYTES[name]])

    fields = [{name: field(name, i) for name in _FIELD_BYTES} for i in range(count)]
    sizes = [int(_number(each["number of samples"], "number of samples", path)) for each in fields]
    if min(sizes) < 0 or not 1 <= sum(sizes) <= _MAX_RECORD_SAMPLES:
        raise InputError(
            f"{path}: a data record must hold 1 to {_MAX_RECORD_SAMPLES:,} samples. Export it "
            "again."
        )
    sample_bytes = 3 if fixed.startswith(b"\xff") else 2
    edges = pairwise(accumulate((size * sample_bytes for size in sizes), initial=0))
    every = [_Signal(each, slice(*edge)) for each, edge in zip(fields, edges, strict=True)]
    notes = [signal.place for signal in every if signal.fields["label"] in _ANNOTATIONS]
    signals = [signal for signal in every if signal.fields["label"] not in _ANNOTATIONS]
    if not signals:
        raise InputError(f"{path}: it holds annotations only. Name the file that has the signals.")
    duration_s = _number(_text(fixed[244:252]), "duration of a data record", path)
    if duration_s <= 0:
        raise InputError(
            f"{path}: its header says that a data record lasts {duration_s:g} s, so it has no "
            "sampling rate. Export it again."
        )
    offset, size = 256 * (count + 1), sum(sizes) * sample_bytes
    held, spare = divmod(path.stat().st_size - offset, size)
    claimed = int(_number(_text(fixed[236:244]) or "-1", "number of data records", path))
    timekeeping = notes[0] if notes and fixed[193:197] == b"DF+D" else None
    layout = offset, size, held, spare, claimed, duration_s, sample_bytes, timekeeping
    return _Records(path, *layout, tuple(notes)), signals


def _text(field: bytes) -> str:
    """The standard asks for ASCII, but µV is written in both UTF-8 and Latin-1."""
    try:
        return field.decode().strip(" \0")
    except UnicodeDecodeError:
        return field.decode("latin-1").strip(" \0")


def _number(text: str, meaning: str, path: Path) -> float:
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        number = math.nan
    if not (number == 0 or 1e-30 < abs(number) < 1e30):
        raise InputError(
            f"{path}: not a valid EDF header. Its {meaning} is {text!r}. Export it again."
        )
    return number
