"""The settings that all studies share: places, plug-ins, databases and the cutting into jobs."""

import os
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, ValidationInfo, field_validator

from rhythmlab.errors import InputError, suggestion
from rhythmlab.features.catalogue import Entry, catalogue
from rhythmlab.records.challenge_folders import HANDHELD_LABELS, handheld_reference
from rhythmlab.records.database import require_annotator
from rhythmlab.schema.section import Name, Section, Several
from rhythmlab.schema.sources import (
    EXTERNAL_FOLDERS,
    HANDHELD,
    Source,
    with_built_in,
)

PHYSIONET = "https://physionet.org/files/"
_MOST_CORES = 128
DEFAULT_CACHE = ".rhythmlab-cache"


def _usable_in_rules(path: Path) -> Path:
    if set("{}") & set(str(path)):
        raise ValueError("Snakemake cannot write to a path with braces in it.")
    return path.expanduser()


Folder = Annotated[Path, BeforeValidator(str), AfterValidator(_usable_in_rules)]


class Execution(Section):
    config_version: Annotated[Literal[1], BeforeValidator(int)] = 1
    """The version of this file's format."""
    mirror: str | None = None
    """A folder or URL laid out like PhysioNet's files. Else RHYTHMLAB_MIRROR, else PhysioNet."""
    excerpts: Folder | None = None
    """A folder whose nsrdb, fantasia and challenge-2015 stand in for those databases."""
    external: Folder | None = None
    """A folder whose challenge-2015 and challenge-2017 test the trained models. The second is
    trained on too: see docs/install.md."""
    results: Folder = Path("results")
    """Where outputs go."""
    cache: Folder | None = None
    """The content cache, which runs can share. Else RHYTHMLAB_CACHE, else .rhythmlab-cache."""
    recompute: Several[str] = ()
    """Stages to compute afresh whatever the cache holds, or all."""
    shards: Annotated[int, Field(ge=0, le=2000)] = 0
    """The most jobs that a sweep is cut into. 0 follows --cores. Results do not depend on it."""
    batches: Annotated[int, Field(ge=0, le=500)] = 0
    """Jobs per database in each stage that works on records, likewise."""
    plugins: Several[Path] = ()
    """Python files that define further features, filters, beat detectors or classifiers."""
    sources: dict[Name, Source] = Field(default_factory=dict)
    """Further databases, and changes to the built-in ones: see docs/cohorts.md."""

    custom: dict[str, Any] = Field(default_factory=dict)
    """Settings for rules of your own. rhythmlab does not read them."""

    @field_validator("sources", mode="before")
    @classmethod
    def _add_built_in(cls, given: Any, info: ValidationInfo) -> Any:
        if not isinstance(given, dict) or not all(isinstance(s, dict) for s in given.values()):
            raise ValueError("give a mapping of settings for each database.")
        return with_built_in(given, info.data.get("excerpts"), info.data.get("external"))

    @field_validator("excerpts", "external")
    @classmethod
    def _exists(cls, folder: Path | None) -> Path | None:
        if folder is not None and not folder.is_dir():
            raise ValueError(f"{folder} is not a folder.")
        return folder

    @field_validator("external")
    @classmethod
    def _holds_a_challenge(cls, folder: Path | None) -> Path | None:
        if folder is not None:
            if not any((folder / inner).is_dir() for inner in EXTERNAL_FOLDERS.values()):
                raise ValueError(f"{folder} holds neither challenge-2015 nor challenge-2017.")
            handheld = folder / EXTERNAL_FOLDERS[HANDHELD]
            if handheld.is_dir() and not handheld_reference(handheld).is_file():
                raise ValueError(f"{handheld} lacks the Challenge's {HANDHELD_LABELS}.")
        return folder

    @property
    def mirror_in_use(self) -> str:
        return self.mirror or os.environ.get("RHYTHMLAB_MIRROR") or PHYSIONET

    @property
    def cache_in_use(self) -> Path:
        return self.cache or Path(os.environ.get("RHYTHMLAB_CACHE") or DEFAULT_CACHE).expanduser()

    @cached_property
    def catalogue(self) -> dict[str, Entry]:
        """The built-in features and those of the plug-ins."""
        return catalogue(plugin.expanduser() for plugin in self.plugins)

    def functions(self, kind: str) -> dict[str, Entry]:
        """The same for the decorator `kind`."""
        plugins = (plugin.expanduser() for plugin in self.plugins)
        return self.catalogue if kind == "feature" else catalogue(plugins, kind)

    def cut_for(self, cores: int, *, cluster: bool = False) -> Self:
        """Choose the numbers of jobs that are left at 0."""
        cores = min(cores, _MOST_CORES)
        # Each job pays for its imports, and a few jobs per core even out their lengths.
        shards = self.shards or max(cores, 32 if cluster else min(4 * cores, 32))
        batches = self.batches or max(2, (cores + 1) // 2)
        return self.model_copy(update={"shards": shards, "batches": batches})

    def check_function(self, key: str, kind: str, name: str) -> None:
        if name not in (known := self.functions(kind)):
            raise InputError(
                f"{key}: {name!r} is neither built in nor in a file under plugins. "
                f"{suggestion(name, known)}"
            )

    def check_databases(self, key: str, names: tuple[str, ...], *, annotated: bool = False) -> None:
        for name in names:
            if name not in self.sources:
                raise InputError(
                    f"{key}: no database {name!r} is built in or defined under sources. "
                    f"{suggestion(name, self.sources)}"
                )
            if annotated and self.sources[name].labels is None:
                require_annotator(name, self.sources[name].annotator, key)

    def check_features(self, key: str, names: tuple[str, ...]) -> None:
        for name in names:
            if name not in self.catalogue:
                raise InputError(f"{key}: no feature {name!r}. {suggestion(name, self.catalogue)}")
