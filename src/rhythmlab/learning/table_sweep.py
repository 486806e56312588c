"""`rhythmlab.sweep`: checking a user's table and arguments, and handing them to the sweep."""

import warnings
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any, Literal

import joblib
import numpy as np
import pandas as pd
from tqdm import tqdm

from rhythmlab.arrays import BoolArray
from rhythmlab.errors import InputError, InputWarning
from rhythmlab.learning.constant_features import PassingOverConstants
from rhythmlab.learning.labelled_table import (
    LabelledTable,
    choose_features,
    left_out,
    read_labelled,
)
from rhythmlab.learning.learners import svm_learner, tuned_settings
from rhythmlab.learning.splits import TEST, Roles, random_splits
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.learning.sweep import (
    Combination,
    Sweep,
    combinations,
    count_combinations,
    scores_frame,
)
from rhythmlab.learning.validation import Learner, Splits
from rhythmlab.records.user_tables import open_table

MAX_COMBINATIONS = 200_000
MAX_FITS = 5_000_000
MAX_SPLITS = 10_000
_MAX_ROLES = 50_000_000
_DEFAULT_SIZES = (1, 2, 3)
_MOST_NAMED = 20
_PROTOCOL = "records"


def sweep(
    table: Path | str | pd.DataFrame,
    *,
    label: str | int,
    group: str | int,
    features: Sequence[str | int] | None = None,
    sizes: Iterable[int] | int | None = None,
    splits: int = 50,
    positive: object = None,
    test_share: float = 0.3,
    seed: int = 0,
    C: float | Sequence[float] = 1.0,
    gamma: float | Literal["1/d"] | Sequence[float | Literal["1/d"]] = 0.01,
    jobs: int = 1,
    progress: bool = False,
    class_weight: float | Literal["balanced", "none"] = "balanced",
    estimator: Any = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """Train and test a classifier on every combination of features, over the same splits by group.

    Parameters
    ----------
    table
        A data frame, or the path of a CSV, Excel or Parquet file, with a row per case.
    label, group
        The columns of the class and of the patient. No group is on both sides of a split.
    features
        The candidate columns. By default, every other column of numbers, and a warning names
        the rest.
    sizes
        How many features a combination has. By default 1, 2 and 3.
    splits, test_share, seed
        How many random splits, the share of the groups that each tests on, and their seed.
    positive
        The label value, or a list of values, that counts as positive. All others are negative.
        Not needed for 0 and 1, -1 and 1, false and true, no and yes, or ``non-X`` and ``X``.
    C, gamma
        The SVM's cost, and the width in its kernel ``exp(-gamma * |x - y|²)`` on z-scores.
        Given several values, each split chooses by three folds of its training groups, and the
        result has the further columns ``C`` and ``gamma``.
    jobs
        How many processes work at once. The result does not depend on it.
    progress
        Whether to show a progress bar on standard error.
    class_weight
        ``"balanced"`` gives both classes the same total cost. A number is the factor on `C` for
        the positive class.
    estimator
        A scikit-learn classifier or pipeline to use in place of the SVM. It is copied for each
        fit, given z-scores, and seeded with `seed` unless it has a ``random_state``. Its scores
        come from ``decision_function``, or else from ``predict_proba``. A fit that it cannot make
        because a feature is constant has no scores, and a warning names the combination.
    sheet
        The sheet of a workbook. By default it is the one that has the columns.

    Returns
    -------
    A row per combination and split: ``protocol``, ``split``, ``features``, the counts ``TP``,
    ``FP``, ``TN`` and ``FN``, and ``SE``, ``SP``, ``PP``, ``ACC``, ``BER`` and ``AUC`` in percent.

    Raises
    ------
    InputError
        Before any fit, if the table or an argument cannot be used.
    """
    svm = svm_learner({"C": C, "gamma": gamma, "class_weight": class_weight}, seed=seed)
    if estimator is not None and svm != SvmSettings():
        raise InputError(
            "C, gamma and class_weight belong to the built-in SVM. Set them on the estimator."
        )
    plan = plan_sweep(
        table, label, group, features, sizes, splits, positive, test_share, seed, sheet
    )
    for note in plan.notes:
        warnings.warn(note, InputWarning, stacklevel=2)
    if estimator is None:
        return run_sweep(plan, svm, jobs, progress)
    # Imported here because a sweep with the SVM has no need of scikit-learn.
    from rhythmlab.learning.classifier import Classifier

    classifier = Classifier(partial(nullcontext, estimator), seed)
    classifier.check({len(names) for names in plan.combinations})
    scores = run_sweep(plan, PassingOverConstants(classifier), jobs, progress)
    unscored = scores["TP"].isna() & plan.trains_on_both[scores["split"]]
    if len(names := scores.loc[unscored, "features"].unique()):
        message = (
            f"{type(estimator).__name__} cannot be fitted to a feature that is constant in a "
            f"class's training rows. {unscored.sum():,} fit(s) have no scores, of: "
            f"{', '.join(names[:_MOST_NAMED])}{', …' if len(names) > _MOST_NAMED else '.'}"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return scores


@dataclass(frozen=True, eq=False)
class TableSweep:
    """A sweep that has passed every check.

    Attributes
    ----------
    trains_on_both
        Whether each split has both classes in training.
    notes
        What the user must be told about how the table was read.
    """

    table: LabelledTable
    combinations: list[Combination]
    roles: Roles
    trains_on_both: BoolArray
    notes: list[str]


def plan_sweep(
    table: Path | str | pd.DataFrame,
    label: str | int,
    group: str | int,
    features: Sequence[str | int] | None,
    sizes: Iterable[int] | int | None,
    splits: int,
    positive: object,
    test_share: float,
    seed: int,
    sheet: str | None = None,
) -> TableSweep:
    """Check the arguments of `sweep`, the cheap ones first, and read the table."""
    _require_whole("The number of splits", splits, 1, MAX_SPLITS)
    _require_whole("The seed", seed, 0, 2**63 - 1)
    asked = None if features is None else [str(name) for name in _listed(features)]
    opened = open_table(table, [str(label), str(group), *(asked or ())], sheet)
    label, group = opened.column(str(label)), opened.column(str(group))
    names = choose_features(opened, label, group, asked)
    chosen = _DEFAULT_SIZES[: len(names)] if sizes is None else _listed(sizes)
    _check_amount(len(names), chosen, splits)
    values = [] if positive is None else [str(value) for value in _listed(positive)]
    labelled = read_labelled(opened, label, group, names, values)
    if splits * len(labelled.groups) > _MAX_ROLES:
        raise InputError(
            f"{splits:,} splits of {len(labelled.groups):,} groups are too many: their product "
            f"may be {_MAX_ROLES:,}. Ask for fewer splits."
        )
    roles = random_splits(labelled.groups, splits, test_share, seed)
    trains_on = [
        (roles[:, np.unique(labelled.units[labelled.labels == kind])] != TEST).any(axis=1)
        for kind in (0, 1)
    ]
    trains_on_both = np.all(trains_on, axis=0)
    if not trains_on_both.any():
        raise InputError(
            f"{opened.source}: no split has both classes in training. Lower the test share, or ask "
            "for more splits."
        )
    notes = (left_out(opened, label, group) if asked is None else []) + labelled.notes
    return TableSweep(labelled, combinations(names, chosen), roles, trains_on_both, notes)


def run_sweep(plan: TableSweep, learner: Learner, jobs: int, progress: bool) -> pd.DataFrame:
    _require_whole("The number of jobs", jobs, 1, 100_000)
    table = plan.table
    protocols = {_PROTOCOL: Splits(table.labels, table.units, plan.roles)}
    workers = min(jobs, joblib.cpu_count(), len(plan.combinations))

    def task(names: Combination) -> Any:
        # Only its own columns travel to the process that fits them.
        narrow = Sweep({name: table.columns[name] for name in names}, protocols, sort_columns=False)
        return joblib.delayed(narrow.results)(names, [_PROTOCOL], learner)

    tasks = map(task, plan.combinations)
    scores = joblib.Parallel(workers, return_as="generator", max_nbytes=None)(tasks)
    shown = tqdm(scores, "Sweep", len(plan.combinations), unit="combination", disable=not progress)
    fits = dict(zip(plan.combinations, (each.with_choices() for each in shown), strict=True))
    return scores_frame(fits, _PROTOCOL, tuned_settings(learner))


def _listed(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _require_whole(what: str, value: Any, least: int, most: int) -> None:
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        raise InputError(f"{what} is {value!r}. Give a whole number from {least} to {most:,}.")


def _check_amount(features: int, sizes: Sequence[int], splits: int) -> None:
    if not sizes:
        raise InputError("No size of combination is given. Give at least one.")
    for size in sizes:
        _require_whole(f"With {features} feature(s), a combination's size", size, 1, features)
    count = count_combinations(features, sizes)
    if count > MAX_COMBINATIONS or count * splits > MAX_FITS:
        amount = f"{count:,}" if count < 10**15 else "more than 10^15"
        raise InputError(
            f"{features} features give {amount} combinations, each fitted {splits} times. The "
            f"limits are {MAX_COMBINATIONS:,} combinations and {MAX_FITS:,} fits. Choose fewer "
            "features, sizes or splits."
        )
