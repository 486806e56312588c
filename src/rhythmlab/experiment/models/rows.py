"""The models' rows of ``scores.parquet``, which the file tells from those of combinations."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.arrays import IntArray
from rhythmlab.experiment.predictions import Decisions
from rhythmlab.learning.metrics import METRICS, score
from rhythmlab.learning.sweep import scores_frame
from rhythmlab.parquet import write_table


def read_decisions(fits: Sequence[Sequence[Any]], files: Sequence[Path]) -> Decisions:
    """Join the files, given in the order of the splits. `fits` has their model and protocol."""
    found = defaultdict(list)
    for (model, protocol), file in zip(fits, files, strict=True):
        found[model, protocol].append(np.load(file, allow_pickle=False))
    return {key: np.array(rows) for key, rows in found.items()}


def write_scores(swept: pd.DataFrame, labels: IntArray, models: Decisions, path: Path) -> None:
    """Write the sweep's rows, and after them the models'."""
    frames = [swept]
    for (model, protocol), decisions in models.items():
        scores = np.full((len(decisions), len(METRICS)), np.nan)
        for split, values in enumerate(decisions):
            if (tested := ~np.isnan(values)).any():
                scores[split] = score(labels[tested], values[tested])
        frames.append(scores_frame({(model,): scores}, protocol))
    names = list(dict.fromkeys(model for model, _ in models))
    write_table(pd.concat(frames), path, {"models": names} if names else None)


def split_scores(scores: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Part a table, as `read_table` gives it, into the combinations' rows and the models'."""
    is_model = scores["features"].isin(scores.attrs.get("models", []))
    return scores[~is_model], scores[is_model]
