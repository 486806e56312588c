"""The combinations that an exhaustive sweep tries, and the table of its results."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.metrics import COUNTS, METRICS

if TYPE_CHECKING:
    import pandas as pd

Combination = tuple[str, ...]


def combinations(names: Sequence[str], sizes: Iterable[int]) -> list[Combination]:
    """List the subsets of each size, smallest first, each in the order of `names`."""
    return [each for size in sorted(set(sizes)) for each in itertools.combinations(names, size)]


def count_combinations(features: int, sizes: Iterable[int]) -> int:
    """Count what `combinations` would list, without listing it."""
    return sum(math.comb(features, size) for size in set(sizes))


def scores_frame(results: Mapping[Combination, FloatArray], protocol: str) -> "pd.DataFrame":
    """Turn what `evaluate` gave for each combination into a table with a row per fit.

    The columns are ``protocol``, ``split`` (from 0), ``features`` (names joined by ``+``) and the
    `METRICS`. Counts are integers, missing where a split could not be trained.
    """
    # Imported here so that a job that only fits does not pay for it.
    import pandas as pd

    values = np.concatenate([np.empty((0, len(METRICS))), *results.values()])
    lengths = [len(scores) for scores in results.values()]
    frame = pd.DataFrame(values, columns=list(METRICS))
    # Plain integers where possible, because NumPy code chokes on the nullable kind.
    whole = "Int64" if frame["TP"].isna().any() else "int64"
    frame = frame.astype(dict.fromkeys(COUNTS, whole))
    names = np.array(["+".join(combination) for combination in results], dtype=object)
    frame.insert(0, "features", pd.array(names.repeat(lengths), dtype="str"))
    frame.insert(0, "split", np.concatenate([np.arange(length) for length in [0, *lengths]]))
    frame.insert(0, "protocol", protocol)
    return frame
