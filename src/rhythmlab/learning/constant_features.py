"""Letting a sweep go on where a classifier cannot be fitted to a constant feature."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.learning.splits import TRAIN, Roles
from rhythmlab.learning.validation import CustomLearner, Fit, Fitter, Splits


@dataclass(frozen=True, eq=False)
class PassingOverConstants:
    """Gives no fit where the `learner` fails and a feature is constant in a class's training rows.

    Naive Bayes and discriminant analysis divide by a feature's variance within the classes. Any
    other failure is passed on.
    """

    learner: CustomLearner

    def identity(self) -> Any:
        return self.learner.identity()

    def fitter(self, x: FloatArray, splits: Splits) -> Fitter:
        strict = self.learner.fitter(x, splits)

        def fit(roles: Roles) -> Fit | None:
            training = roles.take(splits.units) == TRAIN
            classes = [x[training & (splits.labels == label)] for label in (0, 1)]
            if all(not len(rows) or np.ptp(rows, axis=0).all() for rows in classes):
                return strict(roles)
            try:
                with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
                    return strict(roles)
            except InputError:
                return None

        return fit
