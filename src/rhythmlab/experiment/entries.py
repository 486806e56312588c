"""From the entries under ``experiments`` to the whole settings of each variant."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rhythmlab.errors import InputError, prefixed
from rhythmlab.experiment.grid import Point, folder_names, grid_of, label_of
from rhythmlab.experiment.overrides import overridden, with_value
from rhythmlab.experiment.settings import MainStudy
from rhythmlab.schema.validation import validated
from rhythmlab.store.code import PACKAGE

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings

VARIANTS = "variants"
"""The folder, inside an experiment's own, of all its variants but the first."""


@dataclass(frozen=True)
class Variant:
    """One sweep with its settings. `place` names it in an error, and `folder` is in the results."""

    folder: str
    place: str
    point: Point
    settings: Settings


@dataclass(frozen=True)
class Experiment:
    """Without ``vary`` there is one variant. The first always has the experiment's own folder."""

    name: str
    variants: list[Variant]

    @property
    def settings(self) -> Settings:
        return self.variants[0].settings

    @property
    def is_varied(self) -> bool:
        return bool(self.variants[0].point)


def main_study(name: str, settings: Settings) -> Experiment:
    """Make an experiment of the settings at the top level."""
    settings = settings.model_copy(update={"features": _with_plugins(settings.features, settings)})
    return Experiment(name, [Variant(name, "", {}, settings)])


def experiment_of(name: str, settings: Settings) -> Experiment:
    entry, place = dict(settings.experiments[name] or {}), f"experiments.{name}"
    with prefixed(place):
        points = grid_of(entry.pop("vary", None) or {})
        for key in entry:
            if key in type(settings).model_fields and key not in MainStudy.model_fields:
                raise InputError(f"{key} holds for all experiments. Move it to the top level.")
    stated = overridden(settings.plain(*MainStudy.model_fields) | {"title": None}, entry)
    if {"task.positive", "task.labeller"} & points[0].keys() and "task" not in entry:
        stated["task"].pop("name")  # The main study's name for its task would not fit these.
    folders = [name, *(f"{name}/{VARIANTS}/{each}" for each in folder_names(points)[1:])]
    variants = []
    for folder, point in zip(folders, points, strict=True):
        values, own = stated, entry
        for key, value in point.items():
            values, own = (with_value(each, key.split("."), value) for each in (values, own))
        where = f"{place}, with {label_of(point)}" if point else place
        with prefixed(where):
            variants.append(Variant(folder, where, point, _resolved(settings, values, own)))
    return Experiment(name, variants)


def plugin_features(settings: Settings) -> list[str]:
    return [n for n, e in settings.catalogue.items() if not e.path.is_relative_to(PACKAGE)]


def _with_plugins(features: Collection[str], settings: Settings) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*features, *plugin_features(settings)]))


def _resolved(main: Settings, values: Mapping[str, Any], own: Mapping[str, Any]) -> Settings:
    """Validate `values`, and fit what they inherit to what the entry says itself, in `own`."""
    study = validated(MainStudy, values)
    fitted = dict(study)
    if "features" not in own:
        fitted["features"] = _with_plugins(study.features, main)
    if "sizes" not in own:
        most = max(len(fitted["features"]), 1)
        fitted["sizes"] = tuple(dict.fromkeys(min(size, most) for size in study.sizes))
    starts_s = {
        record: start_s
        for record, start_s in study.template.start_s.items()
        if record.partition("/")[0] in study.databases or record not in main.template.start_s
    }
    fitted["template"] = study.template.model_copy(update={"start_s": starts_s})
    return main.model_copy(update=fitted)
