"""One side of a comparison, as it is read from a study's folder."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.errors import InputError
from rhythmlab.experiment import predictions, run_file
from rhythmlab.experiment.compare.old_report import described_by_report
from rhythmlab.experiment.models.rows import split_scores
from rhythmlab.experiment.predictions import WINDOW
from rhythmlab.experiment.settings import MainStudy
from rhythmlab.learning.bootstrap import RESAMPLED
from rhythmlab.learning.ranking import unordered
from rhythmlab.learning.record_errors import ERRORS
from rhythmlab.learning.shards import BY_PATIENT
from rhythmlab.learning.split_tables import RECORD
from rhythmlab.parquet import read_table


@dataclass(frozen=True, eq=False)
class Run:
    """`means` has each combination's name and mean scores, indexed by `unordered` names.

    `errors` is the table of errors by record, which the first release did not write. `described`
    is laid out like ``run.json``, and is None if no such record belongs to the scores.
    `model_scores` are the rows of any models, which are in neither `means` nor `errors`.
    """

    name: str
    folder: Path
    segments: pd.DataFrame
    splits: pd.DataFrame
    means: pd.DataFrame
    errors: pd.DataFrame | None
    described: dict[str, Any] | None
    model_scores: pd.DataFrame

    def read_predictions(self) -> pd.DataFrame | None:
        return predictions.read_predictions(
            self.folder / predictions.NAME, self.folder / "scores.parquet"
        )

    @property
    def best(self) -> str:
        return self.means["AUC"].idxmax()

    @property
    def patients(self) -> set[str]:
        return set(self.segments["patient"])

    @property
    def config(self) -> dict[str, Any]:
        """A setting that the run did not record is taken to be at its default."""
        lengths = {"window_s": float(self.segments["window_s"].iloc[0])}
        return MainStudy().plain() | (self.described or {}).get("config", {}) | lengths

    @property
    def simulated(self) -> bool:
        by_name = self.segments["database"].str.startswith("simulated_").any()
        return bool((self.described or {}).get("simulated", by_name))


def open_run(name: str, folder: Path) -> Run:
    segments = _read(folder / "segments.parquet", [*WINDOW, "patient", "window_s", "label"])
    splits = _read(folder / "splits.parquet", ["protocol", "split", *RECORD, "role"])
    scores = _read(
        folder / "scores.parquet", ["protocol", "split", "features", "TP", "FN", *RESAMPLED]
    )
    splits, scores = (table[table["protocol"] == BY_PATIENT] for table in (splits, scores))
    _require_one_run(folder, segments, splits, scores)
    scores, model_scores = split_scores(scores)
    means = scores.groupby("features", sort=False)[list(RESAMPLED)].mean().reset_index()
    means.index = pd.Index(means["features"].map(unordered), name=None)
    if means["AUC"].isna().all():
        raise InputError(
            f"{folder}: no combination has an AUC. Add patients of each class, and rerun."
        )
    errors = None
    if (file := folder / "record_errors.parquet").is_file():
        errors = _read(file, ["features", *RECORD, *ERRORS])
        if not agree(errors, means, within=1e-6) or errors["features"].nunique() != len(means):
            raise _mixed(folder, file.name)
        described = run_file.read_run_file(folder / run_file.NAME, folder / "scores.parquet")
    else:
        described = described_by_report(folder, means)
    return Run(name, folder, segments, splits, means, errors, described, model_scores)


def agree(errors: pd.DataFrame, means: pd.DataFrame, within: float) -> bool:
    """Say whether errors by record add up to the mean AUCs."""
    auc = 100 - errors.groupby("features")["misordered_positives"].sum(min_count=1)
    stored = means.set_index("features")["AUC"].reindex(auc.index)
    return np.allclose(auc, stored, rtol=0, atol=within, equal_nan=True)


def _read(path: Path, columns: Sequence[str]) -> pd.DataFrame:
    if not path.is_file():
        raise InputError(f"{path}: no such file. Run the study to its end, then compare.")
    table = read_table(path, columns)
    if missing := [name for name in columns if name not in table]:
        raise InputError(f"{path}: it has no column {missing[0]!r}. Run the study again.")
    return table


def _require_one_run(
    folder: Path, segments: pd.DataFrame, splits: pd.DataFrame, scores: pd.DataFrame
) -> None:
    """A run that stops half way leaves new windows or splits beside the old scores."""
    by_record = segments.groupby(RECORD)["label"].sum()
    tested = splits[splits["role"] == "test"].join(by_record, on=RECORD)
    expected = tested.groupby("split")["label"].sum()
    scored = scores.dropna(subset="TP")
    is_same = (scored["TP"] + scored["FN"]).astype(float) == scored["split"].map(expected)
    if not is_same.all() or set(scores["split"]) != set(splits["split"]):
        raise _mixed(folder, "segments.parquet and splits.parquet")


def _mixed(folder: Path, files: str) -> InputError:
    return InputError(
        f"{folder}: scores.parquet is not from the same run as {files}. Run the study to its end, "
        "then compare."
    )
