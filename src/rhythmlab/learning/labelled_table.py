"""From a user's table to features, labels of 0 and 1, and groups, or a refusal that says why."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.errors import InputError
from rhythmlab.records.text.cells import tidy
from rhythmlab.records.user_tables import UserTable

# Narrower than for numbers: "none" and "-" are names that a class may well have.
_MISSING_NAME = r"|nan|na|n/a|<na>|null|\?|#n/a|#[a-z/0]+[!?]"
_POSITIVE_OVER = {
    "1": ("0", "-1"),
    "true": ("false",),
    "yes": ("no",),
    "positive": ("negative",),
    "+": ("-",),
}
# Squares of anything larger overflow when the features are scaled.
_LARGEST_VALUE = 1e150
_MOST_LISTED = 8


@dataclass(frozen=True, eq=False)
class LabelledTable:
    """`units` index `groups`. `classes` has the rows of each label value, under 0 and under 1.

    `notes` is what the user must be told about how the table was read.
    """

    columns: dict[str, FloatArray]
    labels: IntArray
    units: IntArray
    groups: list[str]
    classes: tuple[dict[str, int], dict[str, int]]
    notes: list[str]


def choose_features(
    table: UserTable, label: str, group: str, features: Sequence[str] | None
) -> list[str]:
    """Return the features as the table spells them. By default they are all numeric columns."""
    if label == group:
        raise InputError(f"{table.source}: {label!r} cannot be both the label and the group.")
    if features is None:
        features = [name for name in table.numeric if name not in (label, group)]
    names = [table.column(name) for name in features]
    if not names:
        raise InputError(
            f"{table.source}: no feature. It needs a further column of numbers. "
            f"{' '.join(left_out(table, label, group))}".strip()
        )
    for place, name in enumerate(names):
        if name in (label, group):
            problem = "is the label or the group, so it cannot be a feature. Leave it out"
        elif name in names[:place]:
            problem = "is listed twice as a feature. List it once"
        elif "+" in name:
            problem = "has a + in its name, which joins the names in the scores. Rename it"
        else:
            continue
        raise InputError(f"{table.source}: column {name!r} {problem}.")
    return names


def left_out(table: UserTable, label: str, group: str) -> list[str]:
    """Name the columns that are no features by default, in a sentence if there are any."""
    others = table.not_numeric(but=(label, group))
    return [f"Left out of the features: {', '.join(others)}."] if others else []


def read_labelled(
    table: UserTable, label: str, group: str, features: Sequence[str], positive: Sequence[str]
) -> LabelledTable:
    frame = table.read([label, group], features)
    if frame.empty:
        raise InputError(f"{table.source}: it has no rows.")
    values, patients = _names(frame[label]), _names(frame[group])
    if positive or not _obvious_positive(values.unique()):
        values = _classes(frame[label])
    for name, text in ((label, values), (group, patients)):
        _refuse_rows(text.str.fullmatch(_MISSING_NAME, case=False), name, "missing", table.source)
    for name in features:
        _refuse_rows(~np.isfinite(frame[name]), name, "missing or infinite", table.source)
        _refuse_rows(frame[name].abs() > _LARGEST_VALUE, name, "too large to scale", table.source)

    counts = {str(value): int(rows) for value, rows in values.value_counts().sort_index().items()}
    ones = _positive_values(counts, positive, f"{table.source}: column {label!r}")
    labels = values.isin(ones).to_numpy(np.int64)
    units, groups = pd.factorize(patients, sort=True)
    for kind, word in enumerate(("negative", "positive")):
        if len(np.unique(units[labels == kind])) < 2:
            raise InputError(
                f"{table.source}: every {word} row is in one group of {group!r}, so no split can "
                "both train and test on that class. Add groups, or choose another group column."
            )
    classes = (
        {value: rows for value, rows in counts.items() if value not in ones},
        {value: rows for value, rows in counts.items() if value in ones},
    )
    columns = {name: frame[name].to_numpy() for name in features}
    notes = [
        f"The label {other!r} is negative, as it differs from {one!r} in case."
        for other in classes[0]
        for one in classes[1]
        if _name(other) == _name(one)
    ]
    # To split one patient in two would leak, and to join two patients does not.
    if alike := _alike_but_for_case(frame[group]):
        shown = ", ".join(map(repr, sorted(alike, key=lambda x: (_name(x), x))[:_MOST_LISTED]))
        notes.append(f"Groups that differ only in case are taken as one: {shown}.")
    if constant := [name for name, column in columns.items() if not np.ptp(column)]:
        shown = ", ".join(map(repr, constant))
        notes.append(f"Constant in every row, so of no use as a feature: {shown}.")
    return LabelledTable(columns, labels, units.astype(np.int64), list(groups), classes, notes)


def listed_counts(counts: dict[str, int]) -> str:
    shown = [f"{value[:40]!r} ({rows:,})" for value, rows in list(counts.items())[:_MOST_LISTED]]
    more = len(counts) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")


def _spelling(text: str) -> str:
    return " ".join(tidy(text).split())


def _name(text: str) -> str:
    """Give one spelling to what people type in several: ``VF`` and `` vf.``, ``1`` and ``1.0``."""
    name = _spelling(text).casefold().removesuffix(".")
    whole = re.fullmatch(r"\+?(-?\d+)([.,]0+(e\+00)?)?", name)
    return whole[1] if whole else name


def _names(column: pd.Series) -> pd.Series:
    return column.map({text: _name(text) for text in column.unique()})


def _alike_but_for_case(column: pd.Series) -> set[str]:
    """Return the spellings from which another in the column differs only in case."""
    spellings = {_spelling(text) for text in column.unique()}
    counts = Counter(spelling.casefold() for spelling in spellings)
    return {spelling for spelling in spellings if counts[spelling.casefold()] > 1}


def _classes(column: pd.Series) -> pd.Series:
    """Name each row's class. Case counts where the column has both, as MITDB has F and f."""
    exact = {_name(spelling) for spelling in _alike_but_for_case(column)}
    if not exact:
        return _names(column)
    names, first_spelling = {}, dict[str, str]()
    for text in sorted(column.unique()):
        name, spelling = _name(text), _spelling(text).removesuffix(".")
        names[text] = spelling if name in exact else first_spelling.setdefault(name, spelling)
    return column.map(names)


def _refuse_rows(bad: pd.Series, name: str, problem: str, source: str) -> None:
    if bad.any():
        raise InputError(
            f"{source}: {bad.sum():,} value(s) of column {name!r} are {problem}, the first in "
            f"{bad.index.name} {bad.idxmax()}. Correct them, or remove those rows."
        )


def _positive_values(counts: dict[str, int], asked: Sequence[str], column: str) -> set[str]:
    listed = listed_counts(counts)
    if len(counts) < 2:
        raise InputError(f"{column} holds a single class, {listed}. A sweep needs rows of two.")
    ones = {_class_named(value, counts) for value in asked}
    if unknown := sorted(ones - counts.keys()):
        raise InputError(f"{column} has no value {unknown[0]!r}. Its values are {listed}.")
    if len(ones) == len(counts):
        raise InputError(
            f"{column}: every value is named as positive, which leaves a single class."
        )
    if ones := ones or _obvious_positive(counts):
        return ones
    raise InputError(f"{column} holds {listed}. Say which count as positive, with --positive.")


def _class_named(asked: str, classes: Collection[str]) -> str:
    """Return the one class that `asked` can mean, or else its exact spelling."""
    alike = [name for name in classes if _name(name) == _name(asked)]
    return alike[0] if len(alike) == 1 else _spelling(asked) if alike else _name(asked)


def _obvious_positive(values: Collection[str]) -> set[str]:
    """Return the positive one of a pair such as yes and no, or else nothing."""
    if len(values) == 2:
        for one, other in (list(values), list(values)[::-1]):
            denied = re.fullmatch(rf"no[nt]?[-_ ]?{re.escape(one)}", other)
            if denied or other in _POSITIVE_OVER.get(one, ()):
                return {one}
    return set()
