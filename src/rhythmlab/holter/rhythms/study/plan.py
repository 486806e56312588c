"""The inputs of the jobs of the target `rhythms`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rhythmlab.errors import InputError, checked
from rhythmlab.schema.sources import HANDHELD
from rhythmlab.workflow.stages import Stages

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings


def check_names(settings: Settings, *, annotated: bool = False) -> None:
    study = settings.rhythms
    for key in ("interval_databases", "signal_databases", "unseen"):
        settings.check_databases(f"rhythms.{key}", getattr(study, key), annotated=annotated)
    beats = tuple(study.beats_from.values())
    settings.check_databases("rhythms.beats_from", beats, annotated=annotated)


def interval_records(stages: Stages, settings: Settings) -> list[str]:
    """The sources are checked only here, so that other targets can run whatever they lack."""
    with checked():
        check_names(settings, annotated=True)
        for name in settings.rhythms.signal_databases:
            if not settings.sources[name].signal:
                raise InputError(
                    f"rhythms.signal_databases: {name} has no signal. Name it under "
                    "interval_databases or unseen."
                )
    return stages.all_records(settings.rhythms.interval_databases)


def beat_records(stages: Stages, settings: Settings, databases: list[str]) -> list[str]:
    """The folder that holds each database's annotated beats."""
    return stages.all_records(settings.rhythms.beats_from.get(name, name) for name in databases)


def folded(stages: Stages, settings: Settings) -> list[str]:
    """The databases that the weights are trained on."""
    with_handheld = settings.rhythms.handheld and HANDHELD in stages.external
    return [*settings.rhythms.signal_databases, *([HANDHELD] if with_handheld else [])]


def tested(stages: Stages, settings: Settings) -> list[str]:
    handheld = [HANDHELD] if HANDHELD in stages.external else []
    return [*settings.rhythms.unseen, *settings.rhythms.signal_databases, *handheld]
