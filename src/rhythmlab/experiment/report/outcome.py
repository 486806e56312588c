"""All that an experiment's report is written from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from rhythmlab.experiment.models.rows import split_scores
from rhythmlab.learning.intervals import best_free_of_selection, score_of_one
from rhythmlab.learning.patient_errors import PatientErrors
from rhythmlab.learning.ranking import unordered
from rhythmlab.parquet import read_table
from rhythmlab.records.database import Database, open_database

CLASSES = {"positive": 1, "negative": 0}


@dataclass(frozen=True, eq=False)
class Outcome:
    """`tuning` has the C and γ of each fit, if they were chosen from lists.

    `tested` has the `errors_by_window` of the best combination, and then of each model.
    `model_differences` has the tables of `versus_best`, for every variant.
    """

    title: str | None
    databases: Sequence[Database]
    segments: pd.DataFrame
    rhythms: pd.DataFrame
    ranking: pd.DataFrame
    roc: pd.DataFrame
    tested: pd.DataFrame
    errors: PatientErrors
    tuning: pd.DataFrame | None
    picks: pd.DataFrame | None
    model_scores: pd.DataFrame
    model_differences: pd.DataFrame | None
    provenance: Mapping[str, Any]
    plugin_features: Sequence[str]
    feature_sources: Mapping[str, str]

    @property
    def config(self) -> Mapping[str, Any]:
        return self.provenance["config"]

    @property
    def simulated(self) -> bool:
        return any(database.simulated for database in self.databases)

    @property
    def task_name(self) -> str:
        return self.config["task"]["name"]

    @cached_property
    def patients_by_class(self) -> dict[str, int]:
        """How many people have a ``positive`` window, and how many a ``negative`` one."""
        patients, labels = self.segments["patient"], self.segments["label"]
        return {name: patients[labels == label].nunique() for name, label in CLASSES.items()}

    @cached_property
    def free_of_selection(self) -> pd.DataFrame:
        estimate = best_free_of_selection if len(self.errors.names) > 1 else score_of_one
        return estimate(self.errors, self.config["seed"]).set_index("metric")

    @cached_property
    def by_record(self) -> pd.DataFrame:
        """The ranking on the random splits, the best first whatever its size."""
        rows = self.ranking[self.ranking["protocol"] == "records"]
        return rows.sort_values("AUC", ascending=False, kind="stable")

    def row_of(self, features: str) -> pd.Series | None:
        rows = self.by_record
        found = rows[rows["features"].map(unordered) == unordered(features)]
        return found.iloc[0] if len(found) else None


def outcome_fields(files: Mapping[str, Any]) -> dict[str, Any]:
    """Read those fields of an `Outcome` that come from an experiment's files."""
    names = ("segments", "rhythms", "ranking", "roc", "tested")
    tables = {name: read_table(files[name]) for name in names}
    errors, splits = read_table(files["errors"]), read_table(files["splits"])
    fits, model_scores = split_scores(read_table(files["scores"]))
    return tables | {
        "databases": [open_database(folder) for folder in files["records"]],
        "errors": PatientErrors.of(errors, tables["segments"], splits),
        "tuning": fits[fits["protocol"] == "records"] if "C" in fits else None,
        "picks": next(map(read_table, files["picks"]), None),
        "model_scores": model_scores,
        "model_differences": pd.concat(map(read_table, files["models"]))
        if files["models"]
        else None,
    }
