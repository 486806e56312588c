"""Reading the tables that every fit starts from."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from rhythmlab.parquet import read_table


def read_windows(path: Path, window_s: float) -> pd.DataFrame:
    """Read the windows of one length."""
    windows = read_table(path)
    return windows[windows["window_s"] == window_s].reset_index(drop=True)


def read_inputs(paths: Mapping[str, Path], window_s: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Read the ``features`` at one length of window, and the ``splits``."""
    return read_windows(paths["features"], window_s), read_table(paths["splits"])
