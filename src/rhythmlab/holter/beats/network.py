"""The two ensembles of small networks in a beat model, each applied to every lead in turn."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray


@dataclass(frozen=True, eq=False)
class Network:
    """Dense layers with rectifiers between them. The outputs are log-odds.

    The first axis of each array runs over the members of an ensemble, whose outputs are averaged.
    """

    weights: tuple[FloatArray, ...]
    biases: tuple[FloatArray, ...]

    def __call__(self, measures: FloatArray) -> FloatArray:
        rows = measures.reshape(-1, measures.shape[-1])
        values = rows @ self.weights[0] + self.biases[0][:, None]
        for weights, biases in zip(self.weights[1:], self.biases[1:], strict=True):
            values = np.maximum(values, 0, out=values) @ weights + biases[:, None]
        return values.mean(axis=0).reshape(*measures.shape[:-1], values.shape[-1])


@dataclass(frozen=True, eq=False)
class BeatModel:
    """One network says whether a candidate is a beat, and the other gives a beat its label.

    Attributes
    ----------
    weighs_rhythm
        Whether S labels are doubted where the rhythm is steady or looks like AF, and kept through
        a long run, and whether a usual rhythm that is fast and narrow is kept from being V. It is
        off in a model of format 1, which keeps the labels that it always gave.
    """

    finding: Network
    labelling: Network
    trained_on: tuple[str, ...] = ()
    weighs_rhythm: bool = True


def mean_over_leads(values: FloatArray, readable: BoolArray) -> FloatArray:
    """Average log-odds over the readable leads. A noisy lead is unsure, so it counts for little."""
    if len(values) == 1:
        return values[0]
    shares = readable / np.maximum(readable.sum(axis=0), 1)
    return np.einsum("lb,lb...->b...", shares, values)
