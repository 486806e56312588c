"""A small table that a person keeps, as text or in Excel, with its columns found by heading."""

import csv
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records import workbook
from rhythmlab.records.text.cells import tidy
from rhythmlab.records.text.encoding import open_text

SHEET_SUFFIXES = ("csv", "tsv", "txt", "xlsx")
MAX_ROWS = 200_000
MAX_CHARACTERS = 32 * 10**6
_HEADER_ROWS = 50
_SEPARATORS = ",;\t|"
_BLANKS = {"", "-", "–", "—", "na", "n/a", "nan", "null", "<na>"}
_UNIT = re.compile(
    r"(?P<name>.+?)(?: in)? (?P<unit>s|secs?|seconds?|ms|msec|milliseconds?|mins?|minutes?|"
    r"h|hrs?|hours?|samples?|hms|h{1,2}:mm(?::ss)?|m{1,2}:ss)(?: [0sf]+)?"
)

Headings = Mapping[str, Sequence[str]]
"""For each column, the headings that it may have, the most telling first."""


@dataclass(frozen=True)
class Row:
    """`cells` has a text for each column that was found, and `others` one for each of the rest."""

    number: int
    cells: dict[str, str]
    others: dict[str, str]


@dataclass(frozen=True)
class Sheet:
    """`units` has an entry for each column that was found: what its heading says, or nothing."""

    path: Path
    units: dict[str, str]
    rows: list[Row]
    is_workbook: bool

    def place(self, row: Row) -> str:
        return f"{self.path}, row {row.number}"


def read_sheet(path: Path, headings: Headings, required: Sequence[str]) -> Sheet:
    """Read the rows under the first one that has the `required` headings. Blank cells are empty."""
    if not path.is_file():
        raise InputError(f"{path}: no such file.")
    is_workbook = workbook.is_workbook(path)
    first: list[str] = []
    for table in _workbook_rows(path, headings) if is_workbook else _text_readings(path):
        for number, header in enumerate(islice(table, _HEADER_ROWS), start=1):
            first = max(first, list(filter(None, header)), key=len)
            found = _columns(path, header, headings)
            if set(required) <= set(found):
                rows = list(_rows(path, table, number + 1, header, found))
                units = {column: _split(header[index])[1] for column, index in found.items()}
                return Sheet(path, units, rows, is_workbook)
    seen = f"It has {', '.join(first)[:200]}." if first else "It is empty."
    raise InputError(
        f"{path}: no row near its top has the heading{'s' if required[1:] else ''} "
        f"{' and '.join(required)}. {seen} Name the columns above their first row."
    )


def _workbook_rows(path: Path, headings: Headings) -> Iterator[Iterator[list[str]]]:
    def text(cell: workbook.Cell) -> str:
        if isinstance(cell, float) and cell.is_integer():
            cell = int(cell)
        return tidy(workbook.cell_text(cell)).strip()

    usual = [name for names in headings.values() for name in names]
    usual += [f"{name}_s" for name in usual]
    with closing(workbook.sheet_rows(path, headings=usual)) as rows:
        yield (list(map(text, row)) for row in rows)


def _text_readings(path: Path) -> Iterator[Iterator[list[str]]]:
    """Yield the file's rows for each separator in turn. The right one shows the headings."""
    with open_text(path) as file:
        text = file.read(MAX_CHARACTERS + 1)
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{path}: over the limit of {MAX_CHARACTERS:,} characters for a sheet.")
    lines = [f"{line}\n" for line in text.split("\n")]
    for separator in (*_SEPARATORS, " "):
        yield _split_lines(path, lines, separator)


def _split_lines(path: Path, lines: list[str], separator: str) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            # An open quotation mark takes in all the lines that follow it.
            if reader.line_num == len(lines) and row and row[-1].count("\n") > 2:
                raise csv.Error("a quotation mark is never closed")
            yield [tidy(cell).strip() for cell in row]
    except csv.Error as error:
        raise InputError(f"{path}: not a readable table ({error}). Save it again.") from error


def _split(heading: str) -> tuple[str, str]:
    """Part a heading such as ``Start time (s)`` into its letters and its unit."""
    words = " ".join(re.findall(r"(?:[^\W_]|:(?=\w))+", heading.casefold()))
    found = _UNIT.fullmatch(words)
    name, unit = (found["name"], found["unit"]) if found else (words, "")
    return name.replace(" ", ""), unit


def _columns(path: Path, header: list[str], headings: Headings) -> dict[str, int]:
    names = [_split(cell)[0] for cell in header]
    found = {}
    for column, usual in headings.items():
        name = next((name for name in usual if name in names), None)
        if name is not None:
            places = [index for index, each in enumerate(names) if each == name]
            if len({_split(header[index]) for index in places}) < len(places):
                raise InputError(f"{path}: two columns are headed {header[places[0]]!r}.")
            found[column] = places[0]
    return found


def _rows(
    path: Path, table: Iterable[list[str]], first: int, header: list[str], found: dict[str, int]
) -> Iterator[Row]:
    others = {name: i for i, name in enumerate(header) if name and i not in found.values()}
    for number, cells in enumerate(table, start=first):
        if number - first >= MAX_ROWS and any(cells):
            raise InputError(f"{path}: over the limit of {MAX_ROWS:,} rows. Split the cohort.")
        if cells == header or not any(cells) or cells[0].startswith("# "):
            continue
        if any(cells[len(header) :]) and not workbook.is_workbook(path):
            raise InputError(
                f"{path}, row {number}: it has more cells than there are headings. Put quotation "
                "marks around a cell that holds the separator."
            )
        texts = ["" if cell.casefold() in _BLANKS else cell for cell in cells]
        texts += [""] * (len(header) - len(texts))
        wanted = {column: texts[index] for column, index in found.items()}
        if any(wanted.values()):
            yield Row(number, wanted, {name: texts[index] for name, index in others.items()})
