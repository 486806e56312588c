"""Any scikit-learn classifier in place of the SVM, on the same z-scores and splits."""

import warnings
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from sklearn.preprocessing import StandardScaler
from threadpoolctl import ThreadpoolController

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.learning.estimators import checked_name, prepared, scores_of, seeded, torch_held
from rhythmlab.learning.splits import TEST, TRAIN, Roles
from rhythmlab.learning.validation import Fit, Fitter, Splits
from rhythmlab.plugins import explained

# The second try is for classifiers that need many rows, such as one with 500 neighbours.
_TRIAL_ROWS = (60, 3000)
# What an error names, when it arises in no file of the user's.
_KEY = "classifier"


@dataclass(frozen=True, eq=False)
class Classifier:
    """An estimator that is copied for each fit, seeded, and held to one thread.

    Attributes
    ----------
    loaded
        Gives the estimator for the length of one fit.
    description
        Stands for the estimator in a cache, so it must cover its code and settings.
    """

    loaded: Callable[[], AbstractContextManager[Any]]
    seed: int
    description: Any = None

    def identity(self) -> Any:
        if self.description is None:
            raise ValueError("A classifier with no description cannot be cached.")
        return [self.description, self.seed]

    def fitter(self, x: FloatArray, splits: Splits) -> Fitter:
        # Made at the first fit, when the estimator's libraries are loaded.
        thread_pools = cache(ThreadpoolController)

        def fit(roles: Roles) -> Fit | None:
            role = roles.take(splits.units)
            training, tested = role == TRAIN, np.flatnonzero(role == TEST)
            labels = splits.labels[training]
            if not 0 < labels.sum() < len(labels):
                return None
            if not len(tested):
                return Fit(tested, np.empty(0))
            scaler = StandardScaler()
            z_training, z_tested = scaler.fit_transform(x[training]), scaler.transform(x[tested])
            with self.loaded() as estimator:
                what = f"{checked_name(estimator, _KEY)} on {x.shape[1]} feature(s)"
                with (
                    explained(what, Path(_KEY)),
                    thread_pools().limit(limits=1),
                    seeded(self.seed),
                    torch_held(self.seed, threads=1),
                ):
                    model = prepared(estimator, self.seed, threads=1)
                    model.fit(z_training, labels)
                    return Fit(tested, scores_of(model, z_tested, _KEY))

        return fit

    def check(self, sizes: Iterable[int]) -> None:
        """Refuse a classifier that cannot be fitted to made-up rows with these many features."""
        for size in sizes:
            for rows in _TRIAL_ROWS:
                labels = np.arange(rows) % 2
                x = np.random.default_rng(0).normal(size=(rows, size)) + labels[:, None]
                splits = Splits(labels, np.arange(rows) % 3, np.array([[TRAIN, TRAIN, TEST]]))
                try:
                    with warnings.catch_warnings(action="ignore"):
                        self.fitter(x, splits)(splits.roles[0])
                    break
                except InputError:
                    if rows == _TRIAL_ROWS[-1]:
                        raise
