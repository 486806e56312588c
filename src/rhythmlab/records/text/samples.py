"""Turning a column's rows into samples and gaps."""

from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow.compute as pc

from rhythmlab.arrays import FloatArray
from rhythmlab.records.stream import MIN_RATE_HZ, warn_once
from rhythmlab.records.text.blocks import Block, read_blocks
from rhythmlab.records.text.table import Column, SampleTable
from rhythmlab.records.timing.placing import Pieces


def blocks_of(
    table: SampleTable, column: Column, warnings: list[str], also: Iterable[int] = ()
) -> Iterator[Block]:
    """Yield a channel's rows, with their times and the columns `also` wanted."""
    wanted = [column.index, *also, *([table.time.index] if table.time else [])]
    if column.rows:
        wanted.append(column.rows[0])
    elif not table.time:  # A second column tells an empty cell from an empty row.
        wanted += table.layout.value_columns[:2]
    has_started = False
    for block in read_blocks(table.layout, wanted, warnings):
        if column.rows:
            index, label = column.rows
            chosen = pc.equal(pc.utf8_lower(block.cells[index]), label)
            block = block.where(chosen.to_numpy(zero_copy_only=False))
        elif table.time and len(table.layout.names) > 2:
            # A row with no value here may be another signal's. If not, the times show the gap.
            filled = ~block.blank([column.index])
            is_leading = ~(np.logical_or.accumulate(filled) | has_started)
            has_started |= bool(filled.any())
            block = block.where(filled | (is_leading & ~block.blank()))
        elif table.time:
            block = block.where(~block.blank())
        if len(block.lines):
            yield block


def untimed(blocks: Iterable[Block], column: int, warnings: list[str]) -> Pieces:
    """A lone blank line is spacing; a run of them is missing samples."""
    pending, is_first = 0, True
    for block in blocks:
        filled = np.flatnonzero(~block.blank())
        if not len(filled):
            pending += len(block.lines)
            continue
        values = block.numbers(column)
        if pending + filled[0] > 1:
            yield float(pending + filled[0])
        lone = filled[:-1][np.diff(filled) == 2] + 1
        samples = np.delete(values[filled[0] : filled[-1] + 1], lone - filled[0])
        if is_first and _starts_with_a_count(samples):
            warn_once(
                warnings,
                f"{block.layout.path}: line {block.lines[filled[0]]} holds {samples[0]:.0f}, far "
                "outside the rest. It is taken for a count or a rate, and not read as a sample.",
            )
            samples = samples[1:]
        yield samples
        pending, is_first = len(values) - 1 - filled[-1], False


def _starts_with_a_count(samples: FloatArray) -> bool:
    first, rest = samples[0], samples[1:][np.isfinite(samples[1:])]
    if len(rest) < 100 or not first >= MIN_RATE_HZ or first % 1 or not np.ptp(rest):
        return False
    is_far = abs(first - np.median(rest)) > 10 * np.ptp(rest)
    return bool(is_far or (first == len(samples) - 1 and first > rest.max()))
