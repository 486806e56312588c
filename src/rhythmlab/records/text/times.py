"""A time column: finding it, and reading its numbers."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rhythmlab.arrays import FloatArray
from rhythmlab.records.leads import names_ecg, names_time
from rhythmlab.records.stream import LARGEST_VALUE
from rhythmlab.records.text.blocks import Block
from rhythmlab.records.text.cells import CLOCK, NUMBER, is_clock
from rhythmlab.records.text.layout import Layout
from rhythmlab.records.units import SECONDS_PER, unit_named, words

_COUNTER_NAME = re.compile(r"n|nr|no|idx|index|counter|samples?|frame|unnamed")
_EPOCH_FROM_S = {"ms": 1e9, "us": 1e9, "ns": 5e8}


@dataclass(frozen=True)
class TimeColumn:
    """`unit_s` is None where the file states no unit. A counter numbers samples, not time."""

    index: int
    is_clock: bool
    is_counter: bool
    unit_s: float | None


def time_columns(layout: Layout) -> list[TimeColumn]:
    """Return the columns that hold times or sample numbers, the most telling first."""
    found: list[TimeColumn] = []
    for place, index in enumerate(layout.value_columns):
        cells = [row[index] for row in layout.sample]
        name = words(layout.names[index])
        unit = unit_named(layout.units[index]) or unit_named(layout.names[index])
        clock = any(map(is_clock, cells))
        timed = names_time(layout.names[index])
        alone = len(layout.value_columns) == 1
        # A leading column that rises steadily is a time, whatever stands above it.
        strictly = alone or names_ecg(layout.names[index])
        is_leading = place == len(found) and not (found and strictly)
        rising = (is_leading or unit in SECONDS_PER) and _rises(cells, strictly)
        if clock or (timed and not strictly) or (rising and (timed or not alone)):
            counter = not timed and any(map(_COUNTER_NAME.fullmatch, name))
            unit_s = 1.0 if clock else None if counter else SECONDS_PER.get(unit or "")
            if not (unit_s or counter):
                unit_s = _epoch_unit_s(cells)
            found.append(TimeColumn(index, clock, counter and not clock, unit_s))

    def rank(column: TimeColumn) -> tuple[bool, ...]:
        cells = {row[column.index] for row in layout.sample}
        whole = all(cell.isdecimal() for cell in cells)
        return len(cells) == 1, column.unit_s is None, column.is_clock, column.is_counter, whole

    return sorted(found, key=rank)


def _epoch_unit_s(cells: list[str]) -> float | None:
    """Times since 1970 show their unit by their size. So do Polar's nanoseconds since 2000."""
    first = next((float(cell) for cell in cells if re.fullmatch(NUMBER, cell)), 0.0)
    # A whole number of that size may also be a device's count of microseconds.
    if 1e9 <= first < 4e9 and any(re.search(r"\d{10}[.,]\d*[1-9]", cell) for cell in cells):
        return 1.0
    units = (unit for unit, low in _EPOCH_FROM_S.items() if low <= first * SECONDS_PER[unit] < 4e9)
    return SECONDS_PER.get(next(units, ""))


def _rises(cells: list[str], strictly: bool) -> bool:
    numbers = (cell.replace(",", ".") for cell in cells)
    values = np.array([float(number) for number in numbers if re.fullmatch(NUMBER, number)])
    steps = np.diff(values[np.abs(values) < LARGEST_VALUE])
    if not len(steps):
        return False
    return (steps >= 0).mean() > 0.98 and (steps > 0).mean() > (0.98 if strictly else 0.1)


def keeps_time(layout: Layout, index: int, rate_hz: float) -> bool:
    """Tell whether a column is a clock, or rises by one sampling interval a row, in any unit."""
    cells = [row[index].replace(",", ".") for row in layout.sample]
    if any(map(is_clock, cells)):
        return True
    values = np.array([float(cell) for cell in cells if re.fullmatch(NUMBER, cell)])
    steps = np.diff(values[np.abs(values) < LARGEST_VALUE])
    if not len(steps) or np.mean(steps < 0) > 0.1:
        return False
    step = steps[steps >= 0].mean()
    return any(abs(step * unit_s * rate_hz - 1) < 0.1 for unit_s in SECONDS_PER.values())


def read_times(block: Block, column: TimeColumn) -> FloatArray:
    """Return a block's times in the column's own unit, which is seconds for a clock."""
    times = _clock_s(block.cells[column.index]) if column.is_clock else block.numbers(column.index)
    if not (valid := np.abs(times) < LARGEST_VALUE).all():
        problem = "is not a time. Correct it, or remove the row"
        raise block.error(int(valid.argmin()), column.index, problem)
    return times


def _clock_s(cells: pa.Array) -> FloatArray:
    for zone in (None, "UTC"):
        try:
            cells[:1].cast(pa.timestamp("ns", zone))  # Failing on every cell is slow.
            return cells.cast(pa.timestamp("ns", zone)).cast(pa.int64()).to_numpy() / 1e9
        except pa.ArrowInvalid:
            continue
    parts = pc.extract_regex(cells, CLOCK)
    seconds = np.zeros(len(cells))
    for unit in ("h", "min", "s"):
        digits = pc.utf8_lpad(pc.replace_substring(pc.struct_field(parts, unit), ",", "."), 1, "0")
        seconds += digits.cast(pa.float64()).to_numpy(zero_copy_only=False) * SECONDS_PER[unit]
    return seconds
