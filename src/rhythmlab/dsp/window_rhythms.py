"""What a labeller is told about each window."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.records.rhythm_names import standard_name
from rhythmlab.records.roles import standard_names


@dataclass(frozen=True, eq=False)
class WindowRhythms:
    """What a labeller is given beside the windows: the annotated rhythms of each.

    Attributes
    ----------
    names
        The rhythms of the record.
    samples
        How many samples each rhythm fills: a row per window, and a column for each of `names`.
    noise_share
        The share of each window that is marked as noise or as unreadable.
    invalid_share
        The share of each window whose samples are missing, and have been bridged.
    labels
        What the task's lists of rhythms make of each window: 1, 0 or NaN.
    """

    names: tuple[str, ...]
    samples: IntArray
    noise_share: FloatArray
    invalid_share: FloatArray
    labels: FloatArray

    def share(self, *rhythms: str) -> FloatArray:
        """Return the share of each window that these rhythms fill together, in any spelling."""
        wanted = standard_names(rhythms)
        columns = [standard_name(name) in wanted for name in self.names]
        return self.samples[:, columns].sum(axis=1) / self.samples.sum(axis=1)

    @property
    def longest(self) -> NDArray[np.str_]:
        """The rhythm that fills most of each window, under its standard name, such as ``VF``."""
        names = sorted(standard_names(self.names))
        return np.array(names)[np.argmax([self.share(name) for name in names], axis=0)]
