"""The jobs of the target `detector`, and the slice of the config that each one reads."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from rhythmlab.errors import InputError, checked
from rhythmlab.features.catalogue import Entry
from rhythmlab.schema.sources import EXTERNAL_FOLDERS, HANDHELD

if TYPE_CHECKING:
    from rhythmlab.config.settings import Settings

# Each shard loads all windows, so more of them would save little time.
_MOST_SHARDS = 5
_WINDOW_S = 8.0


class DetectorPlan:
    """Methods that take `wildcards` are a rule's input or params functions."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._study = settings, settings.detector
        self.folder = f"{settings.results.as_posix()}/detector"
        self.shards = min(settings.shards, self._study.splits, _MOST_SHARDS)
        self.exports = [f"{self.folder}/models/{name}.json" for name in self._study.export]
        self._has_handheld = bool(settings.external) and HANDHELD in settings.sources
        for key in ("databases", "held_out", "unseen"):
            settings.check_databases(f"detector.{key}", getattr(self._study, key))
        for combination in self._study.export:
            self._features_of(combination)

    def training(self, wildcards: Any) -> list[str]:
        with checked():
            return self._batches("databases", self._study.databases)

    def unseen(self, wildcards: Any) -> list[str]:
        with checked():
            for name in self._study.unseen:
                if name in self._study.databases:
                    raise InputError(
                        f"detector.unseen: {name} is trained on. Take it out of one of the lists."
                    )
            return self._batches("unseen", self._study.unseen)

    def handheld(self, wildcards: Any) -> list[str]:
        return [f"{self.folder}/work/handheld.parquet"] if self._has_handheld else []

    def trained_on(self) -> list[str]:
        names = self.named(self._study.databases)
        return [*names, EXTERNAL_FOLDERS[HANDHELD]] if self._has_handheld else names

    def augment_seed(self, wildcards: Any) -> int | None:
        return self._study.seed if self._study.augment and wildcards.use != "unseen" else None

    def splits(self) -> dict[str, Any]:
        among = [name for name in self._study.held_out if name in self._study.databases]
        held_out = among if len(self._study.databases) > 1 else []
        return self._study.plain("test_share", "seed") | {
            "count": self._study.splits,
            "held_out": held_out,
        }

    def exported_features(self, wildcards: Any) -> list[Entry]:
        """An exported model follows the main study's settings, since it stands for its sweep."""
        return [self._settings.catalogue[name] for name in self._features_of(wildcards.combination)]

    def exported_svm(self, wildcards: Any) -> dict[str, Any]:
        with checked():
            if self._settings.classifier or self._settings.svm.is_tuned:
                raise InputError(
                    "detector.export: a model holds one SVM. Remove `classifier`, and give svm.C "
                    "and svm.gamma one value each."
                )
        return self._settings.svm.plain()

    def _features_of(self, combination: str) -> list[str]:
        names = tuple(combination.split("+"))
        self._settings.check_features("detector.export", names)
        if len(set(names)) < len(names):
            raise InputError(f"detector.export: {combination} names a feature twice.")
        if (self._settings.window_s, self._settings.min_va_share) != (_WINDOW_S, 0.5):
            raise InputError(
                f"detector.export: a model decides on windows of {_WINDOW_S:g} s that are at least "
                "half VA. Leave window_s and min_va_share at their defaults."
            )
        if not self._settings.task.is_default:
            raise InputError("detector.export: a model detects VA. Leave task at its default.")
        if (self._settings.filter, self._settings.beat_detector) != ("cheng2017", "pan_tompkins"):
            raise InputError(
                "detector.export: a model filters and finds beats as the paper does. Leave filter "
                "and beat_detector at their defaults."
            )
        for name in names:
            self._settings.catalogue[name].check_window(_WINDOW_S)
            if self._settings.feature_params.get(name):
                raise InputError(
                    f"detector.export: a model computes {name} with its default parameters. "
                    f"Remove feature_params.{name}, or make those values the defaults."
                )
        return list(names)

    def _batches(self, use: str, databases: Sequence[str]) -> list[str]:
        self._settings.check_databases(f"detector.{use}", tuple(databases), annotated=True)
        for name in databases:
            source = self._settings.sources[name]
            if "all" in (source.channel, self._study.channel):
                raise InputError("detector.channel: it reads one lead. Give its number or name.")
        return [
            f"{self.folder}/work/{use}/{name}/{batch}"
            for name in databases
            for batch in range(self._settings.batches)
        ]

    def named(self, databases: Sequence[str]) -> list[str]:
        sources = self._settings.sources
        return [name + " (simulated)" * bool(sources[name].simulated) for name in databases]
