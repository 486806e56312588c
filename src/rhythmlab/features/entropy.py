"""Sample entropy."""

import math

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.features.flat import samples
from rhythmlab.features.registry import feature
from rhythmlab.features.windows import Windows


@feature("SpEn", source="Li et al. 2009")
def sample_entropy(windows: Windows) -> FloatArray:
    """−ln of the chance that two stretches alike for 2 samples stay alike for a third.

    Alike means within 0.2 standard deviations at every sample. A count of 0 is taken as 1, and a
    flat window gives 0.
    """
    return np.array([_entropy(x) for x in samples(windows)])


def _entropy(x: FloatArray) -> float:
    order = np.argsort(x[:-2])
    of_two, of_three = _count_alike(x[order], x[1:][order], x[2:][order], 0.2 * x.std())
    return math.log(max(of_two, 1) / max(of_three, 1))


@kernel()
def _count_alike(
    first: FloatArray, second: FloatArray, third: FloatArray, tolerance: float
) -> tuple[int, int]:
    """Count the pairs of stretches that are alike for two samples, and for three.

    The stretches are sorted by their first sample, so those alike in it are neighbours. The loop
    over the neighbours has no branch and starts at index 0, which lets it vectorise.
    """
    of_two = of_three = stop = 0
    for i in range(len(first)):
        while stop < len(first) and first[stop] - first[i] <= tolerance:
            stop += 1
        seconds, thirds = second[i + 1 : stop], third[i + 1 : stop]
        for j in range(len(seconds)):
            alike = abs(seconds[j] - second[i]) <= tolerance
            of_two += alike
            of_three += alike & (abs(thirds[j] - third[i]) <= tolerance)
    return of_two, of_three
