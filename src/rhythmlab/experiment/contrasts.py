"""The variants of an experiment set against the first, on the same resamplings of the patients."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.learning.intervals import (
    best_free_of_selection,
    best_of_runs,
    difference_of_bests,
    paired_differences,
    score_of_one,
)
from rhythmlab.learning.patient_errors import AUC, PatientErrors
from rhythmlab.learning.ranking import unordered
from rhythmlab.learning.split_tables import RECORD
from rhythmlab.parquet import read_table, write_table
from rhythmlab.store.content import digest_of

DIFFERENCE = ["difference", "difference_low", "difference_high"]
_ENDS = {"low": "difference_low", "high": "difference_high"}


@dataclass(frozen=True, eq=False)
class SweptVariant:
    """`values` has each varied setting as text, and `folder` is inside the experiment's own."""

    label: str
    values: Mapping[str, str]
    folder: str
    patients: list[str]
    errors: PatientErrors
    counts: Mapping[str, Any]
    rhythms: pd.DataFrame

    @classmethod
    def of(
        cls,
        described: Mapping[str, Any],
        segments: pd.DataFrame,
        splits: pd.DataFrame,
        errors: pd.DataFrame,
        rhythms: pd.DataFrame,
    ) -> "SweptVariant":
        positive = segments[segments["label"] == 1]
        tested = splits[(splits["protocol"] == "records") & (splits["role"] == "test")]
        counts = {
            "windows": len(segments),
            "positive_windows": len(positive),
            "positive_patients": positive["patient"].nunique(),
            "negative_patients": segments.loc[segments["label"] == 0, "patient"].nunique(),
            "splits": digest_of(sorted(tested[["split", *RECORD]].to_numpy().tolist())),
        }
        return cls(
            described["label"],
            dict(described["values"]),
            described["folder"],
            list(segments["patient"].unique()),
            PatientErrors.of(errors, segments, splits),
            counts,
            rhythms,
        )


@dataclass(frozen=True, eq=False)
class Contrasts:
    """All that is found about the variants. Scores are in percent, and intervals hold 95 %.

    Attributes
    ----------
    scores
        The rows of ``variants.csv``: each variant's best combination, free of selection.
    variants
        A row for each: its windows, its best on the test sets, and how often it is picked.
    shared
        The mean change over the combinations that a variant has in common with the first.
    picked
        The table of `best_of_runs`.
    rhythms
        Each variant's windows by rhythm and role.
    """

    scores: pd.DataFrame
    variants: pd.DataFrame
    shared: pd.DataFrame
    picked: pd.DataFrame
    rhythms: pd.DataFrame

    @property
    def keys(self) -> list[str]:
        """The settings that are varied."""
        columns = list(self.scores.columns)
        return columns[1 : columns.index("metric")]

    @property
    def question_settings(self) -> list[str]:
        """Those that change what is asked, or of whom, and not only how it is answered."""
        varied = {key.partition(".")[0] for key in self.keys}
        return [name for name in ("task", "min_va_share", "databases") if name in varied]

    @property
    def has_choice(self) -> bool:
        """Whether any variant has several combinations to pick from."""
        return bool((self.variants["combinations"] > 1).any())

    def write(self, folder: Path) -> None:
        for table in fields(self):
            write_table(getattr(self, table.name), folder / f"{table.name}.parquet")

    @classmethod
    def read(cls, folder: Path) -> "Contrasts":
        return cls(*(read_table(folder / f"{table.name}.parquet") for table in fields(cls)))


def contrasts_of(variants: Sequence[SweptVariant], seed: int) -> Contrasts:
    everyone = {patient for variant in variants for patient in variant.patients}
    runs = [_by_name(variant.errors.among(variant.patients, everyone)) for variant in variants]
    picked, shares = best_of_runs(runs, seed)
    scores = pd.concat(
        pd.DataFrame({"variant": variant.label, **variant.values, **table})
        for variant, table in zip(variants, _scores(runs, seed), strict=True)
    )
    summary = pd.DataFrame(map(_summary, variants)).assign(picked_percent=100 * shares)
    summary["same_splits"] = summary.pop("splits") == variants[0].counts["splits"]
    shared = pd.concat(
        change.assign(variant=variant.label)
        for variant, run in zip(variants, runs, strict=True)
        if (change := _mean_change(runs[0], run, seed)) is not None
    )
    columns = ["variant", "combinations", "metric", *DIFFERENCE]
    rhythms = pd.concat(variant.rhythms.assign(variant=variant.label) for variant in variants)
    return Contrasts(scores.reset_index(drop=True), summary, shared[columns], picked, rhythms)


def _by_name(errors: PatientErrors) -> PatientErrors:
    """Put every variant's combinations in one order, so that a tie picks the same one."""
    return errors.only(errors.names.map(unordered).argsort())


def _scores(runs: Sequence[PatientErrors], seed: int) -> Iterator[pd.DataFrame]:
    # With nothing to pick, all patients can be scored, which gives the narrower interval.
    has_choice = any(len(run.names) > 1 for run in runs)
    estimate = best_free_of_selection if has_choice else score_of_one
    difference = difference_of_bests if has_choice else paired_differences
    for run in runs:
        change = difference(runs[0], run, seed).rename(columns=_ENDS)
        yield estimate(run, seed).rename(columns={"estimate": "value"}).join(change[DIFFERENCE])


def _summary(variant: SweptVariant) -> dict[str, Any]:
    errors = variant.errors
    auc = errors.scores(np.ones((1, errors.patients)))[AUC, 0]
    best = int(np.nan_to_num(auc, nan=-1).argmax())
    return {
        "variant": variant.label,
        "folder": variant.folder,
        **variant.counts,
        "combinations": len(errors.names),
        "best_on_test_sets": errors.names[best],
        "its_AUC": auc[best],
    }


def _mean_change(first: PatientErrors, other: PatientErrors, seed: int) -> pd.DataFrame | None:
    names = first.names.map(unordered), other.names.map(unordered)
    common = names[0].intersection(names[1])
    if common.empty:
        return None
    before, after = (
        first.only(names[0].get_indexer(common)),
        other.only(names[1].get_indexer(common)),
    )
    change = paired_differences(before.mean(), after.mean(), seed)
    return change.rename(columns=_ENDS).assign(combinations=len(common))
