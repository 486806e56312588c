"""A user's table, from CSV, Parquet or a data frame, read one set of columns at a time."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from rhythmlab.errors import InputError, suggestion
from rhythmlab.records.text.blocks import read_blocks
from rhythmlab.records.text.cells import tidy
from rhythmlab.records.text.layout import sniff

MAX_ROWS = 5_000_000
MAX_CELLS = 100_000_000
_ROW_NUMBERS = re.compile(r"|Unnamed: \d+|__index_level_\d+__")


@dataclass(frozen=True)
class UserTable:
    """The columns of a table, and a way to read some.

    Attributes
    ----------
    numeric
        The named columns that hold numbers.
    read
        Takes the columns wanted as text and those wanted as numbers. The frame's index is what a
        message should call each row, and the index's name is ``line`` or ``row``.
    """

    source: str
    names: list[str]
    numeric: list[str]
    read: Callable[[Sequence[str], Sequence[str]], pd.DataFrame]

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


def open_table(table: Path | str | pd.DataFrame, expected_names: Collection[str]) -> UserTable:
    """Open a table. `expected_names` help to find the header of a text file under its titles."""
    if isinstance(table, pd.DataFrame):
        frame = table.rename(columns=str)
        return _typed("The table", frame, len(frame), lambda names: frame[names])
    path = Path(table)
    if path.is_file():
        with path.open("rb") as file:
            if file.read(4) == b"PAR1" or path.suffix.lower() == ".parquet":
                return _parquet(path)
    return _text(path, expected_names)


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
        empty = file.schema_arrow.empty_table().to_pandas(ignore_metadata=True)
        return _typed(str(path), empty, file.metadata.num_rows, select)


def _typed(
    source: str, example: pd.DataFrame, rows: int, select: Callable[[list[str]], pd.DataFrame]
) -> UserTable:
    def read(texts: Sequence[str], numbers: Sequence[str]) -> pd.DataFrame:
        _check_size(rows, len(texts) + len(numbers), source)
        frame = select([*texts, *numbers]).set_axis(pd.RangeIndex(1, rows + 1, name="row"))
        columns = {name: frame[name].astype("string").fillna("") for name in texts}
        for name in numbers:
            try:
                columns[name] = frame[name].astype("Float64").astype(np.float64)
            except (TypeError, ValueError) as error:
                raise InputError(
                    f"{source}: column {name!r} does not hold numbers ({error}). Leave it out."
                ) from error
        return pd.DataFrame(columns)

    numeric = example.select_dtypes(["number", "bool"], exclude="timedelta").columns
    return UserTable(source, list(example.columns), _named(numeric), read)


def _text(path: Path, expected_names: Collection[str]) -> UserTable:
    layout = sniff(path, expected_names)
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

    numeric = _named([layout.names[i] for i in layout.value_columns])
    return UserTable(str(path), layout.names, numeric, read)


def _named(names: Collection[str]) -> list[str]:
    return [name for name in names if not _ROW_NUMBERS.fullmatch(name)]
