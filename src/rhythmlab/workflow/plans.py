"""What a study asks of the shared stages."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from rhythmlab.errors import InputError
from rhythmlab.features.catalogue import Entry
from rhythmlab.schema.task import Task

MOST_COMBINATIONS = 200_000

_LABELLING = {"min_va_share", "task"}
_MEASURING = {"features", "feature_settings", "record_settings", "feature_params"}
_CUTTING = {"windows_s", "hop_s"}
# What each kind of batch, and the windows that features get, do not depend on. A field that is not
# named here keeps plans apart.
_IGNORED = {
    "signals": {*_LABELLING, *_MEASURING, *_CUTTING, "beat_detector"},
    "beats": {*_LABELLING, *_MEASURING, *_CUTTING},
    "windows": {*_LABELLING, *_MEASURING, "beat_detector"},
    "columns": _LABELLING,
    "labels": {*_MEASURING, "beat_detector", "filter", "filter_settings"},
}


@dataclass(frozen=True)
class RecordPlan:
    """From databases to ``windows.parquet``: a row per labelled window, a column per feature.

    Attributes
    ----------
    channel
        A 0-based number, a name, or ``all``.
    filter, beat_detector
        Their names. The filter gets those of `filter_settings` that it takes.
    feature_settings
        Passed to the features that have a keyword-only parameter of the same name.
    record_settings
        Further feature settings, for ``database/record``.
    feature_params
        By feature, the values of its own keyword parameters.
    """

    databases: Sequence[str]
    features: Sequence[str]
    windows_s: Sequence[float]
    channel: int | str = 0
    min_va_share: float = 0.5
    filter: str = "cheng2017"
    beat_detector: str = "pan_tompkins"
    filter_settings: Mapping[str, Any] = field(default_factory=dict)
    feature_settings: Mapping[str, Any] = field(default_factory=dict)
    record_settings: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    feature_params: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    batches: int = 1
    task: Task = field(default_factory=Task)
    hop_s: float | None = None

    @property
    def labellers(self) -> list[str]:
        return [self.task.labeller] if self.task.labeller else []

    @property
    def overlap(self) -> float:
        """The most windows that one sample lies in."""
        return max(1.0, max(self.windows_s) / self.hop_s) if self.hop_s else 1.0

    @property
    def swaps_beats(self) -> bool:
        return self.beat_detector != RecordPlan.beat_detector

    def recipe(self, kind: str) -> str:
        """Describe all that a `kind` of batch depends on, apart from its database."""
        names = [
            each.name for each in fields(self) if each.name not in {*_IGNORED[kind], "databases"}
        ]
        # As text, since 1, 1.0 and True are equal in Python, and a feature can tell them apart.
        return repr([getattr(self, name) for name in names])


@dataclass(frozen=True)
class ModelFit:
    """One split of one model, and the file that has its scores of the test windows."""

    model: str
    protocol: str
    split: int
    file: str


@dataclass(frozen=True)
class SweepPlan:
    """From a table of windows and a table of splits to ``scores.parquet``.

    Attributes
    ----------
    table, segments
        The windows' features, and the same windows' patients.
    sizes
        For each protocol in `splits` that is swept, the sizes of its combinations.
    learner
        The settings for `learner_of`.
    plugged_in
        The classifier's parts that come from users' files.
    model_fits
        Their scores follow those of the combinations.
    """

    table: str
    segments: str
    splits: str
    features: Sequence[str]
    sizes: Mapping[str, Sequence[int]]
    learner: Mapping[str, Any]
    most_shards: int
    plugged_in: Sequence[Entry] = ()
    minutes_per_shard: int = 15
    model_fits: Sequence[ModelFit] = ()

    def __post_init__(self) -> None:
        if self.combinations > MOST_COMBINATIONS:
            raise InputError(
                f"sizes: {len(self.features)} features make {self.combinations:,} combinations, "
                f"and the limit is {MOST_COMBINATIONS:,}. Choose fewer features or smaller sizes."
            )

    @property
    def combinations(self) -> int:
        sizes = {size for listed in self.sizes.values() for size in listed}
        return sum(math.comb(len(self.features), size) for size in sizes)

    @property
    def model_files(self) -> list[str]:
        return [fit.file for fit in self.model_fits]

    @property
    def models_of_files(self) -> list[tuple[str, str]]:
        """The model and the protocol of each of `model_files`."""
        return [(fit.model, fit.protocol) for fit in self.model_fits]

    @property
    def shards(self) -> int:
        return max(1, min(self.most_shards, self.combinations))
