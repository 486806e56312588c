"""Boosted decision trees as plain arrays, which a model file can hold and a kernel can apply."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel

# In place of the measure that a node would split on.
LEAF = -1


@dataclass(frozen=True, eq=False)
class Trees:
    """The nodes of all trees. A row's output is the sum of the leaves that it reaches.

    Attributes
    ----------
    roots
        The first node of each tree.
    measure
        For each node, the column that it splits on, or `LEAF`.
    value
        A leaf's share of the output, or the threshold of a split.
    above
        The node to go to if the measure exceeds the threshold. Otherwise it is the next one.
    """

    roots: IntArray
    measure: IntArray
    value: FloatArray
    above: IntArray

    def __call__(self, measures: FloatArray) -> FloatArray:
        rows = np.ascontiguousarray(measures, dtype=np.float64)
        if rows.ndim != 2 or rows.shape[1] <= self.measure.max():
            raise ValueError(f"these trees cannot judge an array of shape {rows.shape}")
        return _sum_of_leaves(rows, self.roots, self.measure, self.value, self.above)

    def plain(self) -> dict[str, list[float]]:
        return {part.name: getattr(self, part.name).tolist() for part in fields(self)}

    @classmethod
    def from_plain(cls, content: Mapping[str, Any], measure_count: int) -> "Trees":
        """Undo `plain`. The kernel checks no index, so every path must be seen to end in a leaf."""
        roots, measure, above = (
            np.array(content[name], dtype=np.int64) for name in ("roots", "measure", "above")
        )
        value = np.array(content["value"], dtype=np.float64)
        count = value.size
        same_shape = measure.shape == above.shape == value.shape == (count,)
        if not same_shape or roots.ndim != 1 or not roots.size:
            raise ValueError("the trees have the wrong shape")
        if not np.isfinite(value).all() or ((measure < LEAF) | (measure >= measure_count)).any():
            raise ValueError("the trees hold an impossible number")
        splits = np.flatnonzero(measure != LEAF)
        leads_onward = (above[splits] > splits) & (above[splits] < count)
        if not leads_onward.all() or ((roots < 0) | (roots >= count)).any():
            raise ValueError("a branch of the trees leads to no leaf")
        return cls(roots, measure, value, above)


@kernel()
def _sum_of_leaves(
    rows: FloatArray, roots: IntArray, measure: IntArray, value: FloatArray, above: IntArray
) -> FloatArray:
    outputs = np.zeros(len(rows))
    for row in range(len(rows)):
        for root in roots:
            node = root
            while measure[node] != LEAF:
                node = above[node] if rows[row, measure[node]] > value[node] else node + 1
            outputs[row] += value[node]
    return outputs
