"""The look of every figure."""

from typing import Any

import matplotlib.figure
import seaborn as sns

COLOURS: list[Any] = list(sns.color_palette("colorblind"))
NON_VA_COLOUR, VA_COLOUR = COLOURS[0], COLOURS[3]
INK, GREY = "#22272e", "#8a9199"


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (8, 4.5), **layout: Any
) -> tuple[matplotlib.figure.Figure, Any]:
    """Like ``pyplot.subplots``, in the reports' style. `size` is in inches; a page is 10 wide."""
    sns.set_theme("notebook", "whitegrid", COLOURS, font="DejaVu Sans", font_scale=0.85)
    figure = matplotlib.figure.Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, **layout)


def literal(text: str) -> str:
    """Keep matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")
