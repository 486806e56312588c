"""What the report is made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from rhythmlab.records.database import Database
from rhythmlab.studies.li2014 import published
from rhythmlab.studies.li2014.summary import summarised


@dataclass(frozen=True, eq=False)
class Results:
    """The study's settings, its databases, and the tables that its rules write.

    `leads` has a row per channel of a record that gives any window.
    """

    config: Mapping[str, Any]
    databases: Sequence[Database]
    leads: pd.DataFrame
    counts: pd.DataFrame
    ranking: pd.DataFrame
    subsets: pd.DataFrame
    finalists: pd.DataFrame
    scores: pd.DataFrame
    intervals: pd.DataFrame
    curves: pd.DataFrame
    variants: pd.DataFrame
    errors: pd.DataFrame

    @property
    def window_s(self) -> float:
        return self.config["window_s"]

    @property
    def lengths_s(self) -> list[float]:
        return sorted(self.counts["window_s"].unique())

    @property
    def simulated(self) -> bool:
        return any(database.simulated for database in self.databases)

    @cached_property
    def means(self) -> pd.DataFrame:
        return summarised(self.scores, ["protocol", "window_s", "features"]).sort_index()

    def mean(self, protocol: str, names: Sequence[str], window_s: float | None = None) -> pd.Series:
        """Return a combination's scores and their spreads: all NaN if it was not run so."""
        key = (protocol, window_s or self.window_s, "+".join(names))
        return self.means.reindex([key]).iloc[0]

    def means_of(self, protocol: str) -> pd.DataFrame:
        """Return the scores of every combination, at the length on which they were chosen."""
        return self.means.xs((protocol, self.window_s), level=["protocol", "window_s"])

    def beside(self, figures: Mapping[Any, Any]) -> Mapping[Any, Any]:
        """Return published figures, or none if they are for another length of window."""
        return figures if self.window_s == published.WINDOW_S else {}
