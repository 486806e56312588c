"""Refusing a model whose inputs, or whose plug-ins, are no longer what it was trained on."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from rhythmlab.errors import InputError
from rhythmlab.holter.windows import probe
from rhythmlab.holter.windows.plugin_source import source_digest
from rhythmlab.store.code import PACKAGE

if TYPE_CHECKING:
    from rhythmlab.holter.windows.model import Model

# One edit can change every measure, and a message should still be a line or two.
_MOST_NAMED = 3


def probed_names(model: Model) -> tuple[str, ...]:
    names = list(model.features)
    if model.beat_train_cap is not None:
        names.append(probe.BEAT_TRAIN)
    names += [probe.READABILITY, probe.SCORING]
    if model.trees is not None:
        names.append(probe.BLENDING)
    return tuple(names)


def probe_of(model: Model) -> dict[str, float]:
    inputs = probe.probe_inputs(model.features, model.combination(), model.strict)
    everything = inputs | probe.probe_scoring(model.kind) | probe.probe_blending()
    return {name: everything[name] for name in probed_names(model)}


def plugin_sources(model: Model) -> dict[str, str]:
    plugged = (entry for entry in model.entries if not entry.path.is_relative_to(PACKAGE))
    return {entry.name: source_digest(entry.path, entry.function) for entry in plugged}


def require_unchanged(
    model: Model, path: Path, stored: Mapping[str, float], sources: Mapping[str, str]
) -> None:
    """Compare today's probe and plug-ins with the `stored` probe and `sources` of the file."""
    edited = [name for name, now in plugin_sources(model).items() if sources.get(name, now) != now]
    scales = dict(zip(model.features, model.classifier.scale.tolist(), strict=True))
    known = replace(
        model,
        features=tuple(name for name in model.features if name in stored),
        entries=tuple(entry for entry in model.entries if entry.name in stored),
    )
    if names := edited or probe.changed(stored, probe_of(known), scales):
        files = {entry.name: f" (in {entry.path})" for entry in model.entries}
        listed = ", ".join(name + files.get(name, "") for name in names[:_MOST_NAMED])
        if len(names) > _MOST_NAMED:
            listed += f" and {len(names) - _MOST_NAMED} more"
        raise InputError(
            f"{path}: its scores would be wrong, because this has changed since it was trained: "
            f"{listed}. Undo the edit, or train or export the model again."
        )
