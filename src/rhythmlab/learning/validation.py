"""Training and testing an SVM on each of a set of splits."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.learning.metrics import METRICS, score
from rhythmlab.learning.splits import TEST, TRAIN, Roles
from rhythmlab.learning.svm.model import fit
from rhythmlab.learning.svm.settings import SvmSettings


@dataclass(frozen=True, eq=False)
class Splits:
    """Each row's label (0 or 1) and unit, and each unit's role in each split."""

    labels: IntArray
    units: IntArray
    roles: Roles

    def __len__(self) -> int:
        return len(self.roles)

    def rows(self, split: int, role: int) -> IntArray:
        return np.flatnonzero(self.roles[split][self.units] == role)


def evaluate(columns: ArrayLike, splits: Splits, settings: SvmSettings) -> FloatArray:
    """Return the `METRICS` of each split's test rows."""
    scores = np.full((len(splits), len(METRICS)), np.nan)
    for split, rows, decisions in _decisions(columns, splits, settings):
        scores[split] = score(splits.labels[rows], decisions)
    return scores


def held_out(columns: ArrayLike, splits: Splits, settings: SvmSettings) -> FloatArray:
    """Return each split's decision values on its test rows, and NaN on the other rows."""
    values = np.full((len(splits), len(splits.labels)), np.nan)
    for split, rows, decisions in _decisions(columns, splits, settings):
        values[split, rows] = decisions
    return values


def _decisions(
    columns: ArrayLike, splits: Splits, settings: SvmSettings
) -> Iterator[tuple[int, IntArray, FloatArray]]:
    x = np.asarray(columns, dtype=np.float64)
    for split in range(len(splits)):
        train, test = splits.rows(split, TRAIN), splits.rows(split, TEST)
        if 0 < splits.labels[train].sum() < len(train):
            yield split, test, fit(x[train], splits.labels[train], settings).decision(x[test])
