"""What a report is made of. All text is plain: the page escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from rhythmlab.reports.pictures import Picture


@dataclass(frozen=True)
class Text:
    """A paragraph."""

    text: str


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Listing:
    """Preformatted text, folded under a title."""

    title: str
    text: str


@dataclass(frozen=True, eq=False)
class Table:
    """A table in the page, and the files ``<name>.csv`` and ``.tex``.

    Attributes
    ----------
    frame
        The data, as the CSV file has it. The index is not shown.
    shown
        What the page and LaTeX show instead, if that differs. Two levels of columns give a grouped
        heading. A column whose heading holds "published" is set apart from the measured ones.
    searchable
        Let the reader sort and filter it, in a box that scrolls.
    """

    name: str
    caption: str
    frame: pd.DataFrame
    shown: pd.DataFrame | None = None
    decimals: int = 2
    searchable: bool = False


@dataclass(frozen=True)
class Figure:
    """A picture in the page, and the files ``<name>.png``, ``.svg`` and ``.pdf``."""

    name: str
    caption: str
    picture: Picture


Block = Text | Bullets | Listing | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    """A page. `finding` comes first, under a few `headline` figures given as (value, meaning)."""

    title: str
    finding: Sequence[str]
    sections: Sequence[Section]
    headline: Sequence[tuple[str, str]] = ()
    simulated: bool = False
