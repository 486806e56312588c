"""Which experiments are set beside the paper, and how their settings depart from it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from rhythmlab.experiment.description import study_config
from rhythmlab.experiment.entries import Experiment
from rhythmlab.experiment.settings import MainStudy

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings

MAIN, DEMO = "cheng2017", "demo/cheng2017"
# The task is the paper's wherever these are asked for, though it may have another name.
_BESIDE_THE_PAPER = ("title", "task", "demo", "also_extract", "nested", "inner_folds", "models")


def asks_the_papers_question(experiment: Experiment) -> bool:
    """A named experiment must also ask it of the paper's databases, and not be about variants."""
    settings = experiment.settings
    if not settings.task.is_default:
        return False
    if experiment.name in (MAIN, DEMO):
        return True
    return not experiment.is_varied and set(settings.databases) == set(MainStudy().databases)


def changed_settings(settings: Settings) -> list[str]:
    config, defaults = study_config(settings), MainStudy().plain()
    return [k for k in defaults if k not in _BESIDE_THE_PAPER and config[k] != defaults[k]]
