"""The names that an experiment cannot have, since it is a target and a folder in the results."""

from __future__ import annotations

from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from rhythmlab.errors import InputError

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings

# What rhythmlab itself writes into the results, and into their logs.
_FOLDERS = (
    "cheng2017", "li2014", "liu2013", "hoang2016", "detector", "beats", "prediction", "demo",
    "experiments", "records", "logs", "kept", "compare", "receipts", "simulate",
    "set-aside", "rhythms",
)  # fmt: skip
_LONGEST = 100


def check_folders(settings: Settings) -> None:
    # Some file systems do not tell letter cases apart.
    taken = dict.fromkeys(_FOLDERS, "a target or folder of rhythmlab's")
    given = [source.folder for source in settings.sources.values()]
    given += [settings.cache_in_use, Path(settings.mirror_in_use), *settings.plugins]
    for name in settings.experiments:
        if name.lower() in taken:
            raise _refusal(name, f"{taken[name.lower()]} has this name")
        if len(name) > _LONGEST:
            raise _refusal(name, f"a name has at most {_LONGEST} characters")
        taken[name.lower()] = "apart from letter case, another experiment"
        folder = (settings.results / name).resolve()
        for path in filter(None, given):
            if path.expanduser().resolve().is_relative_to(folder):
                raise _refusal(name, f"it would write into {folder}, which holds {path}")


def check_targets(settings: Settings, rules: Collection[str]) -> None:
    for name in settings.experiments:
        if name in rules:
            raise _refusal(name, "a target or rule has this name")


def _refusal(name: str, cause: str) -> InputError:
    return InputError(f"experiments.{name}: {cause}. Give the experiment another name.")
