"""Text that ADInstruments' LabChart exports.

Each block of the recording starts with lines such as ``Interval=`` and ``ChannelTitle=``. A comment
follows the numbers of its row, after ``#``.
"""

import re
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from rhythmlab.errors import InputError
from rhythmlab.records.leads import Channel
from rhythmlab.records.stream import LARGEST_VALUE, warn_once
from rhythmlab.records.text.blocks import read_blocks
from rhythmlab.records.text.cells import is_clock, tidy
from rhythmlab.records.text.layout import layout_of, split
from rhythmlab.records.text.table import Column, SampleTable, rate_of_interval
from rhythmlab.records.text.times import keeps_time
from rhythmlab.records.timing.placing import Pieces
from rhythmlab.records.units import MILLIVOLTS_PER, SECONDS_PER, unit_named, voltage_unit

_SETTING = re.compile(r'(?m)^"?([A-Za-z]{1,30})="?(.*)$')
_COMMENT = re.compile(r'(?m)[\t,; ]"?#[*\d].*$')
_QUANTITY = re.compile(r"[-+±]?(\d{1,9}(?:[.,]\d+)?(?:[eE][-+]?\d{1,3})?) ?(.*)")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}")
_LONGEST_STEP_S = 0.25  # Times lose digits as they grow.
_DAY_S = 86_400


@dataclass
class _Header:
    """The settings of the block that starts at `line`."""

    line: int
    settings: dict[str, list[str]] = field(default_factory=dict)

    @property
    def rate_hz(self) -> float | None:
        found = self._quantity("Interval", 0)
        return found and rate_of_interval(found[1], SECONDS_PER.get(unit_named(found[2]) or "", 0))

    @property
    def start_s(self) -> float | None:
        found = self._quantity("ExcelDateTime", 0)
        return found and float(found[1].replace(",", ".")) * _DAY_S

    def unit(self, channel: int) -> str:
        """``UnitName`` is there if the channel is calibrated, and a star stands for none."""
        named = "".join(self.settings.get("UnitName", [])[channel : channel + 1]).strip("*")
        found = self._quantity("Range", channel)
        return named or (found[2] if found else "")

    def _quantity(self, name: str, place: int) -> re.Match[str] | None:
        return _QUANTITY.fullmatch("".join(self.settings.get(name, [])[place : place + 1])[:100])


def table_of(path: Path, lines: list[str]) -> SampleTable | None:
    if not any(line.lstrip('"').startswith("Interval=") for line in lines[:20]):
        return None
    headers: list[_Header] = []
    rows = _numbers_only(headers, "\n".join(lines), 1).split("\n")
    if not headers or not (rate_hz := headers[0].rate_hz):
        return None
    layout = layout_of(path, rows)
    header = headers[0]
    titles = header.settings.get("ChannelTitle", [])
    # Before the channels may stand a time and a date.
    start = 0
    while start < min(2, len(layout.names) - 1) and (
        keeps_time(layout, start, rate_hz) or _DATE.fullmatch(layout.sample[0][start])
    ):
        start += 1
    width = layout.value_columns[-1] + 1
    count = len(titles) or len(header.settings.get("Range", [])) or max(width - start, 1)
    start = max(start, width - count)
    if start > 2 or start + count > len(layout.names):
        raise InputError(
            f"{path}: its columns are not those of its LabChart header. Export it again."
        )
    columns = [
        Column(start + i, Channel(titles[i] if titles else f"Channel {i + 1}", header.unit(i)))
        for i in range(count)
    ]
    layout = replace(layout, rewrite=lambda text, line: _numbers_only([], text, line))
    table = SampleTable(layout, columns, None, rate_hz)
    return replace(table, pieces=partial(_pieces, table, header))


def _numbers_only(headers: list[_Header], text: str, first_line: int) -> str:
    """Empty the lines of settings, which go to `headers`, and drop the comments."""
    text = _COMMENT.sub("", text) if "#" in text else text
    if "=" not in text:
        return text
    line, at = first_line, 0
    for found in _SETTING.finditer(text):
        line, at = line + text.count("\n", at, found.start()), found.start()
        if found[1] == "Interval":
            headers.append(_Header(line))
        if headers:
            rest = found[2].rstrip()
            cells = split(rest[1:], rest[0]) if rest[:1] in ("\t", ",", ";") else [tidy(rest)]
            while cells and not cells[-1]:
                cells.pop()
            headers[-1].settings[found[1]] = cells
    return _SETTING.sub("", text)


def _pieces(table: SampleTable, first: _Header, column: Column, warnings: list[str]) -> Pieces:
    """Yield the blocks in turn. The pause between two is a gap, so that times stay true."""
    path, place, rate_hz = table.layout.path, table.columns.index(column), table.rate_hz or 1.0
    headers: list[_Header] = []
    layout = replace(table.layout, rewrite=partial(_numbers_only, headers))
    current, held, scale, blocks, paused, joined = first, 0, 1.0, 1, 0.0, 0
    time = layout.value_columns[0]
    is_timed = time < table.columns[0].index and not is_clock(layout.sample[0][time])
    jumps, last_s = 0, np.nan
    for block in read_blocks(layout, [column.index, time], warnings):
        block = block.where(~block.blank())
        if is_timed and len(block.lines):
            times_s = block.numbers(time).clip(-LARGEST_VALUE, LARGEST_VALUE)
            jumps += int(np.sum(np.abs(np.diff(times_s, prepend=last_s)) > _LONGEST_STEP_S))
            last_s = times_s[-1]
        values, done = block.numbers(column.index), 0
        # A header whose rows have not begun may go on in the next block of text.
        while headers and len(block.lines) and headers[0].line < block.lines[-1]:
            header = headers.pop(0)
            stop = int(np.searchsorted(block.lines, header.line))
            yield values[done:stop] * scale
            held, done = held + stop - done, stop
            scale = _scale(header, first, place, path)
            elapsed_s = (header.start_s or np.nan) - (current.start_s or np.nan)
            missing = float(np.round(elapsed_s * rate_hz - held))
            if missing > 0:
                paused += missing
                yield missing
            # The blocks state no start, or this one starts over a second before the last ends.
            if np.isnan(missing) or missing < -rate_hz:
                joined += 1
            current, held, blocks = header, 0, blocks + 1
        yield values[done:] * scale
        held += len(values) - done
    if jumps >= blocks:
        message = f"{path}: its times jump where no block starts. The rows are read end to end."
        warn_once(warnings, message)
    if blocks > 1:
        message = f"{path}: its {blocks} blocks are read as one recording."
        if paused:
            message += f" The pauses between them, {paused / rate_hz:,.1f} s in all, are gaps."
        if joined:
            message += " Where a block's start is not known, it follows the last without a pause."
        warn_once(warnings, message)


def _scale(header: _Header, first: _Header, place: int, path: Path) -> float:
    """Return what turns a block's values into the unit of the first block."""
    units = [each.unit(place) for each in (header, first)]
    now, before = map(voltage_unit, units)
    titles = [each.settings.get("ChannelTitle") for each in (header, first)]
    same_kind = (now and before) or units[0] in ("", units[1])
    if header.rate_hz != first.rate_hz or titles[0] != titles[1] or not same_kind:
        raise InputError(
            f"{path}: the block at line {header.line} has another rate, unit or set of channels "
            "than the first. Export each block to a file of its own."
        )
    return MILLIVOLTS_PER[now] / MILLIVOLTS_PER[before] if now and before else 1.0
