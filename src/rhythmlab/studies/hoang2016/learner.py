"""Selecting, fitting and scoring on a table of stretches, as both protocols do."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.learning.forward_selection import select_forward
from rhythmlab.learning.linear import fit_linear
from rhythmlab.learning.metrics import METRICS, score
from rhythmlab.learning.splits import fold_splits
from rhythmlab.studies.hoang2016.published import CANDIDATES, FIGURES

# These span orders of magnitude, so that a few noisy stretches would set their z-scores' scale.
SKEWED = frozenset(CANDIDATES) - {"AVNN", "pNN50"}
_FLOOR = 1e-12


@dataclass(frozen=True)
class Learner:
    cost: float
    log_scale: bool
    selection_folds: int
    seed: int
    balanced: bool = False

    def select(self, training: pd.DataFrame, groups: ArrayLike) -> list[str]:
        """Choose among `CANDIDATES`, by folds that keep each of `groups` together."""
        names = [name for name in CANDIDATES if training[name].notna().any()] or list(CANDIDATES)
        count = min(self.selection_folds, len(np.unique(np.asarray(groups))))
        folds = fold_splits(groups, count, 1, self.seed)
        x, labels = self._columns(training, names), training["label"].to_numpy()
        return [names[i] for i in select_forward(x, labels, folds, self.cost, self.balanced)]

    def decide(
        self, training: pd.DataFrame, test: pd.DataFrame, names: Sequence[str]
    ) -> FloatArray:
        """Fit on `training`, and return the decision values of `test`."""
        x, labels = self._columns(training, names), training["label"].to_numpy()
        return fit_linear(x, labels, self.cost, self.balanced).decision(self._columns(test, names))

    def _columns(self, table: pd.DataFrame, names: Sequence[str]) -> FloatArray:
        x = table[list(names)].to_numpy(dtype=np.float64, copy=True)
        logged = [i for i, name in enumerate(names) if self.log_scale and name in SKEWED]
        x[:, logged] = np.log(np.maximum(x[:, logged], _FLOOR))
        return x


def figures(labels: IntArray, decisions: FloatArray) -> dict[str, float]:
    """Return the paper's `FIGURES`, in its units, with Youden's index as SE + SP − 1."""
    found = dict(zip(METRICS, score(labels, decisions).tolist(), strict=True))
    positives = 2 * found["TP"] + found["FP"] + found["FN"]
    found |= {
        "AUC": found["AUC"] / 100,
        "PPV": found["PP"],
        "F-score": 200 * found["TP"] / positives if positives else np.nan,
        "Youden": (found["SE"] + found["SP"]) / 100 - 1,
    }
    return {name: found[name] for name in FIGURES}
