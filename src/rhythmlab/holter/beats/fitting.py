"""Fitting an ensemble of small networks."""

import math
import warnings
from dataclasses import dataclass

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.examples import Examples
from rhythmlab.holter.beats.network import Network

# Decimals of a weight: far finer than training fixes it, and they keep the file small.
_DIGITS = 4
_BATCH, _LEARNING_RATE = 512, 0.004
# A small set of examples gets more passes, so that Adam has time to converge.
_LEAST_STEPS, _MOST_EPOCHS = 600, 100
# Each member takes time, which is not worth spending on a few minutes of signal.
_EXAMPLES_PER_MEMBER = 15_000
# The weights are noted this often in each pass, and averaged over the last third of the notes.
_NOTES_PER_EPOCH = 4
# Keeps a measure that never varies from a division by zero.
_LEAST_SCALE = 1e-3


@dataclass(frozen=True)
class Design:
    """The sizes of the hidden layers, the penalty on squared weights, and the most members."""

    classes: int
    hidden: tuple[int, ...]
    epochs: int
    penalty: float
    members: int


def fit_network(examples: Examples, design: Design, seed: int) -> Network:
    """Fit members that differ in their start and in the order of the examples."""
    mean = examples.measures.mean(axis=0, dtype=np.float64).astype(np.float32)
    scale = examples.measures.std(axis=0) + _LEAST_SCALE
    scaled = Examples((examples.measures - mean) / scale, examples.targets)
    count = min(math.ceil(len(examples.targets) / _EXAMPLES_PER_MEMBER), design.members)
    members = [_fit_member(scaled, design, np.random.default_rng([seed, k])) for k in range(count)]
    arrays = [np.stack(same) for same in zip(*members, strict=True)]
    layers = len(design.hidden) + 1
    weights, biases = arrays[:layers], arrays[layers:]
    # The first layer takes over the scaling.
    weights[0] = weights[0] / scale[:, None]
    biases[0] = biases[0] - mean @ weights[0]
    # Adding zero turns -0.0 into 0.0.
    return Network(
        tuple(layer.round(_DIGITS) + 0.0 for layer in weights),
        tuple(layer.round(_DIGITS) + 0.0 for layer in biases),
    )


def _fit_member(examples: Examples, design: Design, rng: np.random.Generator) -> list[FloatArray]:
    """Fit by Adam. Return the mean weights and biases of the later steps, which vary less."""
    learner = MLPClassifier(
        design.hidden,
        alpha=design.penalty,
        batch_size=_BATCH,
        learning_rate_init=_LEARNING_RATE,
        shuffle=False,
        random_state=int(rng.integers(2**31)),
    )
    count = len(examples.targets)
    epochs = max(design.epochs, min(math.ceil(_LEAST_STEPS * _BATCH / count), _MOST_EPOCHS))
    notes: list[list[FloatArray]] = []
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Got `batch_size`")
        warnings.simplefilter("ignore", ConvergenceWarning)
        for _ in range(epochs):
            for rows in np.array_split(rng.permutation(count), _NOTES_PER_EPOCH):
                measures, targets = examples.measures[rows], examples.targets[rows]
                learner.partial_fit(measures, targets, classes=range(design.classes))
                notes.append([a.astype(float) for a in learner.coefs_ + learner.intercepts_])
    return [np.mean(same, axis=0) for same in zip(*notes[len(notes) * 2 // 3 :], strict=True)]
