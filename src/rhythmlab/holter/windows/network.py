"""A linear model beside one hidden layer."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray

Rows = NDArray[np.floating]

# Inputs are z-scores, cut off here so that nothing unheard of can outweigh the rest.
_MOST_DEVIATIONS = 4.0
# Finer than any weight is known, and it keeps the file small. The many hidden ones get one fewer.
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
