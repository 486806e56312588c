"""Checking ``feature_params`` against the features' own signatures."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from rhythmlab.errors import InputError
from rhythmlab.experiment.entries import Experiment
from rhythmlab.features.parameters import checked_params

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings


# The setting `template` gives these to every feature that takes them.
_SUPPLIED = ("template_reading", "template_peak", "template_adaptive", "template_start_s")


def extracted_features(settings: Settings) -> list[str]:
    return list(dict.fromkeys([*settings.features, *settings.also_extract]))


def feature_params(settings: Settings) -> dict[str, dict[str, Any]]:
    """Return the parameters that are set for the features in use."""
    settings.check_features("feature_params", tuple(settings.feature_params))
    params = {
        name: checked_params(
            settings.catalogue[name], settings.feature_params.get(name, {}), _SUPPLIED
        )
        for name in extracted_features(settings)
    }
    return {name: values for name, values in params.items() if values}


def check_params_are_used(main: Settings, experiments: Iterable[Experiment]) -> None:
    """Refuse parameters of a feature that nothing which they apply to computes."""
    used_anywhere: set[str] = set()
    for experiment in experiments:
        each = [variant.settings for variant in experiment.variants]
        used = {name for settings in each for name in extracted_features(settings)}
        used_anywhere |= used
        for settings in each:
            for name, values in settings.feature_params.items():
                if name not in used and values != main.feature_params.get(name):
                    raise _unused(f"experiments.{experiment.name}: feature_params", name)
    for name in main.feature_params:
        if name not in used_anywhere:
            raise _unused("feature_params", name)


def _unused(place: str, name: str) -> InputError:
    return InputError(f"{place}: {name} is not computed. Add it to features, or take it out here.")
