"""Reading a recording from CSV or other text, in chunks."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.signal_file import SignalFile
from rhythmlab.records.stream import (
    LARGEST_VALUE,
    MAX_CHANNELS,
    RecordingStream,
    check_length,
    gap,
    only_rises,
    settle_rate,
)
from rhythmlab.records.text import samples
from rhythmlab.records.text.blocks import Block
from rhythmlab.records.text.interval_lists import interval_reader, may_be_intervals
from rhythmlab.records.text.layout import head_of
from rhythmlab.records.text.makers import (
    apple_watch,
    bids,
    biopac,
    fitbit,
    labchart,
    movesense,
    opensignals,
    polar,
    rdsamp,
    rr_sections,
    serial_log,
    shimmer,
    withings,
)
from rhythmlab.records.text.mixed_rows import by_signal
from rhythmlab.records.text.table import (
    Column,
    SampleTable,
    too_many_columns,
)
from rhythmlab.records.text.timed_rows import timed_signal
from rhythmlab.records.timing.placing import Pieces
from rhythmlab.records.units import MILLIVOLTS_PER, settle_units, voltage_unit

_MOST_SEPARATORS = 20 * MAX_CHANNELS
# Each takes the file and its first lines, and returns None unless the layout is its maker's.
_MAKERS: list[Callable[[Path, list[str]], SampleTable | None]] = [
    bids.table_of,
    opensignals.table_of,
    labchart.table_of,
    biopac.table_of,
    shimmer.table_of,
    rdsamp.table_of,
    rr_sections.table_of,
    polar.table_of,
    movesense.table_of,
    withings.refuse,
    apple_watch.table_of,
]


def open_text_signal(path: Path) -> SignalFile:
    """Open a file with a sample on each line."""
    lines = head_of(path)
    if reading := fitbit.open_fitbit(path, lines):
        return reading
    if any(line.count(mark) > _MOST_SEPARATORS for line in lines for mark in ",;|\t "):
        raise too_many_columns(path)
    known = (table_of(path, lines) for table_of in _MAKERS)
    table = next(filter(None, known), None) or by_signal(serial_log.table_of(path, lines))
    channels = [column.channel for column in table.columns]
    return SignalFile(path, channels, partial(_stream, table), partial(interval_reader, table))


def _stream(
    table: SampleTable, index: int, rate_hz: float | None, units: str | None
) -> RecordingStream:
    path, column, time = table.layout.path, table.columns[index], table.time
    stated = "mV" if column.calibration and units is None else voltage_unit(column.channel.unit)
    calibration = column.calibration if units is None else None
    units = settle_units(stated, units, path)
    zero, scale = calibration or (0.0, MILLIVOLTS_PER[units])
    warnings = [column.doubt] if column.doubt else []
    first = next(samples.blocks_of(table, column, warnings), None)
    if first is None:
        raise InputError(f"{path}: column {column.channel.name!r} is empty. Export it again.")
    if time is None:
        values = first.numbers(column.index)
        if table.rate_hz is None and len(values) > 2 and np.all(values[1:] > values[:-1]):
            raise only_rises(column.channel.name, path)
        if table.rate_hz is None and rate_hz is None and may_be_intervals(values):
            raise InputError(
                f"{path}: it could hold an ECG's samples or RR intervals. For an ECG, give the "
                "sampling rate with --rate HZ. For intervals, which only `rhythmlab variability` "
                "takes, give --units ms or --units s."
            )
        rate_hz = settle_rate(table.rate_hz, rate_hz, path)
    else:
        timed = timed_signal(first, column.index, time, table.rate_hz, rate_hz)
        rate_hz = timed.rate_hz
        warnings += timed.findings()

    def pieces(blocks: Iterable[Block], warnings: list[str]) -> Pieces:
        if time is None:
            return samples.untimed(blocks, column.index, warnings)
        return timed.pieces(blocks, warnings)

    def chunks() -> Iterator[FloatArray]:
        length = 0.0
        for piece in _all_pieces(table, column, pieces, warnings):
            length += _size(piece)
            check_length(length, rate_hz, path)
            if isinstance(piece, float):
                yield from gap(int(piece))
            else:
                yield (np.where(np.abs(piece) < LARGEST_VALUE, piece, np.nan) - zero) * scale

    rest = len(first.lines) * (1 / first.share_read - 1)
    start = pieces([first], []) if rest else _all_pieces(table, column, pieces, warnings)
    length = sum(map(_size, start)) + rest
    check_length(length, rate_hz, path)
    name = column.channel.name
    return RecordingStream(path, rate_hz, name, round(length), units, chunks, warnings=warnings)


def _all_pieces(
    table: SampleTable,
    column: Column,
    general: Callable[[Iterable[Block], list[str]], Pieces],
    warnings: list[str],
) -> Pieces:
    if table.pieces:
        return table.pieces(column, warnings)
    return general(samples.blocks_of(table, column, warnings), warnings)


def _size(piece: FloatArray | float) -> float:
    return piece if isinstance(piece, float) else len(piece)
