"""Training a model on one split, and scoring that split's test windows."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.learning.estimator_spec import build_estimator, loaded_estimator
from rhythmlab.learning.estimators import (
    checked_name,
    prepared,
    require_scores,
    scores_of,
    seeded,
    torch_held,
)
from rhythmlab.plugins import explained


@dataclass(frozen=True)
class Model:
    """An estimator as the config names it.

    Attributes
    ----------
    setting
        Its place in the config, for errors.
    files
        The file of each name in `spec` that is a user's.
    uses_torch
        Then PyTorch is loaded first, so that it is seeded before any of the user's code runs.
    """

    setting: str
    spec: Mapping[str, Any]
    files: Mapping[str, str]
    seed: int
    threads: int
    uses_torch: bool = False

    def decisions(
        self, samples: NDArray[Any], labels: IntArray, training: BoolArray, tested: BoolArray
    ) -> FloatArray:
        """Return a score per row: NaN off the tested rows, and on all if training lacks a class.

        The estimator gets copies of the rows, and no label of a tested one.
        """
        values = np.full(len(labels), np.nan)
        if len(np.unique(labels[training])) < 2 or not tested.any():
            return values
        if self.uses_torch:
            with suppress(ImportError):  # The user's own import then fails, with its line.
                import_module("torch")
        with (
            torch_held(self.seed, self.threads),
            loaded_estimator(self.spec, self.files, self.setting) as estimator,
            explained(_usable_name(estimator, self.setting), Path(self.setting)),
            threadpool_limits(self.threads),
            seeded(self.seed),
            torch_held(self.seed, self.threads),  # Again, as loading may have brought it in.
        ):
            model = prepared(estimator, self.seed, self.threads)
            model.fit(samples[training], labels[training])
            values[tested] = scores_of(model, samples[tested], self.setting)
        return values


def check_buildable(spec: Mapping[str, Any], setting: str) -> None:
    _usable_name(build_estimator(spec, {}, setting), setting)


def _usable_name(estimator: Any, setting: str) -> str:
    """Refuse an estimator that gives no scores before it is trained, which may take hours."""
    name = checked_name(estimator, setting)
    require_scores(estimator, setting)
    return name
