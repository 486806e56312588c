"""What a cell holds, judged by its spelling."""

import re
import unicodedata

NUMBER = r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?"
LEADS_OFF = "!"
MISSING = rf"(?i)|{LEADS_OFF}|[+-]?(nan|inf|infinity)|na|n/a|<na>|null|none|-+|\?|\.|#[a-z/0]+[!?]?"
CLOCK = r"(?:(?P<h>\d+):)?(?P<min>\d+):(?P<s>\d\d(?:[.,]\d+)?)"
PADDING = " \t'\0\x1a\xa0\ufeff"
# A mark that cannot be a thousands separator, because of what stands before or after it.
_DECIMAL = r"[+-]?((0?|\d{4,})MARK\d+|\d+MARK(\d{1,2}|\d{4,}|\d+[eE][+-]?\d+))"
DECIMAL_PROOF = {mark: _DECIMAL.replace("MARK", f"[{mark}]") for mark in ".,"}

# Wider than what is read: a column of (1.5), 1.5- or 1.5 mV is refused, never passed over.
_ANY_NUMBER = re.compile(
    r"[+(-]?(\d+([., ]\d{3})*([.,]\d+|\.)?|[.,]\d+)([eE][+-]?\d+)?([)-]| ?[muμ]?V| m?s)?"
)
_LONGEST_VALUE = 100
_DATE = r"[\d./-]+|\w{1,9}[ -]\w{1,9},?[ -]\d{4}"
_STAMP = re.compile(rf"\[?(({_DATE})[ T])?{CLOCK}( ?(Z|UTC|[AP]M|[+-][\d:]+)| [\d./-]+)?\]?")


def tidy(cell: str) -> str:
    """Remove padding, and undo full-width characters and the typographic minus."""
    return unicodedata.normalize("NFKC", cell).replace("−", "-").strip(PADDING)


def is_value(cell: str) -> bool:
    """Tell whether a tidy cell is meant as a number or as a time of day."""
    return len(cell) <= _LONGEST_VALUE and (bool(_ANY_NUMBER.fullmatch(cell)) or is_clock(cell))


def is_clock(cell: str) -> bool:
    return ":" in cell and len(cell) <= _LONGEST_VALUE and bool(_STAMP.fullmatch(cell))


def is_missing(cell: str) -> bool:
    return bool(re.fullmatch(MISSING, cell))
