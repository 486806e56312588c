"""Reading plain arrays from NumPy and MATLAB files, in chunks."""

import math
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from numpy.lib import format as npy

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records import intervals
from rhythmlab.records.interval_times import TimeStamps
from rhythmlab.records.leads import Channel, find_channel, names_time
from rhythmlab.records.matlab import StoredArray, file_pieces, matlab_arrays
from rhythmlab.records.signal_file import SignalFile
from rhythmlab.records.stream import (
    LARGEST_VALUE,
    MAX_CHANNELS,
    RecordingStream,
    length_warnings,
    only_rises,
    settle_rate,
    warn_once,
)
from rhythmlab.records.units import MILLIVOLTS_PER, settle_units, voltage_unit, words

_RATE_NAME = re.compile(r"(fs|srate|sfreq|sampl(e|ing)?(rate|freq|frequency))(hz)?|ratehz")
_MIN_SAMPLES = 3


@dataclass(frozen=True)
class _Series:
    """One channel of an array: `length` values, `stride` apart, from the `first`."""

    name: str
    array: StoredArray
    first: int
    stride: int
    length: int

    def values(self) -> Iterator[FloatArray]:
        """Yield the values, as far as the file holds them."""
        dtype, left, skip, rest = self.array.dtype, self.length, 0, b""
        for piece in self.array.pieces(self.first * dtype.itemsize):
            piece = rest + piece
            stored = np.frombuffer(piece, dtype, len(piece) // dtype.itemsize)
            rest = piece[stored.nbytes :]
            with np.errstate(all="ignore"):
                values = stored[skip :: self.stride][:left].astype(np.float64)
            skip, left = (skip - len(stored)) % self.stride, left - len(values)
            if len(values):
                yield np.where(np.abs(values) < LARGEST_VALUE, values, np.nan)
            if not left:
                return

    def head(self) -> FloatArray:
        first = replace(self, length=min(self.length, intervals.SAMPLE_SIZE))
        return np.concatenate([np.empty(0), *first.values()])


def open_npy(path: Path) -> SignalFile:
    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        try:
            is_first_version = npy.read_magic(file) == (1, 0)
            read_header = (
                npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
            )
            shape, fortran_order, dtype = read_header(file)
        except Exception as error:  # The header is Python source, which fails in many ways.
            raise InputError(f"{path}: not a valid NumPy file. Save it again.") from error
        origin = file.tell()
    if dtype.kind not in "iuf":
        raise InputError(
            f"{path}: it holds {'Python objects' if dtype.hasobject else dtype}, not plain real "
            "numbers. Save the ECG alone, as an array of floats."
        )
    shape = shape if fortran_order else shape[::-1]
    return _open(path, [StoredArray("", dtype, shape, partial(file_pieces, path, origin))])


def open_mat(path: Path) -> SignalFile:
    arrays = matlab_arrays(path)
    if {"datastart", "dataend"} <= {array.name for array in arrays}:
        raise InputError(
            f"{path}: it is LabChart's MATLAB export, which joins all channels into one array. In "
            "LabChart, export it as text with its header."
        )
    return _open(path, arrays)


def _open(path: Path, arrays: list[StoredArray]) -> SignalFile:
    every = [series for array in arrays for series in _series_of(array, path)]
    times = [series for series in every if names_time(series.name)]
    signals = [series for series in every if not names_time(series.name)]
    if not signals or len(signals) > MAX_CHANNELS:
        raise InputError(
            f"{path}: it must hold 1 to {MAX_CHANNELS:,} channels, as vectors or matrices of real "
            "numbers outside any structure or cell. Save the ECG as a vector of its own."
        )
    channels = [Channel(series.name) for series in signals]

    def stream(index: int, rate_hz: float | None, units: str | None) -> RecordingStream:
        series = signals[index]
        beside = [time for time in times if time.length == series.length]
        rate_hz = settle_rate(_stated_rate_hz(arrays, beside, path), rate_hz, path)
        units = settle_units(
            voltage_unit(series.name) if len(series.name) > 1 else None, units, path
        )
        found: list[str] = []
        if len(head := series.head()) > 1 and np.all(np.diff(head) > 0):
            raise only_rises(series.name, path)

        def chunks() -> Iterator[FloatArray]:
            held = 0
            for values in series.values():
                held += len(values)
                yield values * MILLIVOLTS_PER[units]
            for message in length_warnings(held, series.length, rate_hz, path):
                warn_once(found, message)

        return RecordingStream(
            path, rate_hz, series.name, series.length, units, chunks, warnings=found
        )

    def interval_reader(
        channel: int | str | None, units: str | None
    ) -> Callable[[], intervals.IntervalList] | None:
        index = find_channel(channel, channels) if channel is not None else None
        if index is None and (channel is not None or len(channels) > 1):
            return None
        series = signals[index or 0]
        if channel is not None and not units and not intervals.names_intervals(series.name):
            return None
        unit = intervals.interval_unit(Channel(series.name), series.head(), units)
        return partial(_read_intervals, series, every, unit, path) if unit else None

    return SignalFile(path, channels, stream, interval_reader)


def _read_intervals(
    series: _Series, every: list[_Series], unit: str, path: Path
) -> intervals.IntervalList:
    intervals.check_count(series.length, path)
    values = np.concatenate(list(series.values()))
    if len(values) < series.length:
        raise InputError(f"{path}: truncated. Copy it again.")
    stamps = [
        TimeStamps(repr(time.name), np.concatenate(list(time.values())))
        for time in every
        if names_time(time.name) and time.length == series.length
    ]
    whole = [each for each in stamps if len(each.values) == len(values)]
    unused = {repr(other.name) for other in every if other is not series} - {
        each.name for each in whole
    }
    return intervals.interval_list(path, series.name, unit, values, None, whole, sorted(unused))


def _series_of(array: StoredArray, path: Path) -> list[_Series]:
    """Split an array into channels. Time runs along its longer axis."""
    sizes = [size for size in array.shape if size != 1]
    if not sizes or min(sizes) < 1 or max(sizes) < _MIN_SAMPLES:
        return []
    if len(sizes) == 1:
        return [_Series(array.name or "column 1", array, 0, 1, sizes[0])]
    if len(sizes) > 2 or min(sizes) > MAX_CHANNELS:
        raise InputError(
            f"{path}: an array of {' by '.join(map(str, sizes))} is not one recording of at most "
            f"{MAX_CHANNELS:,} channels. Save the ECG as a vector of its own."
        )
    count, length = sorted(sizes)
    step, stride = (length, 1) if sizes[0] == length else (1, count)
    name = array.name or "column"
    return [_Series(f"{name} {i + 1}", array, i * step, stride, length) for i in range(count)]


def _stated_rate_hz(arrays: list[StoredArray], times: list[_Series], path: Path) -> float | None:
    """Take the rate from a number named like ``fs``, or else from even times in seconds."""
    rates = {
        float(value)
        for array in arrays
        if math.prod(array.shape) == 1 and _RATE_NAME.fullmatch("".join(words(array.name)))
        for value in _Series("", array, 0, 1, 1).head()
    }
    for time in times[:1]:
        first, last, low, high = math.nan, np.empty(0), math.inf, -math.inf
        for values in time.values():
            steps = np.diff(np.concatenate([last, values]))
            low, high = steps.min(initial=low), steps.max(initial=high)
            first, last = first if len(last) else values[0], values[-1:]
        if not len(last) or not 0 < high < 1.6 * low:
            raise InputError(
                f"{path}: the times in {time.name!r} do not rise evenly. Save the times and the "
                "ECG as CSV, where skipped times are read as gaps."
            )
        rate_hz = round(float((time.length - 1) / (last[0] - first)), 4)
        if not rates and rate_hz >= 10:  # Less would mean that the unit is not seconds.
            return rate_hz
    return rates.pop() if len(rates) == 1 else None
