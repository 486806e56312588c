"""Setting a model's held-out scores against the best combination, paired by patient."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.experiment.predictions import decisions_of
from rhythmlab.learning.intervals import (
    best_free_of_selection,
    difference_of_bests,
    paired_differences,
)
from rhythmlab.learning.metrics import score_by_unit
from rhythmlab.learning.patient_errors import AUC, PatientErrors
from rhythmlab.learning.record_errors import error_points, most_errors
from rhythmlab.learning.shards import BY_PATIENT, errors_frame
from rhythmlab.learning.split_tables import RECORD, splits_of
from rhythmlab.learning.splits import TEST

PICKED, FREE = "picked on the test sets", "free of selection"


@dataclass(frozen=True, eq=False)
class Swept:
    """A sweep by patient. `predictions` are needed only for a model that has part of the splits."""

    segments: pd.DataFrame
    splits: pd.DataFrame
    errors: PatientErrors
    best: str
    predictions: pd.DataFrame | None

    @property
    def split_count(self) -> int:
        return self.splits.loc[self.splits["protocol"] == BY_PATIENT, "split"].nunique()


def versus_best(model: str, decisions: FloatArray, swept: Swept, seed: int) -> pd.DataFrame:
    """Pair a model's `decisions`, a row for each of the first splits, with the best combination.

    Returns
    -------
    A row for each ``metric`` with ``best`` `PICKED`, and the same with `FREE` if there was a choice
    and the model has all the splits, as the other combinations' errors are means over all.
    ``before`` is the combination and ``after`` the model. ``optimism`` is how many points of AUC
    the combination owes to being picked.
    """
    own = errors_of(model, decisions, swept.segments, swept.splits)
    best = swept.errors.only([swept.errors.names.get_loc(swept.best)])
    has_choice, optimism = len(swept.errors.names) > 1, 0.0
    if has_choice:
        as_picked = best.scores(np.ones((1, best.patients)))[AUC].item()
        optimism = as_picked - best_free_of_selection(swept.errors, seed)["estimate"].iloc[AUC]
    has_all_splits = len(decisions) == swept.split_count
    if not has_all_splits:
        assert swept.predictions is not None
        of_best = decisions_of(swept.predictions, swept.best, swept.segments, len(decisions))
        best = errors_of(swept.best, of_best, swept.segments, swept.splits)
    tables = [paired_differences(best, own, seed).assign(best=PICKED)]
    if has_choice and has_all_splits:
        tables.append(difference_of_bests(swept.errors, own, seed).assign(best=FREE))
    table = pd.concat(tables)[["best", "metric", "before", "after", "difference", "low", "high"]]
    table.insert(0, "model", model)
    return table.assign(
        splits=len(decisions),
        of_splits=swept.split_count,
        combination=swept.best,
        of_combinations=len(swept.errors.names),
        optimism=optimism,
    )


def errors_of(
    name: str, decisions: FloatArray, segments: pd.DataFrame, splits: pd.DataFrame
) -> PatientErrors:
    """Count the errors of `decisions` by patient, as the sweep does for a combination."""
    first_splits = splits[splits["split"] < len(decisions)]
    by_patient = splits_of(segments, first_splits, BY_PATIENT)
    most = most_errors(by_patient)
    counts = np.full(most.shape, np.nan)
    for split, values in enumerate(decisions):
        rows = by_patient.rows(split, TEST)
        if not np.isnan(values[rows]).any():
            labels, units = by_patient.labels[rows], by_patient.units[rows]
            _, counts[split] = score_by_unit(labels, values[rows], units, most.shape[2])
    records = segments[RECORD].drop_duplicates()
    errors = errors_frame({(name,): error_points(counts, most)}, records)
    return PatientErrors.of(errors, segments, first_splits)
