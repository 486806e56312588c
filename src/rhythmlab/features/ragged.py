"""Statistics of rows that hold different numbers of values, padded on the right with NaN."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import FloatArray


@dataclass(frozen=True)
class Summary:
    """One number per row. The deviation divides by n − 1, and is 0 with under two values."""

    mean: FloatArray
    deviation: FloatArray
    minimum: FloatArray
    maximum: FloatArray
    median: FloatArray


def summarise(rows: FloatArray, if_empty: float) -> Summary:
    """Summarise each row. An empty one counts as holding the single value `if_empty`."""
    ordered = np.sort(rows, axis=1)
    ordered[np.isnan(ordered[:, 0]), 0] = if_empty
    count = np.isfinite(ordered).sum(axis=1)
    row = np.arange(len(ordered))
    # A cumulative sum adds from the left, so the padding cannot change the rounding.
    mean = ordered.cumsum(axis=1)[row, count - 1] / count
    squares = ((ordered - mean[:, None]) ** 2).cumsum(axis=1)[row, count - 1]
    return Summary(
        mean,
        deviation=np.sqrt(squares / np.maximum(count - 1, 1)),
        minimum=ordered[:, 0],
        maximum=ordered[row, count - 1],
        median=(ordered[row, (count - 1) // 2] + ordered[row, count // 2]) / 2,
    )
