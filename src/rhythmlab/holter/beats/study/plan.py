"""The inputs of the jobs of the target `beats`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rhythmlab.errors import checked
from rhythmlab.workflow.stages import Stages

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings


def training_records(stages: Stages, settings: Settings) -> list[str]:
    """Annotations are checked only here, so that other targets can run without them."""
    with checked():
        for key in ("databases", "unseen"):
            settings.check_databases(f"beats.{key}", getattr(settings.beats, key), annotated=True)
    return stages.all_records(settings.beats.databases)


def models_to_test(settings: Settings, folder: str, database: str) -> list[str]:
    """A database that is trained on is tested half by half, each with the other half's model."""
    if database in settings.beats.unseen:
        return [f"{folder}/model.json"]
    return [f"{folder}/work/without_{half}.json" for half in ("first", "second")]
