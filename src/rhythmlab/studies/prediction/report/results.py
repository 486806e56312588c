"""The study's tables, as its report reads them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from rhythmlab.records.database import Database
from rhythmlab.reports.intervals import with_interval
from rhythmlab.studies.prediction import candidates
from rhythmlab.studies.prediction.estimates import EVERY_LEAD

MODEL_NAMES = {
    candidates.RATE: "Rate alone",
    candidates.WITH_HRV: "Rate and HRV",
    candidates.WITH_ECTOPY: "Rate and ectopy",
    candidates.WITH_TREND: "Rate and trend",
    candidates.WITH_EXTRA: "Rate and plug-ins",
    candidates.ALL: "All features",
    candidates.CHOSEN: "Chosen by each split",
    candidates.WITHOUT_OWN: "Without own controls",
    candidates.WITH_OWN: "With own controls",
}
OWN_MODELS = (candidates.WITHOUT_OWN, candidates.WITH_OWN)


@dataclass(frozen=True, eq=False)
class Results:
    """The tables named ``start_`` take each control's first window in place of its last."""

    database: Database
    provenance: Mapping[str, Any]
    series: pd.DataFrame
    intervals: pd.DataFrame
    scores: pd.DataFrame
    picks: pd.DataFrame
    estimates: pd.DataFrame
    answers: pd.DataFrame
    features: pd.DataFrame
    leakage: pd.DataFrame
    start_estimates: pd.DataFrame
    start_answers: pd.DataFrame

    @property
    def config(self) -> Mapping[str, Any]:
        return self.provenance["config"]

    @property
    def leads_s(self) -> list[int]:
        return sorted(self.config["ahead_s"])

    @property
    def used(self) -> pd.DataFrame:
        return self.series[self.series["left_out"] == ""]

    def estimate(self, model: str, ahead_s: int, metric: str = "AUC") -> Any:
        return self.estimates.set_index(["model", "ahead_s", "metric"]).loc[model, ahead_s, metric]

    def auc_against_starts(self, model: str, ahead_s: int) -> Any:
        indexed = self.start_estimates.set_index(["model", "ahead_s", "metric"])
        return indexed.loc[model, ahead_s, "AUC"]

    def leaky_auc(self, model: str) -> Any:
        return self.leakage.set_index(["model", "metric"]).loc[model, "AUC"]


def written(row: Any, form: str = ".1f") -> str:
    """Write a row's ``value`` with its interval."""
    return with_interval(row["value"], row["low"], row["high"], form)


def by_lead(rows: pd.DataFrame, key: str, heading: str, form: str = ".1f") -> pd.DataFrame:
    """Lay figures and their intervals out with a row per `key` and a column per lead time."""
    cells: dict[str, dict[str, str]] = {}
    for _, row in rows.iterrows():
        lead = "Mean" if row["ahead_s"] == EVERY_LEAD else f"{row['ahead_s']} s ahead"
        cells.setdefault(row[key], {heading: row[key]})[lead] = written(row, form)
    return pd.DataFrame(list(cells.values()))


def by_model(auc: pd.DataFrame) -> pd.DataFrame:
    return by_lead(auc.assign(model=auc["model"].map(MODEL_NAMES)), "model", "Features")


def by_comparison(answers: pd.DataFrame) -> pd.DataFrame:
    models, baselines = (answers[side].map(MODEL_NAMES) for side in ("model", "baseline"))
    pairs = models + ", against " + baselines.str.lower()
    return by_lead(answers.assign(pair=pairs), "pair", "Comparison", "+.1f")
