"""What a text file's columns mean: which are channels, and where the rate comes from."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.leads import Channel, names_ecg
from rhythmlab.records.stream import MAX_CHANNELS
from rhythmlab.records.text.cells import is_missing
from rhythmlab.records.text.layout import Layout
from rhythmlab.records.text.times import TimeColumn, time_columns
from rhythmlab.records.timing.placing import Pieces
from rhythmlab.records.units import is_other_unit, voltage_unit, words

_STATED_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[ _]?(?:rate|freq\w*)|abtastrate|fs)(?:[ _]*[(\[]?(?P<before>k?hz)[)\]]?)?"
    r"[\s:=,;\"]+(?P<number>\d+(?:[.,]\d+)?)\s*(?P<after>k?hz|hertz|sps|samples/s\w*|[,;\"\s]*$)",
    re.IGNORECASE,
)
_LONGEST_NAME = 200


@dataclass(frozen=True)
class Column:
    """A channel, and where its samples are.

    Attributes
    ----------
    rows
        In a file that mixes several signals' rows: the column that tells them apart, and what it
        says in this channel's rows, in lower case.
    calibration
        The zero, and the millivolts per count, of a converter whose counts the file holds.
    doubt
        A warning for whoever reads this channel.
    """

    index: int
    channel: Channel
    rows: tuple[int, str] | None = None
    calibration: tuple[float, float] | None = None
    doubt: str = ""


@dataclass(frozen=True)
class SampleTable:
    """A file with a sample on each line. `rate_hz` is the rate that its header states.

    `pieces` takes a column and a list for warnings. It reads a layout that has gaps or blocks of
    its own kind, in place of the general reader.
    """

    layout: Layout
    columns: list[Column]
    time: TimeColumn | None
    rate_hz: float | None = None
    pieces: Callable[[Column, list[str]], Pieces] | None = None


def plain_table(layout: Layout) -> SampleTable:
    """Take a file's numeric columns, less the times, as its channels."""
    if len(layout.value_columns) > MAX_CHANNELS or len(layout.names) > 10 * MAX_CHANNELS:
        raise too_many_columns(layout.path)
    if len(layout.sample) == 1 and not any(layout.names) and len(layout.value_columns) > 2:
        raise InputError(f"{layout.path}: its values are all in one row. Put each on its own line.")
    times = time_columns(layout)
    # A lead that starts with a long gap shows no number at the top of the file.
    silent = [
        i
        for i, name in enumerate(layout.names)
        if name and all(is_missing(row[i]) for row in layout.sample) and names_ecg(name)
    ]
    indices = sorted({*layout.value_columns, *silent} - {time.index for time in times})
    if not indices:
        raise InputError(
            f"{layout.path}: it has times, but no column of values. Export the ECG too."
        )
    stated = [line[:_LONGEST_NAME] for line in layout.titles]
    stated = [line for line in stated if re.match(r"(?i)\W*(units?|einheit)\b", line)]
    columns = [Column(i, _channel(layout, i, stated)) for i in indices]
    return SampleTable(layout, columns, times[0] if times else None, _stated_rate_hz(layout))


def too_many_columns(path: Path) -> InputError:
    return InputError(
        f"{path}: over the limit of {MAX_CHANNELS:,} columns. Put each sample on its own line."
    )


def rounded_rate_hz(rate_hz: float, error: float) -> float:
    """Return the roundest rate that lies within a relative error."""
    forms = (round(rate_hz, digits) for digits in range(7))
    return next((form for form in forms if abs(form - rate_hz) <= error * rate_hz), rate_hz)


def rate_of_interval(interval: str, unit_s: float = 1.0) -> float | None:
    """Return the rate for a sampling interval that a header prints to some four or more digits."""
    interval_s = float(interval.replace(",", ".")) * unit_s
    return rounded_rate_hz(1 / interval_s, 2e-4) if 1e-12 < interval_s < 1e12 else None


def _channel(layout: Layout, index: int, unit_lines: list[str]) -> Channel:
    name, unit = layout.names[index][:_LONGEST_NAME], layout.units[index]
    # "V" alone, or after "lead", is a chest lead.
    is_lead = words(name) in (["v"], ["lead", "v"], ["ecg", "lead", "v"])
    voltages = map(voltage_unit, [unit, "" if is_lead else name, *unit_lines[:10]])
    unit = unit.strip("()[] ")
    if not is_other_unit(unit):
        unit = next(filter(None, voltages), unit)
    return Channel(name or f"column {index + 1}", unit)


def _stated_rate_hz(layout: Layout) -> float | None:
    for line in [*layout.titles, layout.names[0]]:
        if found := _STATED_RATE.search(" ".join(line.split())[: 5 * _LONGEST_NAME]):
            kilo = "khz" in f"{found['before']}{found['after']}".lower()
            return float(found["number"].replace(",", ".")) * (1000 if kilo else 1)
    return None
