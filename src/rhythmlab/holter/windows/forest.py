"""The detector's boosted trees: what they are shown, and how several sets become one."""

from collections.abc import Sequence

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.trees import LEAF, Trees
from rhythmlab.holter.windows.network import Rows

# In a first window every change from the baseline is zero but for rounding, whose sign a split at
# zero would otherwise read. No measure means anything beyond this many decimals.
_MEASURE_DECIMALS = 4
# A thousand leaves that are rounded so add up to an error of about 0.0001 in the log odds.
_LEAF_DECIMALS = 5


def as_trees_see(measures: Rows) -> FloatArray:
    """Round measures alike, whether they come from a live detector or from a stored table."""
    return measures.astype(np.float32).astype(np.float64).round(_MEASURE_DECIMALS)


def mean_of_trees(members: Sequence[Trees]) -> Trees:
    """Join sets of trees into one that gives the mean of their outputs."""
    roots, above, first_node = [], [], 0
    for member in members:
        roots.append(member.roots + first_node)
        above.append(np.where(member.measure == LEAF, 0, member.above + first_node))
        first_node += len(member.value)
    measure = np.concatenate([member.measure for member in members])
    value = np.concatenate([member.value for member in members])
    value = np.where(measure == LEAF, (value / len(members)).round(_LEAF_DECIMALS), value)
    return Trees(np.concatenate(roots), measure, value, np.concatenate(above))
