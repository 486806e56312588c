"""Reading RR intervals from a column of a text file."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.records import intervals
from rhythmlab.records.leads import Channel, ecg_channels, find_channel
from rhythmlab.records.stream import MIN_RATE_HZ
from rhythmlab.records.text.blocks import Block
from rhythmlab.records.text.interval_columns import OtherColumns
from rhythmlab.records.text.samples import blocks_of
from rhythmlab.records.text.table import Column, SampleTable
from rhythmlab.records.text.times import read_times
from rhythmlab.records.units import voltage_unit


def interval_reader(
    table: SampleTable, channel: int | str | None, units: str | None
) -> Callable[[], intervals.IntervalList] | None:
    """Return a function that reads the file's RR intervals, if that is what it holds."""
    channels = [column.channel for column in table.columns]
    named = [i for i, each in enumerate(channels) if intervals.names_intervals(each.name)]
    is_beside_ecg = channel is None and bool(ecg_channels(channels))
    if channel is not None:
        index = find_channel(channel, channels)
    elif is_beside_ecg and (not named or voltage_unit(units or "")):
        return None
    else:
        index = named[0] if named else 0 if len(channels) == 1 else None
    # To choose an unnamed column with --channel is to say that it is an ECG.
    if index is None or (channel is not None and index not in named and not units):
        return None
    first = next(_blocks(table, table.columns[index], []), None)
    if first is None or (table.rate_hz and (index not in named or len(channels) > 1)):
        return None
    values = first.numbers(table.columns[index].index)[: intervals.SAMPLE_SIZE]
    if is_beside_ecg:
        rows = first.lines[len(values) - 1] - first.lines[0] + 1
        if rows > 2 * len(values) or not intervals.has_row_per_beat(values):
            return None
    is_by_beat = index in named and intervals.has_row_per_beat(values)
    if table.time and not table.time.is_counter and (table.time.unit_s or not is_by_beat):
        span = np.ptp(read_times(first, table.time)[: len(values)])
        # Rows as dense as an ECG's samples are no beats, even if they repeat the last interval.
        if span * (table.time.unit_s or 1.0) < (len(values) - 1) / MIN_RATE_HZ:
            return None
    unit = intervals.interval_unit(channels[index], values, units)
    return partial(_read, table, table.columns[index], unit) if unit else None


def may_be_intervals(values: FloatArray) -> bool:
    return intervals.interval_unit(Channel("RR"), values[: intervals.SAMPLE_SIZE], None) is not None


def _blocks(
    table: SampleTable, column: Column, warnings: list[str], also: Sequence[int] = ()
) -> Iterator[Block]:
    for block in blocks_of(table, column, warnings, also):
        kept = ~block.blank([column.index])
        # Where most rows have an interval, a row with only a label is a beat that lacks one.
        if also and kept.mean() > 0.9:
            kept |= ~block.blank(also)
        if kept.any():
            yield block.where(kept)


def _read(table: SampleTable, column: Column, unit: str) -> intervals.IntervalList:
    path = table.layout.path
    others = OtherColumns.beside(table.layout, column, table.time)
    warnings: list[str] = []
    values = []
    for block in _blocks(table, column, warnings, others.indices):
        values.append(block.numbers(column.index))
        intervals.check_count(sum(map(len, values)), path)
        others.add(block)
    labelled_nn, of_labels, unused = others.labels(path)
    listed = intervals.interval_list(
        path,
        column.channel.name,
        unit,
        np.concatenate(values),
        labelled_nn,
        others.stamps(),
        unused,
    )
    listed.warnings.extend(warnings + of_labels)
    return listed
