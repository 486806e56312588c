"""What a board such as an Arduino with an AD8232 prints to its serial line.

While an electrode is loose, its program prints ``!`` or "Leads off" in place of each sample.
"""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path

from rhythmlab.records.text.cells import LEADS_OFF
from rhythmlab.records.text.layout import layout_of
from rhythmlab.records.text.table import SampleTable, plain_table

# The words stand alone on their line, or after its time.
_IN_WORDS = re.compile(
    r"(?im)^([\d\[][\d:.TZ \]-]{0,40}(?:[,;\t ]|-> ))? ?"
    r"(?:leads?[ _-]?off(?: detected)?[!.]{0,3}|!{2,9})[ \t]{0,9}$"
)
_BARE = re.compile(rf"(?m)^[ \t]*{LEADS_OFF}[ \t]*$")
_FEWEST_SAMPLES = 2


def table_of(path: Path, lines: list[str]) -> SampleTable:
    """Read any plain table so, since the first mark may come late in the file."""
    marked = _with_one_mark("\n".join(lines), 1).split("\n")
    is_bare = [line.strip() == LEADS_OFF for line in marked]
    # The samples show the columns best, if any are near the top.
    unmarked = ["" if bare else line for line, bare in zip(marked, is_bare, strict=True)]
    has_samples = sum(bool(re.match(r"\W*\d", line)) for line in unmarked) >= _FEWEST_SAMPLES
    table = plain_table(layout_of(path, unmarked if has_samples else marked))
    layout, first_line = table.layout, table.layout.first_line
    while first_line and is_bare[first_line - 1]:
        first_line -= 1
    # Beside a time column, a mark with no time needs no row: the times around it show the gap.
    row = "" if table.time else layout.separator.join(LEADS_OFF * len(layout.names))
    rewrite = partial(_with_bare_marks_as, row)
    return replace(table, layout=replace(layout, first_line=first_line, rewrite=rewrite))


def _with_one_mark(text: str, first_line: int) -> str:
    # Looking for a letter is far quicker than the pattern, and most files have no mark.
    if "!" not in text and "f" not in text and "F" not in text:
        return text
    return _IN_WORDS.sub(rf"\1{LEADS_OFF}", text)


def _with_bare_marks_as(row: str, text: str, first_line: int) -> str:
    text = _with_one_mark(text, first_line)
    return _BARE.sub(row, text) if LEADS_OFF in text else text
