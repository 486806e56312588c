"""Setting scores that were made elsewhere against a run's best combination."""

from pathlib import Path

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.experiment.compare.differences import COLUMNS
from rhythmlab.experiment.compare.outside_scores import read_outside_scores
from rhythmlab.experiment.compare.page import few_patients_notes
from rhythmlab.experiment.compare.run import Run
from rhythmlab.experiment.models.versus_best import Swept, versus_best
from rhythmlab.experiment.report.versus_best import versus_blocks, versus_finding
from rhythmlab.learning.patient_errors import PatientErrors
from rhythmlab.reports.blocks import Report, Section

_UNCHECKED = (
    "Every tested window has one score, and no training window has any. Whether the model saw "
    "only each split's training records cannot be checked here."
)


def outside_comparison(
    run: Run, file: Path, splits: int | None, threshold: float
) -> tuple[Report, pd.DataFrame]:
    """Return the report and the rows of ``differences.csv``."""
    if run.errors is None:
        raise InputError(f"{run.folder}: it has no record_errors.parquet. Run the study again.")
    if not np.isfinite(threshold):
        raise InputError(f"--threshold is {threshold}. Give a finite number.")
    scores = read_outside_scores(file, run, splits)
    errors = PatientErrors.of(run.errors, run.segments, run.splits)
    best = run.means.at[run.best, "features"]
    predictions = None
    if len(scores.decisions) < run.splits["split"].nunique():
        predictions = run.read_predictions()
        if predictions is None:
            raise InputError(
                f"{run.folder}: --splits needs the predictions.parquet of these scores. Run the "
                "study as far as its report."
            )
    swept = Swept(run.segments, run.splits, errors, best, predictions)
    differences = versus_best(file.name, scores.decisions - threshold, swept, run.config["seed"])
    finding = [
        versus_finding(f"The model in {file.name}", differences),
        _UNCHECKED,
        *_threshold_notes(scores.decisions, threshold),
        *scores.notes,
        *few_patients_notes(run),
    ]
    report = Report(
        f"{file.name} against the best combination of {run.name}",
        finding,
        [Section("The differences", versus_blocks(differences, threshold))],
        simulated=run.simulated,
    )
    names = file.name + " against the best combination (" + differences["best"] + ")"
    return report, differences.assign(features=names)[COLUMNS]


def _threshold_notes(decisions: FloatArray, threshold: float) -> list[str]:
    given = decisions[~np.isnan(decisions)]
    if threshold == 0 and given.min() >= 0 and given.max() <= 1:
        return [
            "All scores lie from 0 to 1, and any above 0 counts as positive. If they are "
            "probabilities, give --threshold 0.5 for SE and SP. The AUC does not depend on it."
        ]
    return []
