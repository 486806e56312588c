"""What a user should be told about a table of labelled windows."""

import warnings
from collections.abc import Sequence

import pandas as pd

from rhythmlab.errors import InputError, InputWarning
from rhythmlab.records.rhythm_census import Census, unmatched_in_task


def warn_of_databases_without_va(windows: pd.DataFrame) -> None:
    for name, labels in windows.groupby("database", sort=False)["label"]:
        if not labels.any():
            warnings.warn(
                f"{name} has no window of VA, so a test on it shows no sensitivity. If it does "
                f"hold VA, check sources.{name}.annotator and sources.{name}.rhythms.",
                InputWarning,
                stacklevel=1,
            )


def require_both_classes(counts: pd.DataFrame, censuses: Sequence[Census]) -> None:
    """Refuse a task that lacks a class, and warn of each database that does.

    `counts` has the columns ``database``, ``rhythm``, ``role`` and ``windows``.
    """
    filled = counts[counts["windows"] > 0]
    for role, measure in (("positive", "sensitivity"), ("negative", "specificity")):
        having = set(filled.loc[filled["role"] == role, "database"])
        lacking = [name for name in counts["database"].unique() if name not in having]
        if not having:
            totals = filled.groupby(["rhythm", "role"], as_index=False)["windows"].sum()
            found = ", ".join(f"{x.windows:,} {x.rhythm} ({x.role})" for x in totals.itertuples())
            error = (
                f"task: no window of {', '.join(lacking)} is {role}. The windows are {found}. "
                "Change the task, or add a database."
            )
            raise InputError("\n".join([error, *unmatched_in_task(censuses)]))
        for name in lacking:
            message = f"{name} has no {role} window, so a test on it shows no {measure}."
            warnings.warn(message, InputWarning, stacklevel=1)
