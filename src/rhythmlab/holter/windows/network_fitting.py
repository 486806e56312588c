"""Fitting one of the detector's networks.

With a few dozen patients who have VA, the danger is to learn the patients. Hence the dropped
inputs, the soft targets and the linear half, none of which scikit-learn's perceptron offers.
"""

import numpy as np
from scipy.special import expit

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.windows.network import Network, Rows, standardised

# Small and briefly trained: about one pass over the windows.
_HIDDEN, _BATCH, _STEPS = 64, 256, 500
# Each of these keeps the weights small and spread over many measures.
_DROPOUT, _WEIGHT_DECAY, _RIDGE = 0.4, 0.05, 0.1
# Adam's means of the gradient and of its square, with short memories to suit so few steps.
_LEARNING_RATE, _GRADIENT_KEPT, _SQUARE_KEPT = 5e-3, 0.9, 0.99
# The biases have far to go, and alone among the weights they cannot overfit.
_BIAS_HASTE = 10
# Annotations lag and miss, so no label is taken as certain.
_NON_VA_TARGET, _VA_TARGET = 0.005, 0.965
# Keeps the z-score of a measure that never varies finite.
_LEAST_SPREAD = 1e-4


def scaling_of(x: Rows) -> tuple[FloatArray, FloatArray]:
    """Return each measure's mean and spread, in five digits to keep the model's file small."""

    def short(values: Rows) -> FloatArray:
        return np.array([float(f"{value:.5g}") for value in values])

    return short(x.mean(axis=0, dtype=np.float64)), short(x.std(axis=0) + _LEAST_SPREAD)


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
    # All weights are views of one array, so that a step of Adam is a few operations.
    shapes = [(inputs, _HIDDEN), (_HIDDEN,), (_HIDDEN,), (inputs,), (1,), (1,)]
    ends = np.cumsum([np.prod(shape) for shape in shapes])
    values, mean_gradient, mean_square = np.zeros((3, ends[-1]), dtype=single)
    haste = np.where(np.arange(len(values)) < len(values) - 2, 1, _BIAS_HASTE).astype(single)
    hidden, hidden_bias, output, linear, bias, linear_bias = (
        part.reshape(shape) for part, shape in zip(np.split(values, ends[:-1]), shapes, strict=True)
    )
    hidden[:] = rng.standard_normal(hidden.shape) / np.sqrt(inputs)
    targets = np.where(labels, _VA_TARGET, _NON_VA_TARGET).astype(single)
    # Each step takes its mask from one pool, since drawing a fresh one costs more than the step.
    masks = ((rng.random((16 * _BATCH, inputs)) > _DROPOUT) / (1 - _DROPOUT)).astype(single)
    batches = rng.choice(len(x), (_STEPS, _BATCH), p=weights / weights.sum())
    for step, rows in enumerate(batches, 1):
        z = standardised(x[rows].astype(single, copy=False), mean, scale)
        kept = z * masks[rng.integers(len(masks) - _BATCH) :][:_BATCH]
        units = np.maximum(kept @ hidden + hidden_bias, 0)
        error = (expit(units @ output + bias) - targets[rows]) / _BATCH
        linear_error = (expit(z @ linear + linear_bias) - targets[rows]) / _BATCH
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
        mean_gradient += (1 - _GRADIENT_KEPT) * (gradient - mean_gradient)
        mean_square += (1 - _SQUARE_KEPT) * (gradient * gradient - mean_square)
        spread = np.sqrt(mean_square / (1 - _SQUARE_KEPT**step)) + 1e-8
        # The pace falls to nothing over the second half of the steps.
        pace = _LEARNING_RATE * min(1, 2 * (1 - step / _STEPS))
        values -= pace * haste * (mean_gradient / spread + _WEIGHT_DECAY * values)
    return Network(
        *scaling,
        linear.astype(np.float64) / 2,
        hidden.astype(np.float64),
        hidden_bias.astype(np.float64),
        output.astype(np.float64) / 2,
        (bias + linear_bias).item() / 2,
    )
