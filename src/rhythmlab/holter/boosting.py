"""Fitting boosted trees with LightGBM. Applying them needs only `Trees`."""

from collections.abc import Mapping
from typing import Any

import lightgbm
import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.trees import LEAF, Trees

# What makes a fit the same on every run, and every split a plain comparison.
_FIXED = {
    "objective": "binary",
    "deterministic": True,
    "force_col_wise": True,
    "num_threads": 1,
    "use_missing": False,
    "verbosity": -1,
}
# Far finer than any difference in log odds that matters, and it halves a model's file.
_LEAF_DECIMALS = 6
_THRESHOLD_DIGITS = 7


def fit_trees(
    measures: FloatArray,
    labels: BoolArray,
    weights: FloatArray | None,
    settings: Mapping[str, Any],
) -> Trees:
    """Return trees whose output is the log odds of the label. `settings` are LightGBM's."""
    if not np.isfinite(measures).all():
        raise ValueError("a measure is not finite, and the trees have no branch for that")
    table = lightgbm.Dataset(measures, label=labels, weight=weights)
    return trees_of(lightgbm.train({**settings, **_FIXED}, table))


def trees_of(booster: lightgbm.Booster) -> Trees:
    roots: list[int] = []
    measure: list[int] = []
    value: list[float] = []
    above: list[int] = []

    def add(node: Mapping[str, Any]) -> None:
        place = len(measure)
        above.append(0)
        if "leaf_value" in node:
            measure.append(LEAF)
            value.append(round(node["leaf_value"], _LEAF_DECIMALS))
            return
        measure.append(node["split_feature"])
        value.append(float(f"{node['threshold']:.{_THRESHOLD_DIGITS}g}"))
        add(node["left_child"])
        above[place] = len(measure)
        add(node["right_child"])

    for tree in booster.dump_model()["tree_info"]:
        roots.append(len(measure))
        add(tree["tree_structure"])
    return Trees(np.array(roots), np.array(measure), np.array(value), np.array(above))
