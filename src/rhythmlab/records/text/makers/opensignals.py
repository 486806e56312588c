"""Text that PLUX's OpenSignals writes for BITalino and biosignalsplux.

A line of JSON describes each device. Its columns are a sample counter, the digital inputs and
outputs, and then the analog channels.
"""

import json
import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from rhythmlab.errors import InputError
from rhythmlab.records.leads import Channel
from rhythmlab.records.text.layout import layout_of
from rhythmlab.records.text.samples import blocks_of
from rhythmlab.records.text.table import Column, SampleTable
from rhythmlab.records.timing.placing import Pieces, with_gaps

# The ECG sensors' full scale in mV, from their data sheets: the supply voltage over the gain.
_BITALINO_RANGE_MV, _PLUX_RANGE_MV = 3300 / 1100, 3000 / 1019
_BITALINO_COUNTER = 16
_UNKNOWN_SENSOR = re.compile(r"RAW|CUSTOM.*")


def table_of(path: Path, lines: list[str]) -> SampleTable | None:
    top = [line.lstrip('#" \t') for line in lines[:10]]
    if not any(line.startswith("OpenSignals Text File Format") for line in top):
        return None
    end = next((i + 1 for i, line in enumerate(top) if line.startswith("EndOfHeader")), 0)
    layout = layout_of(path, [""] * end + lines[end:])
    try:
        described, _ = json.JSONDecoder().raw_decode(next(x for x in top if x.startswith("{")))
        devices = sorted(described.values(), key=lambda device: device.get("position", 0))
        (rate_hz,) = {float(device["sampling rate"]) for device in devices}
        columns, counters, start = [], {}, 0
        for device in devices:
            for column in _columns(device, start):
                columns.append(column)
                counters[column.index] = (start, _is_bitalino(device))
            start += len(device["column"])
        if not columns or start != layout.value_columns[-1] + 1:
            raise ValueError
    except (
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        StopIteration,
        TypeError,
        ValueError,
    ) as error:
        raise InputError(
            f"{path}: its OpenSignals header does not describe its columns, sensors and one "
            "sampling rate. Export it again."
        ) from error
    table = SampleTable(layout, columns, None, rate_hz)
    return replace(table, pieces=partial(_pieces, table, counters))


def _is_bitalino(device: dict[str, Any]) -> bool:
    return str(device.get("device")).startswith("bitalino")


def _columns(device: dict[str, Any], start: int) -> list[Column]:
    sensors = [str(sensor) for sensor in device["sensor"]]
    first = len(device["column"]) - len(sensors)
    if first < 0:
        raise ValueError
    labels = device.get("label") or device["column"][first:]
    resolutions = device.get("resolution", [])[-len(sensors) :]
    columns = []
    for i, sensor in enumerate(sensors):
        is_ecg, converted = sensor.startswith("ECG"), device.get("convertedValues")
        measured = "" if _UNKNOWN_SENSOR.fullmatch(sensor) else sensor
        channel = Channel(str(labels[i]), "mV" if is_ecg and converted else "", measured)
        calibration = None
        if is_ecg and not converted and len(resolutions) == len(sensors):
            levels = 2.0 ** min(max(int(resolutions[i]), 1), 32)
            range_mv = _BITALINO_RANGE_MV if _is_bitalino(device) else _PLUX_RANGE_MV
            calibration = (levels / 2, range_mv / levels)
        columns.append(Column(start + first + i, channel, calibration=calibration))
    return columns


def _pieces(
    table: SampleTable, counters: dict[int, tuple[int, bool]], column: Column, warnings: list[str]
) -> Pieces:
    """Yield the samples, with a gap wherever the counter shows that the radio lost some."""
    counter, wraps = counters[column.index]
    last = np.nan
    for block in blocks_of(table, column, warnings, [counter]):
        block = block.where(~block.blank())
        if not len(block.lines):
            continue
        numbers = block.numbers(counter)
        missing = np.nan_to_num(np.diff(numbers, prepend=last) - 1).round()
        missing = missing % _BITALINO_COUNTER if wraps else missing.clip(min=0)
        is_counter = np.mean(missing == 0) > 0.9  # Other programs write anything there.
        yield from with_gaps(block.numbers(column.index), missing * is_counter)
        last = numbers[-1]
