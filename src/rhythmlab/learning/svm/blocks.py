"""Arrays laid out for `lanes`: the last axis runs over rows and is padded to whole blocks."""

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.learning.svm.lanes import WIDTH, largest, load, magnitude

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
def zero_table(lines: int, rows: int) -> FloatArray:
    table = new_table(lines, rows)
    for line in range(lines):
        for at in range(table.shape[1]):
            table[line, at] = 0.0
    return table


@kernel()
def gather(table: FloatArray, rows: IntArray) -> FloatArray:
    """Return ``table[:, rows]``, padded with zeros."""
    picked = new_table(len(table), len(rows))
    for line in range(len(table)):
        for at in range(len(rows)):
            # Unsigned, so that numba does not test each index for counting from the end.
            picked[line, at] = table[line, np.uint64(rows[at])]
        for at in range(len(rows), picked.shape[1]):
            picked[line, at] = 0.0
    return picked


@kernel()
def nonzero(values: FloatArray) -> IntArray:
    """``np.flatnonzero`` of a padded array, with no branch on single values."""
    rows, count = np.empty(len(values), np.int64), 0
    for at in range(0, len(values), WIDTH):
        if largest(magnitude(load(values, at))) > 0:
            for lane in range(WIDTH):
                rows[np.uint64(count)] = at + lane
                count += values[np.uint64(at + lane)] != 0
    return rows[:count]


@kernel(forceinline=True)
def pick(values: FloatArray, rows: IntArray) -> FloatArray:
    """Return ``values[rows]``, padded with zeros."""
    return gather(values.reshape(1, len(values)), rows)[0]
