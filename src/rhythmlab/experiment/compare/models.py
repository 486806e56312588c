"""What changed for the models that two runs have in common."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhythmlab.experiment.compare.run import Run
from rhythmlab.experiment.models.versus_best import errors_of
from rhythmlab.experiment.predictions import decisions_of
from rhythmlab.learning.bootstrap import RESAMPLED
from rhythmlab.learning.intervals import paired_differences


@dataclass(frozen=True, eq=False)
class ModelDifferences:
    """`table` has the columns of ``differences.csv`` and ``splits``, which both runs gave a model.

    `unpaired` names the models that only one run has.
    """

    table: pd.DataFrame | None
    unpaired: list[str]


def model_differences(before: Run, after: Run, seed: int) -> ModelDifferences:
    counts = [run.model_scores.groupby("features", sort=False).size() for run in (before, after)]
    shared = {
        model: min(count, counts[0][model])
        for model, count in counts[1].items()
        if model in counts[0]
    }
    unpaired = sorted(set(counts[0].index) ^ set(counts[1].index))
    if not shared:
        return ModelDifferences(None, unpaired)
    first, second = before.read_predictions(), after.read_predictions()
    everyone, tables = before.patients | after.patients, []
    for model, count in shared.items():
        if first is None or second is None:
            table = _without_intervals(model, count, before, after)
        else:
            errors = [
                errors_of(
                    model, decisions_of(rows, model, run.segments, count), run.segments, run.splits
                ).among(run.patients, everyone)
                for run, rows in ((before, first), (after, second))
            ]
            table = paired_differences(errors[0], errors[1], seed)
        tables.append(table.assign(splits=count))
    return ModelDifferences(pd.concat(tables, ignore_index=True), unpaired)


def _without_intervals(model: str, splits: int, before: Run, after: Run) -> pd.DataFrame:
    """A run that ends at the sweep has its models' scores, but not their predictions."""
    means = [
        rows.loc[(rows["features"] == model) & (rows["split"] < splits), list(RESAMPLED)].mean()
        for rows in (before.model_scores, after.model_scores)
    ]
    table = pd.DataFrame({"before": means[0], "after": means[1], "difference": means[1] - means[0]})
    return table.reset_index(names="metric").assign(features=model, low=np.nan, high=np.nan)
