"""``comparison.csv``: each figure that a paper reports, beside ours."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from rhythmlab.spreadsheet import write_csv


def write_comparison(
    rows: Iterable[tuple[str, float, float]], path: Path, *, simulated: bool = False
) -> None:
    """Write (figure, published, measured) rows. What this run did not measure is NaN."""
    frame = pd.DataFrame(list(rows), columns=["figure", "published", "measured"])
    if simulated:
        frame["figure"] += " (measured on simulated data)"
    write_csv(frame.round(4), path)
