"""SoNFIN, the self-constructing neural fuzzy inference network, as a scikit-learn classifier."""

from dataclasses import dataclass
from numbers import Integral
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.learning.fuzzy_rules import (
    Premises,
    blend,
    conclusions,
    error_and_gradients,
    fit_consequents,
)

MAX_RULES = 1000
_NARROWEST = 0.01  # Of the initial width. The gradients divide by a width's cube.
_ROWS_AT_ONCE = 2048


@dataclass(frozen=True, eq=False)
class _Network:
    premises: Premises
    consequents: FloatArray
    loss: float
    centre_gradient: FloatArray
    width_gradient: FloatArray


class SonfinClassifier(ClassifierMixin, BaseEstimator):
    """Juang and Lin's network (1998), in the form that Liu, Cheng and Lin (2013) use.

    There is an output per class, trained towards 1 for the class and −1 for the others. Training
    starts with no rules. In each epoch the rows are taken in order, and one that no rule covers
    becomes the centre of a new rule; RLS fits the consequents; and the premises take a step down
    the gradient of the squared error. Inputs should be on a common scale, such as [−1, 1].

    Parameters
    ----------
    coverage
        H: a row is covered if some rule fires on it with at least this strength.
    width
        σ of a new rule, in every input.
    learning_rate
        The step for centres and widths. It is halved whenever a step would raise the loss.
    epochs
        The most epochs. With 0 the premises stay as they are created.
    tolerance
        Training stops once an epoch changes the loss by less than this, per row.
    ridge
        The penalty on squared consequents. RLS starts from the covariance I / ridge.

    Attributes
    ----------
    premises_, consequents_
        The rules: see `rhythmlab.learning.fuzzy_rules`.
    loss_curve_
        Half of the squared error and the penalty, per row: at the start and after each step taken.
    """

    def __init__(
        self,
        coverage: float = 0.1,
        width: float = 0.6,
        learning_rate: float = 0.05,
        epochs: int = 1000,
        tolerance: float = 1e-7,
        ridge: float = 0.01,
    ) -> None:
        self.coverage = coverage
        self.width = width
        self.learning_rate = learning_rate
        self.epochs = epochs
        self.tolerance = tolerance
        self.ridge = ridge

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        self._check_parameters()
        x, y = validate_data(self, X, y, dtype=np.float64, order="C")
        check_classification_targets(y)
        self.classes_, codes = np.unique(y, return_inverse=True)
        if len(self.classes_) < 2:
            raise InputError("SoNFIN was given one class. It needs rows of at least two.")
        targets = 2 * np.eye(len(self.classes_))[codes] - 1

        network = self._solve(self._cover(self._new_rules(x[:1]), x), x, targets)
        self.loss_curve_, rate = [network.loss], self.learning_rate
        for _ in range(self.epochs):
            widths = network.premises.widths - rate * network.width_gradient
            moved = Premises(
                network.premises.centres - rate * network.centre_gradient,
                np.maximum(widths, _NARROWEST * self.width),
            )
            candidate = self._solve(self._cover(moved, x), x, targets)
            gain = network.loss - candidate.loss
            if gain > 0:
                network = candidate
                self.loss_curve_.append(network.loss)
            else:
                rate /= 2
            if abs(gain) <= self.tolerance:
                break
        self.premises_, self.consequents_ = network.premises, network.consequents
        return self

    def outputs(self, X: ArrayLike) -> FloatArray:
        """Return the network's outputs, rows × classes."""
        check_is_fitted(self)
        x = validate_data(self, X, dtype=np.float64, reset=False)
        return np.vstack(
            [
                blend(self.premises_.shares(part), conclusions(self.consequents_, part))
                for part in np.split(x, np.arange(_ROWS_AT_ONCE, len(x), _ROWS_AT_ONCE))
            ]
        )

    def decision_function(self, X: ArrayLike) -> FloatArray:
        """Return the outputs, or for two classes the second less the first."""
        outputs = self.outputs(X)
        return outputs[:, 1] - outputs[:, 0] if len(self.classes_) == 2 else outputs

    def predict(self, X: ArrayLike) -> NDArray[np.generic]:
        winners = self.outputs(X).argmax(axis=1)
        return self.classes_[winners]

    def _new_rules(self, centres: FloatArray) -> Premises:
        return Premises(centres.copy(), np.full(centres.shape, float(self.width)))

    def _cover(self, premises: Premises, x: FloatArray) -> Premises:
        """Add a rule at each row in turn that neither the old nor the new rules cover."""
        reach = -np.log(self.coverage)
        uncovered = np.flatnonzero(premises.distances(x).min(axis=1) > reach)
        founders: list[int] = []
        while len(uncovered):
            if len(premises.centres) + len(founders) == MAX_RULES:
                raise InputError(
                    f"SoNFIN would need over {MAX_RULES} rules. Scale the inputs to [-1, 1], "
                    "raise the width or lower the coverage."
                )
            founders.append(uncovered[0])
            rule, rest = self._new_rules(x[uncovered[:1]]), uncovered[1:]
            uncovered = rest[rule.distances(x[rest])[:, 0] > reach]
        new = self._new_rules(x[founders])
        return Premises(
            np.vstack([premises.centres, new.centres]), np.vstack([premises.widths, new.widths])
        )

    def _solve(self, premises: Premises, x: FloatArray, targets: FloatArray) -> _Network:
        consequents = fit_consequents(premises.shares(x), x, targets, float(self.ridge))
        error, *gradients = error_and_gradients(premises, consequents, x, targets)
        loss = (error + self.ridge * float((consequents**2).sum()) / 2) / len(x)
        return _Network(premises, consequents, loss, *gradients)

    def _check_parameters(self) -> None:
        limits = {
            "coverage": (0 < self.coverage < 1, "between 0 and 1"),
            "width": (0 < self.width < np.inf, "positive"),
            "learning_rate": (0 < self.learning_rate < np.inf, "positive"),
            "epochs": (isinstance(self.epochs, Integral) and self.epochs >= 0, "a count"),
            "tolerance": (self.tolerance >= 0, "0 or more"),
            "ridge": (0 < self.ridge < np.inf, "positive"),
        }
        for name, (holds, wanted) in limits.items():
            if not holds:
                raise InputError(f"SoNFIN's {name} is {getattr(self, name)!r}. Make it {wanted}.")
