"""Times from a record's start, as spreadsheets save them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from rhythmlab.errors import InputError
from rhythmlab.records.labels.sheet import Sheet
from rhythmlab.records.text.cells import DECIMAL_PROOF, NUMBER

_DAY_S = 86_400
_SECONDS_PER = {"": 1, "s": 1, "sec": 1, "second": 1, "min": 60, "minute": 60}
_SECONDS_PER |= {"h": 3600, "hr": 3600, "hour": 3600}
_MILLISECONDS = ("ms", "msec", "millisecond", "milliseconds")
_CLOCK = re.compile(
    r"(?:(?P<date>\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[ T]|(?P<days>\d{1,3}) days?,? )?"
    r"(?P<first>\d{1,5}):(?P<second>[0-5]?\d)(?::(?P<third>[0-5]?\d))?(?P<fraction>[.,]\d+)?"
    r"(?: ?(?P<half>[AP])\.?M\.?)?",
    re.IGNORECASE | re.ASCII,
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[., '])\d{3}((?P=mark)\d{3})*((?!(?P=mark))[.,]\d+)?")
_WITH_UNIT = re.compile(r"(?P<number>.*\d) ?(?P<unit>[a-z]+)")


@dataclass(frozen=True)
class TimeReader:
    """What a sheet as a whole shows about cells that could be read in two ways.

    Attributes
    ----------
    decimal_mark
        The mark that some number proves to be decimal, if any does.
    has_minutes_first
        Whether ``16:30`` must be minutes and seconds, since no record lasts for so many hours.
    """

    decimal_mark: str | None
    has_minutes_first: bool

    def seconds(self, text: str, unit: str) -> float:
        """Read a cell. `unit` is what its column's heading says."""
        if clock := _CLOCK.fullmatch(text):
            return self._clock(clock, unit)
        if found := _WITH_UNIT.fullmatch(text.lower()):
            text, unit = found["number"], found["unit"]
        number = self._number(text)
        if unit in _MILLISECONDS:
            return number / 1000
        if (factor := _SECONDS_PER.get(unit.removesuffix("s"))) is None:
            raise InputError(f"{text!r} cannot be read as {unit}. Give seconds, or h:mm:ss.")
        return number * factor

    def _number(self, text: str) -> float:
        plain = text
        if grouped := _GROUPED.fullmatch(text):
            mark = grouped["mark"]
            may_be_decimal = mark in ".," and len(re.findall(r"\D", text)) == 1
            if may_be_decimal and mark == "," and self.decimal_mark is None:
                raise InputError(
                    f"the comma in {text!r} may mark decimals or thousands. Write it without one."
                )
            if not may_be_decimal or mark != (self.decimal_mark or "."):
                plain = text.replace(mark, "")
        plain = plain.replace(",", ".")
        if not re.fullmatch(NUMBER, plain) or abs(float(plain)) > 1e12:
            raise InputError(
                f"{text[:50]!r} is not a time. Give seconds from the record's start, or h:mm:ss."
            )
        return float(plain)

    def _clock(self, clock: re.Match[str], unit: str) -> float:
        first, second = int(clock["first"]), int(clock["second"])
        fraction = float((clock["fraction"] or "0").replace(",", "."))
        days = _days_of(clock["date"]) if clock["date"] else int(clock["days"] or 0)
        if clock["half"]:  # American spreadsheets save 0:00:16 as 12:00:16 AM.
            first = first % 12 + (12 if clock["half"].upper() == "P" else 0)
        if clock["third"] or clock["half"] or clock["date"] or unit.endswith("h:mm"):
            return _DAY_S * days + 3600 * first + 60 * second + int(clock["third"] or 0) + fraction
        if clock["fraction"] or unit in ("m:ss", "mm:ss") or self.has_minutes_first:
            return 60 * first + second + fraction
        if first or second:
            raise InputError(
                f"{clock[0]!r} may be h:mm or m:ss. Write it as h:mm:ss, or put (mm:ss) in the "
                "column's heading."
            )
        return 0.0


def time_reader(sheet: Sheet, columns: Sequence[str], longest_s: Callable[[], float]) -> TimeReader:
    """Look over a sheet's `columns` of times. `longest_s` gives its longest record's length."""
    cells = [row.cells[column] for row in sheet.rows for column in columns]
    marks = [m for m in ".," if any(re.fullmatch(DECIMAL_PROOF[m], cell) for cell in cells)]
    pairs = [cell.split(":") for cell in cells if re.fullmatch(r"[0-9]{1,5}:[0-9]{2}", cell)]
    as_hours_s = max((3600 * int(hours) + 60 * int(minutes) for hours, minutes in pairs), default=0)
    return TimeReader(
        "." if sheet.is_workbook else marks[0] if len(marks) == 1 else None,
        # An episode may be written to end a minute or so after its record.
        has_minutes_first=as_hours_s > 0 and as_hours_s > longest_s() + 120,
    )


def _days_of(text: str) -> int:
    """A spreadsheet counts days from the end of 1899, and may show that date before a time."""
    if re.fullmatch(r"1899-12-3[01]|12/3[01]/1899|3[01][./]12[./]1899", text):
        return 0
    if found := re.fullmatch(r"1900-01-([0-9]{2})", text):
        return int(found[1])
    raise InputError(
        f"it has the date {text}. Count times from the record's start, in seconds or as h:mm:ss."
    )
