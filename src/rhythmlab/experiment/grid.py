"""The grid of values that ``vary`` describes, and the names of its points."""

import itertools
import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rhythmlab.errors import InputError, suggestion
from rhythmlab.experiment.settings import MainStudy

MOST_VARIANTS = 64
_LONGEST_FOLDER = 100
_WITHOUT_EFFECT = ("title", "held_out", "also_extract", "nested", "demo")

Point = dict[str, Any]
"""A value for each varied setting, under its dotted name."""


def grid_of(vary: Any) -> list[Point]:
    """List every combination of the values. The last setting changes fastest."""
    if not isinstance(vary, Mapping):
        raise InputError("vary: give a list of values for each setting, as in {window_s: [4, 8]}.")
    axes: dict[str, list[Any]] = {}
    for key, values in _dotted(vary):
        _check_axis(key, values, list(axes))
        axes[key] = list(values)
    if (count := math.prod(map(len, axes.values()))) > MOST_VARIANTS:
        raise InputError(
            f"vary: these values make {count:,} variants, and the limit is {MOST_VARIANTS}. "
            "Give fewer values, or vary fewer settings at once."
        )
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def label_of(point: Point) -> str:
    """Write a point as ``window_s=4, svm.C=10``."""
    return ", ".join(f"{short_key(key)}={value_text(value)}" for key, value in point.items())


def short_key(key: str) -> str:
    """A feature's name says enough, as in ``Above.threshold``."""
    return key.removeprefix("feature_params.")


def value_text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(value_text, value))}]"
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {value_text(part)}" for key, part in value.items()) + "}"
    return json.dumps(value, default=str)


def folder_names(points: Sequence[Point]) -> list[str]:
    """Spell the labels so that any file system takes them, or else number the points from 1."""
    names = [
        re.sub(r"[^\w.-]+", "_", label_of(point).replace("=", "-"), flags=re.ASCII).strip("_.")
        for point in points
    ]
    distinct = len({name.lower() for name in names}) == len(names)
    if distinct and max(map(len, names)) <= _LONGEST_FOLDER:
        return names
    return [str(number) for number in range(1, len(points) + 1)]


def _dotted(vary: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """``{svm: {C: [1, 10]}}`` means the same as ``{svm.C: [1, 10]}``."""
    for key, values in vary.items():
        if isinstance(values, Mapping) and values:
            yield from _dotted(values, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", values


def _check_axis(key: str, values: Any, earlier: Sequence[str]) -> None:
    setting = key.partition(".")[0]
    if setting not in MainStudy.model_fields:
        known = [name for name in MainStudy.model_fields if name not in _WITHOUT_EFFECT]
        raise InputError(
            f"vary: an experiment has no setting {key!r}. {suggestion(setting, known)}"
        )
    if setting == "models":
        raise InputError(
            f"vary: {key} cannot be varied. List each form of the model under a name of its own in "
            "models, and the report sets them side by side."
        )
    if setting in _WITHOUT_EFFECT:
        raise InputError(f"vary: {setting} changes no score by patient. Set it beside vary.")
    if not isinstance(values, list | tuple) or not values:
        raise InputError(f"vary.{key}: give a list of values, not {values!r}.")
    for other in earlier:
        if f"{other}.".startswith(f"{key}."):
            raise InputError(f"vary: {key} would undo {other}. Name it first, and only once.")
