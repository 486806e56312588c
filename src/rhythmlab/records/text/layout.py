"""Working out, from the top of a file, its separator, header, units row and decimal mark."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.leads import names_ecg, names_time
from rhythmlab.records.stream import MAX_CHANNELS
from rhythmlab.records.text.cells import DECIMAL_PROOF, LEADS_OFF, is_missing, is_value, tidy
from rhythmlab.records.text.encoding import open_text
from rhythmlab.records.units import is_other_unit, unit_named, words
from rhythmlab.records.workbook import is_workbook, sheet_title

SPACES = " "
ONE_COLUMN = "\x1f"
MAX_LINE_CHARACTERS = 2**20
_HEAD_LINES = 1000
_SAMPLE_LINES = 200
_SEPARATORS = ("\t", ";", "|", SPACES, ",")
_OTHER_UNITS = re.compile(r"|hh mm ss.*|mm ss.*|a u|au|nu|mmhg|bpm|hz|g|samples?|units?")

Row = list[str]


@dataclass(frozen=True)
class Layout:
    """How a file is laid out. Lines count from 0; `names` and `units` are empty where it has none.

    Attributes
    ----------
    decimal
        The decimal mark, or None if the top of the file does not show it.
    titles
        The lines above the data, other than the header and the units row.
    sample
        Some rows of data, all as wide as `names`.
    rewrite
        Takes whole lines of data and the 1-based number of the first, and returns as many lines
        with a maker's additions removed.
    sheet
        The sheet that is read, if the file is a workbook with several.
    """

    path: Path
    separator: str
    decimal: str | None
    first_line: int
    names: list[str]
    units: list[str]
    value_columns: list[int]
    titles: list[str]
    sample: list[Row]
    rewrite: Callable[[str, int], str] | None = None
    sheet: str | None = None


def sniff(path: Path, expected_names: Collection[str] = (), sheet: str | None = None) -> Layout:
    """Find the layout. The row that holds most of `expected_names` is taken as the header."""
    if path.is_file() and is_workbook(path):
        sheet = sheet_title(path, sheet, expected_names)
    return replace(layout_of(path, head_of(path, sheet), expected_names), sheet=sheet)


def layout_of(path: Path, lines: list[str], expected_names: Collection[str] = ()) -> Layout:
    """Find the layout from a file's first `lines`."""
    filled = [line for line in lines if re.search(r"[^\s,;|\"`]", line)]
    if not filled:
        raise InputError(f"{path}: it is empty, or has no rows of numbers. Export it again.")
    # Titles stand at the top, so the later lines show best what the data is like.
    body = filled[len(filled) // 2 :][-_SAMPLE_LINES:]
    separator = _separator(body, filled)
    sample = [split(line, separator) for line in body]
    width = Counter(map(len, sample)).most_common(1)[0][0]
    sample = [_padded(row, width) for row in sample]
    columns = [i for i in range(width) if _holds_values([row[i] for row in sample])]
    rows = (split(line, separator) for line in lines)
    first = next((i for i, row in enumerate(rows) if _is_data(row, columns)), None)
    if first is None:
        raise InputError(
            f"{path}: no rows of numbers in its first {len(lines)} line(s); the last reads "
            f"{filled[-1][:60]!r}. It needs plain numbers, in columns."
        )
    written = set(filled)
    above = {i: _heading(lines[i], separator, width) for i in range(first) if lines[i] in written}
    if above and _heads_row_names(lines[max(above)], lines[first], separator, expected_names):
        above[max(above)] = ["", *split(lines[max(above)], separator)]
    header = _header_line(above, columns, expected_names)
    names, units, units_line = above.get(header, []), [], None
    if expected_names and len(names) == width - 1 and all(row[-1] for row in sample):
        names = ["", *names]  # R writes no heading over its row names.
    for line in (line for line in above if line > header):
        if _is_units(above[line]) or _is_mostly_units(above, line):
            units, units_line = above[line], line
        elif _is_damaged(above[line]) or (header >= 0 and _resembles(above[line], sample)):
            first = line  # A damaged first row is data: reading it reports the damage.
            break
    width = max(width, len(names))
    return Layout(
        path,
        separator,
        _decimal_mark(sample),
        first,
        _padded(names, width),
        _padded(units, width),
        columns,
        [tidy(lines[i]) for i in above if i < first and i not in (header, units_line)],
        [_padded(row, width) for row in sample],
    )


def split(line: str, separator: str) -> Row:
    if separator == SPACES:
        line = " ".join(line.split())
    try:
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        row = [line]
    return [tidy(cell) for cell in row]


def head_of(path: Path, sheet: str | None = None) -> list[str]:
    lines: list[str] = []
    with open_text(path, sheet) as file:
        size = 0
        while len(lines) < _HEAD_LINES and size < 4 * MAX_LINE_CHARACTERS:
            line = file.readline(MAX_LINE_CHARACTERS)
            if not line:
                break
            if len(line) == MAX_LINE_CHARACTERS:
                raise long_line(path, len(lines) + 1)
            lines.append(line.rstrip("\n"))
            size += len(line)
    return lines


def long_line(path: Path, line: int) -> InputError:
    return InputError(
        f"{path}: line {line} is over the limit of {MAX_LINE_CHARACTERS:,} characters. "
        "Put each sample or case on a line of its own."
    )


def _separator(body: Sequence[str], filled: Sequence[str]) -> str:
    def merit(separator: str) -> tuple[int, bool]:
        rows = [split(line, separator) for line in body if separator in line]
        if 2 * len(rows) < len(body):
            return 0, False
        return sum(is_value(cell) for row in rows for cell in row), max(map(len, rows)) > 1

    if all(re.match(r'"[^"]*" [^\s,;|]', line) for line in body):
        return SPACES  # R's write.table, whose cells may hold any other separator.
    merits = {separator: merit(separator) for separator in _SEPARATORS}
    # Spaces also stand inside cells, so they separate only where nothing else can.
    tokens = (tidy(token) for line in body for token in line.split())
    if any(merits[separator][0] for separator in "\t;|") or (
        merits[","][0] and not all(is_value(token) or is_missing(token) for token in tokens)
    ):
        del merits[SPACES]
    best = max(merits, key=merits.__getitem__)
    whole = sum(is_value(tidy(line.strip('"'))) for line in body)
    if not merits[best][1] or merits[best][0] < whole:
        return ONE_COLUMN
    return ONE_COLUMN if best == "," and _is_one_decimal_column(body, filled) else best


def _is_one_decimal_column(body: Sequence[str], filled: Sequence[str]) -> bool:
    """Tell ``0,145`` as one number from two columns of whole numbers."""
    cells = [tidy(line) for line in body if not is_missing(tidy(line))]
    if not all(re.fullmatch(r"[+-]?\d{1,18}(,\d+([eE][+-]?\d+)?)?", cell) for cell in cells):
        return False
    if any(re.match(r"-0,|.*,0\d|.*[eE]", cell) for cell in cells):
        return True
    if all(a < b for a, b in pairwise(int(cell.split(",")[0]) for cell in cells)):
        return False
    headings = [line for line in filled if not re.match(r"\s*[+-]?\d", line)]
    if headings:
        return "," not in headings[-1]
    is_seconds = all(re.fullmatch(r"[01],\d{3}", cell) for cell in cells)
    return is_seconds or not all("," in cell for cell in cells[:-1])


def _padded(row: Row, width: int) -> Row:
    return (row + [""] * width)[:width]


def _holds_values(cells: Sequence[str]) -> bool:
    present = [cell for cell in cells if not is_missing(cell)]
    if not present:
        return any(cell.casefold() in ("nan", LEADS_OFF) for cell in cells)
    return 2 * sum(map(is_value, present)) > len(present)


def _is_data(row: Row, columns: Sequence[int]) -> bool:
    if not columns or len(row) <= columns[-1] or _is_default_header(row):
        return False
    cells = [row[i] for i in columns]
    return any(cell.strip("-") for cell in cells) and all(
        is_value(cell) or is_missing(cell) for cell in cells
    )


def _is_default_header(row: Row) -> bool:
    """Recognise the column numbers that pandas writes over an unnamed frame."""
    has_index_column = row[0] == ""
    numbers = row[1:] if has_index_column else row
    return len(row) > 1 and numbers == [str(i) for i in range(len(numbers))]


def _heading(line: str, separator: str, width: int) -> Row:
    line = re.sub(r"^\s*[#%]+ *(?=\w)", "", line)
    row = split(line, separator)
    if separator == SPACES and len(row) != width:
        line = tidy(line)
        for names in (re.split(r"\s{2,}", line), re.findall(r"\S+(?: [(\[].{0,40}?[)\]])?", line)):
            if len(names) == width:
                return names
        return [line]
    while row and not row[-1]:
        row.pop()
    return row


def _heads_row_names(line: str, first_row: str, separator: str, expected: Collection[str]) -> bool:
    """Recognise R's header, which has no heading over the names of the rows."""
    names, row = split(line, separator), split(first_row, separator)
    if len(names) != len(row) - 1 or not row[-1] or not all(names):
        return False
    if line.startswith('"') and first_row.startswith('"'):
        return True
    wanted = {tidy(name).casefold() for name in expected}
    is_expected = len(wanted & {name.casefold() for name in names}) >= 2
    starts_counting_rows = row[0] == "1"
    return is_expected or (starts_counting_rows and len(names) > 1 and any(map(names_time, names)))


def _header_line(above: dict[int, Row], columns: Sequence[int], expected: Collection[str]) -> int:
    """Return the line of the header, or -1."""
    wanted = {tidy(name).casefold() for name in expected}
    matches = {i: len(wanted & {cell.casefold() for cell in row}) for i, row in above.items()}
    if any(matches.values()):
        return max(matches, key=lambda line: (matches[line], line))
    wide = [
        line
        for line, row in above.items()
        if len(row) > columns[-1]
        and not (_is_units(row) or _is_mostly_units(above, line) or _is_damaged(row))
        and any(map(words, row))
        and not re.search(r"[:=]|^sampl\w* ?(rate|freq)|^units?\b", row[0], re.IGNORECASE)
    ]
    worded = [line for line in wide if not any(map(is_value, above[line]))]
    return (worded or wide or [-1])[-1]


def _is_unit(cell: str) -> bool:
    parts = [word for word in words(cell) if not word.isdecimal()]
    named = (len(parts) == 1 and unit_named(cell)) or is_other_unit(cell.strip("()[]"))
    return not is_value(cell) and bool(named or _OTHER_UNITS.fullmatch(" ".join(parts)))


def _is_units(row: Row) -> bool:
    return any(row) and all(map(_is_unit, dict.fromkeys(row)))


def _is_mostly_units(above: dict[int, Row], line: int) -> bool:
    """Recognise a row of units, some of them unknown, by the row of names right over it."""
    row, names = above[line], above.get(line - 1, [])
    if not 2 <= len(row) == len(names) <= MAX_CHANNELS or any(map(is_value, row + names)):
        return False
    is_named = any(map(names_ecg, (cell for cell in row if not _is_unit(cell))))
    units = sum(bool(cell) and _is_unit(cell) for cell in row)
    return not is_named and 2 * units >= sum(map(bool, row)) and not _is_units(names)


def _is_damaged(row: Row) -> bool:
    return len(row) > 1 and any(map(is_value, row)) and all(re.search(r"\d", cell) for cell in row)


def _resembles(row: Row, sample: Sequence[Row]) -> bool:
    if len(row) < 2 or re.search(r"[:=]$|^sampl", row[0], re.IGNORECASE):
        return False
    return any(map(is_value, row)) or any(
        cell and cell == theirs
        for other in sample
        for cell, theirs in zip(row, other, strict=False)
    )


def _decimal_mark(sample: Sequence[Row]) -> str | None:
    proofs = {
        mark: sum(bool(re.fullmatch(proof, cell)) for row in sample for cell in row)
        for mark, proof in DECIMAL_PROOF.items()
    }
    return max(proofs, key=proofs.__getitem__) if any(proofs.values()) else None
