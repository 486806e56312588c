"""The rows of one sheet of an Excel workbook (.xlsx or .xlsm)."""

import re
import warnings
import zipfile
from collections.abc import Collection, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import date, datetime, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from rhythmlab.errors import InputError, suggestion

Cell = float | int | bool | str | datetime | date | time | timedelta | None

MAX_ROWS = 1_048_576  # Excel's own limit.
MAX_CELLS = 5_000_000
MAX_UNPACKED_BYTES = 256 * 10**6
# A sheet is read a row at a time, but the workbook's texts and styles are held whole.
MAX_HELD_BYTES = 32 * 10**6
_MAX_PARTS = 1000
_MAX_ROW_BYTES = 2**22
_HEADER_ROWS = 50
_FEWEST_NUMBERS = 10
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SUFFIXES = frozenset({".xlsx", ".xlsm", ".xls", ".xlsb", ".ods"})
_SAVE_AS = "Save it as an Excel workbook (.xlsx), or as CSV"


def is_workbook(path: Path) -> bool:
    """Tell by its content whether a file is a spreadsheet, even one that `sheet_rows` refuses."""
    with path.open("rb") as file:
        head = file.read(len(_ZIP))
    if head != _ZIP:
        return head == _COMPOUND_FILE
    if path.suffix.lower() in _SUFFIXES:
        return True
    try:
        with zipfile.ZipFile(path) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return False


def sheet_rows(
    path: Path, sheet: str | None = None, headings: Collection[str] = ()
) -> Generator[list[Cell], None, None]:
    """Yield a sheet's rows from row 1, empty ones too, each up to its last filled cell.

    A cell is what Excel stores, not what it shows. One formatted as a time of day is a `time`, as
    a duration (``[h]:mm:ss``) a `timedelta`, and as a date a `datetime`, each to the millisecond.
    An error is its text, such as ``#N/A``. An empty cell is None, as are merged ones but the first.

    Parameters
    ----------
    sheet
        The sheet's name. By default it is the only visible sheet that is not empty.
    headings
        Of several sheets, the one that has most of these column names near its top is read.
        If none has any, it is the only one with numbers.
    """
    with _readable(path), ExitStack() as stack:
        has_formulas, was_calculated = _inspect(path)
        book = stack.enter_context(_opened(path, data_only=True))
        title = _choose_sheet(book, path, sheet, headings)
        formulas: Iterator[tuple] = iter(())
        if has_formulas:
            formulas = _cells(stack.enter_context(_opened(path, data_only=False))[title])
        count = 0
        for number, cells in enumerate(_cells(book[title]), start=1):
            count += len(cells)
            if number > MAX_ROWS or count > MAX_CELLS:
                raise InputError(
                    f"{path}: sheet {title!r} is over the limit of {MAX_ROWS:,} rows or "
                    f"{MAX_CELLS:,} cells. Save it as CSV."
                )
            for cell, written in zip(cells, next(formulas, ()), strict=False):
                if written.data_type == "f" and _lacks_result(cell, was_calculated):
                    raise InputError(
                        f"{path}: cell {written.coordinate} of sheet {title!r} holds a formula "
                        "with no stored value. Open the workbook in Excel, and save it again."
                    )
            row = [None if cell.value == "" else cell.value for cell in cells]
            while row and row[-1] is None:
                row.pop()
            yield row


def sheet_title(path: Path, sheet: str | None = None, headings: Collection[str] = ()) -> str:
    """Return the name of the sheet that `sheet_rows` reads."""
    with _readable(path):
        _inspect(path)
        with _opened(path, data_only=True) as book:
            return _choose_sheet(book, path, sheet, headings)


def cell_text(cell: Cell) -> str:
    """Spell a cell as a text file would: numbers in full, and times as ``1:02:03.500``."""
    if cell is None:
        return ""
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "milliseconds")
    if isinstance(cell, time):
        return cell.isoformat("milliseconds")
    if isinstance(cell, timedelta):
        minutes, milliseconds = divmod(round(abs(cell) / timedelta(milliseconds=1)), 60_000)
        sign = "-" if cell < timedelta(0) else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
    return str(cell)


@contextmanager
def _readable(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, FileNotFoundError, PermissionError):
        raise
    except Exception as error:  # openpyxl passes on whatever its ZIP and XML parsers raise.
        raise InputError(
            f"{path}: not a readable Excel workbook ({str(error)[:100]}). It may be damaged or "
            f"cut short. {_SAVE_AS}."
        ) from error


def _inspect(path: Path) -> tuple[bool, bool]:
    """Check the kind and the size. Tell whether it has formulas, and whether they were computed."""
    with path.open("rb") as file:
        if file.read(len(_COMPOUND_FILE)) == _COMPOUND_FILE:
            # An encrypted workbook is wrapped in the same container as the old format.
            is_locked = "EncryptedPackage".encode("utf-16-le") in file.read(MAX_HELD_BYTES)
            kind = "protected by a password. Remove that" if is_locked else "an old .xls workbook"
            raise InputError(f"{path}: it is {kind}. {_SAVE_AS}.")
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        for name, kind in (("xl/workbook.bin", "a binary .xlsb"), ("content.xml", "an .ods")):
            if name in names:
                raise InputError(f"{path}: it is {kind} workbook. {_SAVE_AS}.")
        parts = [part for part in archive.infolist() if not part.filename.startswith("xl/media/")]
        sheets = [part for part in parts if re.fullmatch(r"xl/worksheets/[^/]+", part.filename)]
        # zipfile unpacks no more of a part than the size that it states.
        unpacked = sum(part.file_size for part in parts)
        held = unpacked - sum(part.file_size for part in sheets)
        if unpacked > MAX_UNPACKED_BYTES or held > MAX_HELD_BYTES or len(parts) > _MAX_PARTS:
            raise InputError(
                f"{path}: unpacked, it is over the limit of {MAX_UNPACKED_BYTES // 10**6} MB, of "
                f"{MAX_HELD_BYTES // 10**6} MB of texts and styles, or of {_MAX_PARTS:,} parts. "
                "Save the sheet as CSV."
            )
        formulas = [_scan_sheet(archive, part, path) for part in sheets]
        settings = archive.read("xl/workbook.xml")
    return any(formulas), not re.search(rb'fullCalcOnLoad="(1|true)"', settings)


def _scan_sheet(archive: zipfile.ZipFile, sheet: zipfile.ZipInfo, path: Path) -> bool:
    """Tell whether a sheet has formulas, and refuse a large one before the slow parsing."""
    found, end, cells = False, b"", 0
    with archive.open(sheet) as file:
        while piece := file.read(_MAX_ROW_BYTES):
            if len(piece) == _MAX_ROW_BYTES and b"row" not in piece:
                raise InputError(f"{path}: one of its rows is over the limit of 4 MiB. {_SAVE_AS}.")
            cells += piece.count(b"<c ")
            if cells > MAX_CELLS:
                raise InputError(
                    f"{path}: a sheet is over the limit of {MAX_CELLS:,} cells. Save it as CSV."
                )
            found = found or bool(re.search(rb"[<:]f[ />]", end + piece))
            end = piece[-2:]
    return found


def _lacks_result(cell: Any, was_calculated: bool) -> bool:
    """Programs that write a formula without computing it store nothing for it, or else 0."""
    if cell.value is None:
        return cell.data_type != "str"  # A computed, empty text.
    return cell.value == 0 and not was_calculated


@contextmanager
def _opened(path: Path, data_only: bool) -> Iterator[Any]:
    import openpyxl  # Takes a while, and most files are no workbooks.

    with path.open("rb") as file:  # Given a path, openpyxl would judge it by its suffix.
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(
                file, read_only=True, data_only=data_only, keep_links=False
            )
        with closing(book):
            yield book


def _cells(sheet: Any) -> Iterator[tuple]:
    sheet.reset_dimensions()  # Some programs state too small a size, which would cut the sheet.
    rows = sheet.iter_rows()
    while True:
        # openpyxl warns of each feature that it would drop on saving.
        with warnings.catch_warnings(action="ignore"):
            row = next(rows, None)
        if row is None:
            return
        yield row


def _choose_sheet(book: Any, path: Path, asked: str | None, headings: Collection[str]) -> str:
    titles = [sheet.title for sheet in book.worksheets]
    if not titles:
        raise InputError(f"{path}: it has no sheet of cells that can be read. {_SAVE_AS}.")
    if asked is not None:
        # Excel lets no two sheets' names differ only in case.
        for title in titles:
            if title.casefold() == asked.casefold():
                return title
        raise InputError(f"{path}: no sheet {asked!r}. {suggestion(asked, titles)}")
    wanted = {heading.strip().casefold() for heading in headings}
    tops = {
        sheet.title: top
        for sheet in book.worksheets
        if sheet.sheet_state == "visible" and (top := _top_cells(sheet))
    }
    if not tops:
        raise InputError(f"{path}: its sheets are empty or hidden. Export it again.")
    matches = {
        title: len(wanted & {cell_text(cell).strip().casefold() for cell in top})
        for title, top in tops.items()
    }
    best = [title for title, count in matches.items() if count == max(matches.values())]
    if not any(matches.values()):  # Notes may lie beside the one sheet of numbers.
        best = [title for title in best if _has_numbers(tops[title])] or best
    if len(best) > 1:
        raise InputError(
            f"{path}: it has several sheets that could be meant: {', '.join(map(repr, best))}. "
            "Save the right one as a file of its own."
        )
    return best[0]


def _top_cells(sheet: Any) -> list[Cell]:
    """Return the filled cells of the first rows that have any."""
    rows = islice(filter(None, islice(_cells(sheet), MAX_ROWS)), _HEADER_ROWS)
    return [cell.value for row in rows for cell in row if cell_text(cell.value).strip()]


def _has_numbers(cells: list[Cell]) -> bool:
    return sum(not isinstance(cell, str) for cell in cells) >= _FEWEST_NUMBERS
