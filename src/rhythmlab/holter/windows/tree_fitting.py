"""Fitting one set of the detector's trees."""

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.boosting import fit_trees
from rhythmlab.holter.trees import Trees
from rhythmlab.holter.windows.forest import as_trees_see
from rhythmlab.holter.windows.network import Rows

# Most windows are plain sinus rhythm of little weight, and a draw of this many stands for them all.
_DRAWN = 25_000
# With a few dozen patients who have VA, the danger is to learn the patients. So the trees are
# small, their bins are coarse, their leaves are shrunk, and each sees a tenth of the measures.
_SETTINGS = {
    "num_iterations": 200,
    "learning_rate": 0.08,
    "num_leaves": 16,
    "min_data_in_leaf": 50,
    "lambda_l2": 20,
    "feature_fraction": 0.1,
    "max_bin": 31,
    "bin_construct_sample_cnt": 4000,
}


def fit_to_a_draw(
    measures: Rows, labels: BoolArray, weights: FloatArray, rng: np.random.Generator
) -> Trees:
    """Draw windows by their weight. One that is sure to be drawn keeps the rest of its weight."""
    chances = np.minimum(_DRAWN * weights / weights.sum(), 1)
    drawn = rng.random(len(weights)) < chances
    rest = weights[drawn] / chances[drawn]
    settings = _SETTINGS | {"seed": int(rng.integers(2**31))}
    return fit_trees(as_trees_see(measures[drawn]), labels[drawn], rest / rest.mean(), settings)
