"""A user's table, from text, Excel, Parquet or a data frame, read one set of columns at a time."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from rhythmlab.errors import InputError, suggestion
from rhythmlab.records.text.blocks import read_blocks
from rhythmlab.records.text.cells import is_clock, is_missing, tidy
from rhythmlab.records.text.layout import Layout, sniff
from rhythmlab.records.workbook import is_workbook

MAX_ROWS = 5_000_000
MAX_CELLS = 100_000_000
_ROW_NUMBERS = re.compile(r"|Unnamed: \d+|__index_level_\d+__")
# What pandas infers for numbers, however they are stored.
_NUMBER_KINDS = {"floating", "integer", "mixed-integer-float", "integer-na", "decimal", "boolean"}
_TIME_KINDS = ("date", "time", "period")
_NOT_NUMBERS, _TIMES, _EMPTY = "not numbers", "times", "empty"


@dataclass(frozen=True)
class UserTable:
    """The columns of a table, and a way to read some.

    Attributes
    ----------
    flaws
        For each column, why it is no column of numbers, or None if it is one.
    read
        Takes the columns wanted as text and those wanted as numbers. The frame's index is what a
        message should call each row, and the index's name is ``line`` or ``row``.
    """

    source: str
    names: list[str]
    flaws: list[str | None]
    read: Callable[[Sequence[str], Sequence[str]], pd.DataFrame]

    @property
    def numeric(self) -> list[str]:
        """The named columns that hold numbers."""
        return [
            name
            for name, flaw in zip(self.names, self.flaws, strict=True)
            if not flaw and not _ROW_NUMBERS.fullmatch(name)
        ]

    def not_numeric(self, but: Collection[str]) -> list[str]:
        """Name each other column with the reason, as in ``'note' (not numbers)``."""
        found = []
        for number, (name, flaw) in enumerate(zip(self.names, self.flaws, strict=True), start=1):
            if name in but or (not name and flaw == _EMPTY):
                continue
            if _ROW_NUMBERS.fullmatch(name):
                found.append(f"column {number} (no name)")
            elif flaw:
                found.append(f"{name[:60]!r} ({flaw})")
        return found

    def column(self, asked: str) -> str:
        """Return the column's name as the table spells it."""
        found = [name for name in self.names if name == asked] or [
            name for name in self.names if tidy(name).casefold() == tidy(asked).casefold()
        ]
        if len(found) > 1:
            raise InputError(
                f"{self.source}: {len(found)} columns are named {asked!r}. Rename one."
            )
        if not found:
            known = [name for name in self.names if name]
            raise InputError(f"{self.source}: no column {asked!r}. {suggestion(asked, known)}")
        return found[0]


def open_table(
    table: Path | str | pd.DataFrame, expected_names: Collection[str], sheet: str | None = None
) -> UserTable:
    """Open a table. `expected_names` help to find its header under titles, and its `sheet`."""
    if sheet is not None and (isinstance(table, pd.DataFrame) or not is_workbook(Path(table))):
        raise InputError(f"The sheet {sheet!r} is asked for, but the table is no Excel workbook.")
    if isinstance(table, pd.DataFrame):
        frame = table.set_axis([str(name) for name in table.columns], axis="columns")
        flaws = [_frame_flaw(column) for _, column in frame.items()]
        read = partial(_read_typed, "The table", len(frame), lambda names: frame[names])
        return UserTable("The table", list(frame.columns), flaws, read)
    path = Path(table)
    if path.is_file():
        with path.open("rb") as file:
            if file.read(4) == b"PAR1" or path.suffix.lower() == ".parquet":
                return _parquet(path)
    return _text(path, expected_names, sheet)


def _frame_flaw(column: pd.Series) -> str | None:
    if isinstance(column.dtype, pd.ArrowDtype):
        return _arrow_flaw(column.dtype.pyarrow_dtype)
    if isinstance(column.dtype, pd.CategoricalDtype):
        column = column.cat.categories
    kind = pd.api.types.infer_dtype(column, skipna=True)
    if kind.startswith("mixed") and all(isinstance(x, Real | Decimal) for x in column.dropna()):
        return None
    if kind in _NUMBER_KINDS:
        return None
    return _EMPTY if kind == "empty" else _TIMES if kind.startswith(_TIME_KINDS) else _NOT_NUMBERS


def _arrow_flaw(kind: pa.DataType) -> str | None:
    if pa.types.is_dictionary(kind):
        kind = kind.value_type
    tests = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_boolean)
    if any(test(kind) for test in tests):
        return None
    return (
        _EMPTY if pa.types.is_null(kind) else _TIMES if pa.types.is_temporal(kind) else _NOT_NUMBERS
    )


def _text_flaw(layout: Layout, index: int) -> str | None:
    cells = [row[index] for row in layout.sample]
    if index in layout.value_columns:
        return _TIMES if any(map(is_clock, cells)) else None
    return _EMPTY if all(map(is_missing, cells)) else _NOT_NUMBERS


def _check_size(rows: float, columns: int, source: object) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{source}: about {rows:,.0f} rows of {columns} columns are over the limit of "
            f"{MAX_ROWS:,} rows or {MAX_CELLS:,} values. Use fewer rows or features."
        )


@contextmanager
def _parquet_file(path: Path) -> Iterator[pq.ParquetFile]:
    with path.open("rb") as file:
        try:
            yield pq.ParquetFile(file)
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"{path}: not a readable Parquet file ({error}).") from error


def _parquet(path: Path) -> UserTable:
    # Without pandas' metadata, a column that was saved as the index stays a column.
    def select(names: list[str]) -> pd.DataFrame:
        with _parquet_file(path) as file:
            return file.read(names).to_pandas(ignore_metadata=True)

    with _parquet_file(path) as file:
        schema, rows = file.schema_arrow, file.metadata.num_rows
    flaws = [_arrow_flaw(kind) for kind in schema.types]
    return UserTable(str(path), schema.names, flaws, partial(_read_typed, str(path), rows, select))


def _read_typed(
    source: str,
    rows: int,
    select: Callable[[list[str]], pd.DataFrame],
    texts: Sequence[str],
    numbers: Sequence[str],
) -> pd.DataFrame:
    _check_size(rows, len(texts) + len(numbers), source)
    frame = select([*texts, *numbers]).set_axis(pd.RangeIndex(1, rows + 1, name="row"))
    columns = {name: frame[name].astype("string").fillna("") for name in texts}
    for name in numbers:
        try:
            if frame[name].dtype.kind == "c":
                raise TypeError("they are complex")
            present = frame[name].dropna()
            columns[name] = present.astype(np.float64).reindex(frame.index)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(
                f"{source}: column {name!r} does not hold numbers ({error}). Leave it out."
            ) from error
    return pd.DataFrame(columns)


def _text(path: Path, expected_names: Collection[str], sheet: str | None) -> UserTable:
    layout = sniff(path, expected_names, sheet)
    if not any(layout.names):
        raise InputError(f"{path}: it has no header. Put the columns' names above the first row.")

    def read(texts: Sequence[str], numbers: Sequence[str]) -> pd.DataFrame:
        place = {name: layout.names.index(name) for name in [*texts, *numbers]}
        frames, rows = [], 0
        for block in read_blocks(layout, list(place.values())):
            block = block.where(~block.blank())
            rows += len(block.lines)
            _check_size(rows / block.share_read, len(place), path)
            columns = {name: block.cells[place[name]].to_pylist() for name in texts}
            columns |= {name: block.numbers(place[name]) for name in numbers}
            frames.append(pd.DataFrame(columns, index=pd.Index(block.lines, name="line")))
        return pd.concat(frames)

    flaws = [_text_flaw(layout, index) for index in range(len(layout.names))]
    return UserTable(str(path), layout.names, flaws, read)
