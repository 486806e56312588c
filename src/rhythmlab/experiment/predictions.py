"""``predictions.parquet``: the held-out score of each tested window. Above 0 means positive."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.split_tables import RECORD
from rhythmlab.parquet import read_table, write_table
from rhythmlab.store.content import file_digest

NAME = "predictions.parquet"
WINDOW = [*RECORD, "start_s"]

Decisions = Mapping[tuple[str, str], FloatArray]
"""By model and protocol: a row per split, a column per window, and NaN where it is not tested."""


def predictions_frame(segments: pd.DataFrame, decisions: Decisions) -> pd.DataFrame:
    """Tabulate ``model, protocol, split, database, record, start_s, label, score``."""
    windows, frames = segments[[*WINDOW, "label"]], []
    for (model, protocol), values in decisions.items():
        splits, rows = np.nonzero(~np.isnan(values))
        frame = windows.take(rows).assign(
            model=model, protocol=protocol, split=splits, score=values[splits, rows]
        )
        frames.append(frame[["model", "protocol", "split", *windows.columns, "score"]])
    return pd.concat(frames, ignore_index=True)


def write_predictions(predictions: pd.DataFrame, path: Path, scores: Path) -> None:
    write_table(predictions, path, {"scores_sha256": file_digest(scores)})


def read_predictions(path: Path, scores: Path) -> pd.DataFrame | None:
    """Return None if the file is absent, or if a run that ended at the sweep has left it behind."""
    if not path.is_file():
        return None
    predictions = read_table(path)
    return predictions if predictions.attrs.get("scores_sha256") == file_digest(scores) else None


def decisions_of(
    predictions: pd.DataFrame, model: str, segments: pd.DataFrame, splits: int
) -> FloatArray:
    """Undo `predictions_frame` for one model, on the first `splits` of those by patient."""
    rows = predictions[(predictions["model"] == model) & (predictions["protocol"] == "records")]
    rows = rows[rows["split"] < splits]
    places = pd.MultiIndex.from_frame(segments[WINDOW]).get_indexer(
        pd.MultiIndex.from_frame(rows[WINDOW])
    )
    values = np.full((splits, len(segments)), np.nan)
    values[rows["split"], places] = rows["score"]
    return values
