"""Arrays laid out for `lanes`: the last axis runs over rows and is padded to whole blocks."""

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.learning.svm.lanes import WIDTH

_CACHE_LINE_BYTES = 64


@kernel()
def whole_blocks(rows: int) -> int:
    return (rows + WIDTH - 1) // WIDTH * WIDTH


@kernel()
def new_table(lines: int, rows: int) -> FloatArray:
    """Allocate `lines` × `rows`, padded and unset, so that no load straddles two cache lines."""
    size = lines * whole_blocks(rows)
    memory = np.empty(size + _CACHE_LINE_BYTES // 8)
    skip = -np.int64(memory.ctypes.data) % _CACHE_LINE_BYTES // 8
    return memory[skip : skip + size].reshape(lines, whole_blocks(rows))


@kernel()
def gather(table: FloatArray, rows: IntArray) -> FloatArray:
    """Return ``table[:, rows]``, padded with zeros."""
    picked = new_table(len(table), len(rows))
    for line in range(len(table)):
        for at in range(len(rows)):
            picked[line, at] = table[line, np.uint64(rows[at])]
        for at in range(len(rows), picked.shape[1]):
            picked[line, at] = 0.0
    return picked
