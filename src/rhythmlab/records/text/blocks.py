"""Reading the rows under a header, a few megabytes at a time."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TextIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.errors import InputError
from rhythmlab.records.stream import warn_once
from rhythmlab.records.text.cells import DECIMAL_PROOF, MISSING, NUMBER, PADDING, is_value, tidy
from rhythmlab.records.text.encoding import open_text
from rhythmlab.records.text.layout import (
    MAX_LINE_CHARACTERS,
    ONE_COLUMN,
    SPACES,
    Layout,
    long_line,
    split,
)

BLOCK_CHARACTERS = 2**21


@dataclass(frozen=True)
class Block:
    """Consecutive rows: the text of some columns, and each row's 1-based line.

    `share_read` is how much of the file has been read with them, from 0 to 1.
    """

    layout: Layout
    cells: dict[int, pa.Array]
    lines: IntArray
    share_read: float

    def blank(self, columns: Sequence[int] = ()) -> BoolArray:
        """Mark the rows in which all of `columns`, or else all that were read, are empty."""
        lengths = [pc.binary_length(self.cells[i]).to_numpy() for i in columns or self.cells]
        return np.sum(lengths, axis=0) == 0

    def where(self, kept: BoolArray) -> "Block":
        if kept.all():
            return self
        cells = {column: cells.filter(kept) for column, cells in self.cells.items()}
        return Block(self.layout, cells, self.lines[kept], self.share_read)

    def numbers(self, column: int) -> FloatArray:
        """Read a column as numbers, with NaN for missing and infinite values."""
        cells = self._with_decimal_points(column)
        try:
            values = cells.cast(pa.float64())
        except pa.ArrowInvalid:
            if not pc.all(pc.string_is_ascii(cells)).as_py():
                cells = pa.array(map(tidy, cells.to_pylist()), pa.string())
            missing = _matching(cells, MISSING)
            unreadable = ~(missing | _matching(cells, NUMBER))
            if unreadable.any():
                remedy = "is not a plain number. Correct or remove it"
                raise self.error(int(unreadable.argmax()), column, remedy) from None
            values = pc.if_else(missing, "nan", cells).cast(pa.float64())
        numbers = values.to_numpy()
        return np.where(np.isfinite(numbers), numbers, np.nan)

    def error(self, row: int, column: int, problem: str) -> InputError:
        name = repr(self.layout.names[column]) if self.layout.names[column] else column + 1
        cell = self.cells[column][row].as_py()[:40]
        return InputError(
            f"{self.layout.path}: line {self.lines[row]}, column {name}: {cell!r} {problem}."
        )

    def _with_decimal_points(self, column: int) -> pa.Array:
        cells, layout = self.cells[column], self.layout
        # Looking through the column's bytes at once is far quicker than cell by cell.
        content = cells.buffers()[2].to_pybytes() if len(cells) else b""
        marks = [mark for mark in ",." if mark.encode() in content]
        usual = layout.decimal or (None if layout.separator == ";" else ".")
        for mark in marks:
            if mark == usual:
                continue
            marked = _matching(cells, rf"[^a-zA-Z]*[{mark}]\d.*")
            if marked.any() and (len(marks) > 1 or not _matching(cells, DECIMAL_PROOF[mark]).any()):
                raise self.error(
                    int(marked.argmax()),
                    column,
                    f"has a {mark!r} that may separate thousands or decimals. Save the numbers "
                    "with one decimal mark and no thousands separators",
                )
        return pc.replace_substring(cells, ",", ".") if "," in marks else cells


def _matching(cells: pa.Array, pattern: str) -> BoolArray:
    return pc.match_substring_regex(cells, f"^(?:{pattern})$").to_numpy(zero_copy_only=False)


def read_blocks(
    layout: Layout, columns: Sequence[int], warnings: list[str] | None = None
) -> Iterator[Block]:
    """Yield every row of data, blank ones too, with padding removed from the cells.

    Given a list for `warnings`, a last line that is cut short is left out, and noted there.
    """
    columns = sorted(set(columns))
    with open_text(layout.path, layout.sheet) as file:
        for _ in range(layout.first_line):
            file.readline()
        line = layout.first_line + 1
        while text := _whole_rows(file, layout, line):
            if not text.endswith("\n"):
                text = _ended(text, layout, warnings)
            if layout.rewrite:
                text = layout.rewrite(text, line)
            if not (count := text.count("\n")):
                break
            separator = layout.separator
            if separator == SPACES:
                text = _single_spaced(text)
            elif separator == ONE_COLUMN:
                text = text.replace('""\n', "nan\n")  # How pandas writes a missing value.
            cells = _split_regular(text, separator, len(layout.names), columns)
            lines = np.arange(line, line + count)
            if cells is None or len(cells[0]) != count:
                cells, lines = _split_ragged(text, layout, columns, line)
            trimmed = [pc.utf8_trim(column, PADDING) for column in cells]
            by_column = dict(zip(columns, trimmed, strict=True))
            yield Block(layout, by_column, lines, file.source.share_read)
            line += count


def _whole_rows(file: TextIO, layout: Layout, line: int) -> str:
    text = file.read(BLOCK_CHARACTERS)
    rest = file.readline(MAX_LINE_CHARACTERS)
    if len(rest) == MAX_LINE_CHARACTERS:
        raise long_line(layout.path, line + text.count("\n"))
    pieces = [text, rest]
    # A quoted cell may hold line breaks. The bound keeps a stray quote from taking in the file.
    quotes = text.count('"') + rest.count('"')
    while quotes % 2 and len(pieces) < 100:
        pieces.append(file.readline(MAX_LINE_CHARACTERS // 100))
        quotes += pieces[-1].count('"')
    if pieces[-1] and not pieces[-1].endswith("\n"):
        pieces.append(file.readline(MAX_LINE_CHARACTERS))
    return "".join(pieces)


def _ended(text: str, layout: Layout, warnings: list[str] | None) -> str:
    """End the file's last line, or drop it if it is the start of a row like those before it."""
    *before, last = text.rsplit("\n", 4)
    rows = [split(line, layout.separator) for line in before[1:]]
    cells = split(last, layout.separator)
    if warnings is None or not rows or not any(cells):
        return text + "\n"
    is_short = all(len(cells) < len(row) and any(row[len(cells) :]) for row in rows)
    is_unfinished = re.fullmatch(r"[+-]?|[+-]?[\d.,]{1,40}[eE][+-]?", cells[-1]) and all(
        len(row) >= len(cells) and is_value(row[len(cells) - 1]) for row in rows
    )
    if not (is_short or is_unfinished or last.count('"') % 2):
        return text + "\n"
    warn_once(warnings, f"{layout.path}: it ends in a cut line, and is read up to there.")
    return text.removesuffix(last)


def _single_spaced(text: str) -> str:
    text = text.replace("\t", " ")
    while "  " in text:
        text = text.replace("    ", " ").replace("  ", " ")
    return text.replace("\n ", "\n").replace(" \n", "\n").removeprefix(" ")


def _split_regular(
    text: str, separator: str, width: int, columns: Sequence[int]
) -> list[pa.Array] | None:
    """Split rows quickly, or return None if they are not all of the same width."""
    if f'{separator} "' in text:
        return None
    names = [str(column) for column in range(width)]
    wanted = [names[column] for column in columns]
    content = text.encode()
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(
                column_names=names, use_threads=False, block_size=len(content) + 1
            ),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(wanted, pa.string()), include_columns=wanted
            ),
        )
    except pa.ArrowInvalid:
        return None
    return [column.combine_chunks() for column in table.columns]


def _split_ragged(
    text: str, layout: Layout, columns: Sequence[int], first_line: int
) -> tuple[list[pa.Array], IntArray]:
    width = len(layout.names)
    reader = csv.reader(
        io.StringIO(text), delimiter=layout.separator, skipinitialspace=True, strict=True
    )
    cells: list[list[str]] = [[] for _ in columns]
    lines, line = [], first_line
    try:
        for row in reader:
            if len(row) > width and any(map(tidy, row[width:])):
                raise InputError(
                    f"{layout.path}: line {line} has {len(row)} cells where the others have "
                    f"{width}. Correct it, and quote any cell that holds the separator."
                )
            if len(row) == 1 and re.match(r"\s*(#\s|```)", row[0]):
                row = []
            for kept, column in zip(cells, columns, strict=True):
                kept.append(row[column] if column < len(row) else "")
            lines.append(line)
            line = first_line + reader.line_num
    except csv.Error as error:
        raise InputError(
            f"{layout.path}: line {line} cannot be split ({error}). Check its quotation marks."
        ) from error
    return [pa.array(kept, pa.string()) for kept in cells], np.array(lines, dtype=np.int64)
