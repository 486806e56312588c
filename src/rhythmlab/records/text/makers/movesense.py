"""The ``ecg_stream.csv`` of Movesense's Showcase app, and the CSV of its ECG app.

Neither states a unit. Times are milliseconds or seconds, and samples are counts or millivolts.
"""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from rhythmlab.records.leads import Channel
from rhythmlab.records.text.blocks import read_blocks
from rhythmlab.records.text.layout import layout_of
from rhythmlab.records.text.table import Column, SampleTable, plain_table
from rhythmlab.records.text.timed_rows import judge_times
from rhythmlab.records.units import words

RATES_HZ = np.array([125, 128, 200, 250, 256, 500, 512])
MILLIVOLTS_PER_COUNT = 1000 / 20 / 2**17
_PLAUSIBLE_MV = (0.15, 60)


def table_of(path: Path, lines: list[str]) -> SampleTable | None:
    top = [words(line[:200]) for line in lines[:20]]
    is_named = any("movesense" in parts for parts in top)
    is_stream = any(re.fullmatch(r"timestamps? samples?", " ".join(parts)) for parts in top)
    if not is_stream and not (is_named and ["elapsed", "time", "ecg"] in top):
        return None
    table = plain_table(layout_of(path, lines))
    time, column = table.time, table.columns[0]
    block = next(read_blocks(table.layout, table.layout.value_columns, []), None)
    if time is None or block is None or column.index not in block.cells:
        return table
    block = block.where(~block.blank())
    step = judge_times(block, column.index, time).pace.step
    units_s = [time.unit_s] if time.unit_s else [1.0, 1e-3]
    fitting = [unit for unit in units_s if np.any(np.abs(RATES_HZ * step * unit - 1) < 0.02)]
    if not fitting:
        return table  # These headings are common, so it may be another device's file.
    values = block.numbers(column.index)
    values = values[np.isfinite(values)]
    scale = 1.0 if np.any(values % 1) else MILLIVOLTS_PER_COUNT
    is_plausible = len(values) and _PLAUSIBLE_MV[0] < np.ptp(values) * scale < _PLAUSIBLE_MV[1]
    channel = Channel(column.channel.name, column.channel.unit)
    calibration = (0.0, scale) if is_plausible and not channel.unit else None
    columns = [Column(column.index, channel, calibration=calibration)]
    return replace(table, columns=columns, time=replace(time, unit_s=fitting[0]))
