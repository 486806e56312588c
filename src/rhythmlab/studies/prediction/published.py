"""Figures that others have published for predicting VT and VF from intervals, in percent.

They are quoted second-hand from the abstracts, and the protocols differ from this study's.
"""

from typing import NamedTuple


class Published(NamedTuple):
    """`ahead_s` is None where we do not know how far ahead the figure looks."""

    source: str
    metric: str
    value: float
    ahead_s: int | None


PUBLISHED = (
    Published("Joo 2012", "SE", 77.3, None),
    Published("Joo 2012", "SP", 73.8, None),
    Published("arXiv 1811.12938", "ACC", 74.0, 60),
    Published("Taye 2020", "ACC", 84.6, None),
)
