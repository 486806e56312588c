"""A linear model beside one hidden layer, and its training.

With a few dozen patients who have VA, the danger is to learn the patients. Hence the dropped
inputs, the soft targets and the linear half, none of which scikit-learn's perceptron offers.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from rhythmlab.arrays import BoolArray, FloatArray

Rows = NDArray[np.floating]

# Inputs are z-scores, cut off here so that nothing unheard of can outweigh the rest.
_MOST_DEVIATIONS = 4.0
_HIDDEN, _BATCH, _STEPS = 64, 256, 500
_DROPOUT = 0.4
_LEARNING_RATE, _WEIGHT_DECAY, _RIDGE = 5e-3, 0.05, 0.1
# Annotations lag and miss, so no label is taken as certain.
_TARGETS = (0.005, 0.965)
_DECIMALS = 4


@dataclass(frozen=True, eq=False)
class Network:
    """f(z) = bias + z·linear + max(z·hidden + hidden_bias, 0)·output, on clipped z-scores z."""

    mean: FloatArray
    scale: FloatArray
    linear: FloatArray
    hidden: FloatArray
    hidden_bias: FloatArray
    output: FloatArray
    bias: float

    def decision(self, x: Rows) -> FloatArray:
        """Return f, roughly the log odds of VA, for each row."""
        z = standardised(x, self.mean, self.scale)
        units = np.maximum(z @ self.hidden + self.hidden_bias, 0)
        return self.bias + z @ self.linear + units @ self.output


def standardised(x: Rows, mean: Rows, scale: Rows) -> Rows:
    return np.clip((x - mean) / scale, -_MOST_DEVIATIONS, _MOST_DEVIATIONS)


def fit_network(
    x: Rows,
    labels: BoolArray,
    weights: FloatArray,
    scaling: tuple[FloatArray, FloatArray],
    rng: np.random.Generator,
) -> Network:
    """Train both halves by Adam, each on its own loss, drawing rows in proportion to `weights`."""
    single = np.float32
    inputs = x.shape[1]
    mean, scale = (part.astype(single) for part in scaling)
    shapes = [(inputs, _HIDDEN), (_HIDDEN,), (_HIDDEN,), (inputs,), (2,)]
    ends = np.cumsum([np.prod(shape) for shape in shapes])
    values, first, second = np.zeros((3, ends[-1]), dtype=single)
    hidden, hidden_bias, output, linear, biases = (
        part.reshape(shape) for part, shape in zip(np.split(values, ends[:-1]), shapes, strict=True)
    )
    hidden[:] = rng.standard_normal(hidden.shape) / np.sqrt(inputs)
    targets = np.where(labels, _TARGETS[1], _TARGETS[0]).astype(single)
    # Each step takes its mask from one pool, since drawing a fresh one costs more than the step.
    masks = ((rng.random((16 * _BATCH, inputs)) > _DROPOUT) / (1 - _DROPOUT)).astype(single)
    batches = rng.choice(len(x), (_STEPS, _BATCH), p=weights / weights.sum())
    for step, rows in enumerate(batches, 1):
        z = standardised(x[rows].astype(single, copy=False), mean, scale)
        kept = z * masks[rng.integers(len(masks) - _BATCH) :][:_BATCH]
        units = np.maximum(kept @ hidden + hidden_bias, 0)
        error = (expit(units @ output + biases[0]) - targets[rows]) / _BATCH
        linear_error = (expit(z @ linear + biases[1]) - targets[rows]) / _BATCH
        back = (units > 0) * output * error[:, None]
        gradient = np.concatenate(
            [
                (kept.T @ back).ravel(),
                back.sum(axis=0),
                error @ units,
                linear_error @ z + _RIDGE * linear,
                [error.sum(), linear_error.sum()],
            ]
        )
        first += 0.1 * (gradient - first)
        second += 0.01 * (gradient * gradient - second)
        pace = _LEARNING_RATE * min(1, 2 * (1 - step / _STEPS))
        change = first / (np.sqrt(second / (1 - 0.99**step)) + 1e-8) + _WEIGHT_DECAY * values
        # The biases have far to go, and alone among the weights they cannot overfit.
        change[-2:] *= 10
        values -= pace * change
    return Network(
        *scaling,
        linear.astype(np.float64) / 2,
        hidden.astype(np.float64),
        hidden_bias.astype(np.float64),
        output.astype(np.float64) / 2,
        float(biases.mean()),
    )


def average(members: Sequence[Network]) -> Network:
    """Join networks that share their scaling into one that gives their mean, in short numbers."""
    return Network(
        members[0].mean,
        members[0].scale,
        np.mean([member.linear for member in members], axis=0).round(_DECIMALS),
        np.hstack([member.hidden for member in members]).round(_DECIMALS - 1),
        np.hstack([member.hidden_bias for member in members]).round(_DECIMALS),
        np.hstack([member.output / len(members) for member in members]).round(_DECIMALS),
        round(sum(member.bias for member in members) / len(members), _DECIMALS),
    )
