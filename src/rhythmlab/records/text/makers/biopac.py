"""Text that BIOPAC's AcqKnowledge and Student Lab save.

The header gives the sampling interval, the number of channels, and a name and a unit for each.
Headings such as ``CH1`` follow, then a row that counts each channel's samples.
"""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.leads import Channel
from rhythmlab.records.stream import length_warnings, warn_once
from rhythmlab.records.text.layout import layout_of
from rhythmlab.records.text.samples import blocks_of, untimed
from rhythmlab.records.text.table import Column, SampleTable, plain_table, rate_of_interval
from rhythmlab.records.text.times import keeps_time
from rhythmlab.records.timing.placing import Pieces
from rhythmlab.records.units import SECONDS_PER, unit_named

_INTERVAL = re.compile(r"(\d{1,9}(?:[.,]\d+)?(?:[eE][-+]?\d{1,3})?) ?(\w+)/sample")
_CHANNELS = re.compile(r"(\d{1,3}) channels?")
_HEADINGS = re.compile(r"([A-Za-z]+[\t,; ]+)?CH\d+([\t,; ]+CH\d+)*")
_COUNTS = re.compile(r"\d{1,12}( samples)?([\t,; ]+\d{1,12}( samples)?)*")


def table_of(path: Path, lines: list[str]) -> SampleTable | None:
    filled = [(i, line[:4000].replace('"', "").strip("\t,; ")) for i, line in enumerate(lines)]
    filled = [(i, text) for i, text in filled if text]
    texts = [text for _, text in filled]
    at = next((i for i, text in enumerate(texts[:20]) if _INTERVAL.match(text)), None)
    if at is None or not (stated := _CHANNELS.fullmatch("".join(texts[at + 1 : at + 2]))):
        return _without_header(path, lines)
    interval, count = _INTERVAL.match(texts[at]), int(stated[1])
    assert interval is not None
    rate_hz = rate_of_interval(interval[1], SECONDS_PER.get(unit_named(interval[2]) or "", 0))
    start = filled[at + 1][0] + 1
    step = 2 if filled[0][0] + 2 == filled[1][0] and start == filled[at][0] + 3 else 1
    described = [line.strip('\t,;" ') for line in lines[start + step - 1 :: step][: 2 * count]]
    end = start + 2 * count * step
    end, counts = _past_counts(lines, end)
    layout = layout_of(path, [""] * end + lines[end:])
    is_timed = layout.value_columns[-1] >= count or keeps_time(layout, 0, rate_hz or 0)
    indices = range(is_timed, is_timed + count)
    if not count or not rate_hz or not layout.value_columns[-1] <= indices[-1] < len(layout.names):
        raise InputError(
            f"{path}: its columns are not the {count} channels of its BIOPAC header. Save it again."
        )
    columns = [
        Column(index, Channel(name, unit))
        for index, name, unit in zip(indices, described[::2], described[1::2], strict=False)
    ]
    # The times are left aside: in minutes, they soon have too few digits to tell samples apart.
    table = SampleTable(layout, columns, None, rate_hz)
    if len(counts) != count:
        return table
    return replace(table, pieces=partial(_counted, table, dict(zip(indices, counts, strict=True))))


def _without_header(path: Path, lines: list[str]) -> SampleTable | None:
    end, counts = _past_counts(lines, 0)
    if not counts:
        return None
    return plain_table(layout_of(path, [*lines[: end - 1], "", *lines[end:]]))


def _past_counts(lines: list[str], start: int) -> tuple[int, list[int]]:
    """Return the line after the headings and counts that follow `start`, and the counts."""
    rows = [(i, lines[i][:4000].replace('"', "")) for i in range(start, min(start + 8, len(lines)))]
    rows = [(i, row) for i, row in rows if row.strip("\t,; ")]
    if len(rows) < 3 or not (headings := _HEADINGS.fullmatch(rows[0][1].strip("\t,; "))):
        return start, []
    (_, heading), (line, row), (_, following) = rows[:3]
    counts = [int(number) for number in re.findall(r"\d{1,12}", row)]
    # Under a time column the row is one cell short. With none, only its size gives it away.
    is_plain = headings[1] or "samples" in row
    is_large = min(counts, default=0) >= 100 and not _COUNTS.fullmatch(following.strip("\t,; -"))
    fits = _COUNTS.fullmatch(row.strip("\t,; ")) and len(counts) == heading.count("CH")
    return (line + 1, counts) if fits and (is_plain or is_large) else (start, [])


def _counted(
    table: SampleTable, counts: dict[int, int], column: Column, warnings: list[str]
) -> Pieces:
    path, count, held = table.layout.path, counts[column.index], 0
    if count < 0.6 * max(counts.values()):
        raise InputError(
            f"{path}: {column.channel.name!r} has far fewer samples than other channels, so its "
            "rate is not the header's. In AcqKnowledge, save it as EDF."
        )
    for piece in untimed(blocks_of(table, column, warnings), column.index, warnings):
        held += int(piece) if isinstance(piece, float) else len(piece)
        yield piece
    if not count <= held <= max(counts.values()) + 1:
        for message in length_warnings(held, count, table.rate_hz or 1.0, path):
            warn_once(warnings, message)
