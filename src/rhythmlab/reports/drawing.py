"""The look of every figure, and its rendering to bytes that depend on the drawing alone."""

import io
from typing import Any

import matplotlib.figure
import seaborn as sns

COLOURS: list[Any] = list(sns.color_palette("colorblind"))
NON_VA_COLOUR, VA_COLOUR = COLOURS[0], COLOURS[3]
INK, GREY = "#22272e", "#8a9199"
_DPI = 130


def new_figure(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (8, 4.5), **layout: Any
) -> tuple[matplotlib.figure.Figure, Any]:
    """Like ``pyplot.subplots``, in the reports' style. `size` is in inches; a page is 10 wide."""
    sns.set_theme("notebook", "whitegrid", COLOURS, font="DejaVu Sans", font_scale=0.85)
    figure = matplotlib.figure.Figure(figsize=size, layout="constrained")
    return figure, figure.subplots(rows, columns, **layout)


def png_of(figure: matplotlib.figure.Figure, *, simulated: bool = False) -> bytes:
    """Render a figure. One of simulated data says so itself, since it may leave the report."""
    if simulated:
        figure.supxlabel("Simulated data", x=0.995, ha="right", color=VA_COLOUR, weight="bold")
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=_DPI, metadata={"Software": None})
    return content.getvalue()


def literal(text: str) -> str:
    """Keep matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")
