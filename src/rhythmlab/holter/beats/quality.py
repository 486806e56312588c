"""The times in which no lead shows its beats."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.holter.beats.blocks import (
    BLOCK_S,
    CLIPPING,
    FAST,
    FLAT,
    GAP,
    MARGIN_S,
    OUTSIDE,
    RATE_HZ,
    SOUND,
    WIDTH,
    Block,
)
from rhythmlab.holter.beats.candidates import Candidates
from rhythmlab.holter.beats.findings import DOUBTFUL, TOO_FAST, LabelArray, Unreadable

_NOISE, _FLUTTER = OUTSIDE + 1, OUTSIDE + 2
_REASONS = {
    GAP: "gap",
    FLAT: "flat",
    CLIPPING: "clipping",
    FAST: TOO_FAST,
    _NOISE: "noise",
    _FLUTTER: "flutter",
}
# With no beat for this long, a quiet lead is a pause and a restless one is noise.
_BEATLESS_S = 2.4
# As a share of a usual beat's steepness. Lone P waves stay under it.
_RESTLESS = 0.2
# So much on each side of a mark belongs to its beat.
_BEAT_REACH = RATE_HZ // 5
# Between doubtful marks this close there is room for one sure beat at most.
_DOUBTS_APART_S = 1.5


def unreadable_spans(
    block: Block, candidates: Candidates, time_s: FloatArray, labels: LabelArray, flutter: BoolArray
) -> tuple[Unreadable, ...]:
    """Judge a block, given its beats and those just beside it."""
    # The fault of the first lead, wherever the last has one too.
    faults = np.where(block.faults[-1] == SOUND, np.uint8(SOUND), block.faults[0])
    marks = np.rint((time_s - block.start_s + MARGIN_S) * RATE_HZ).astype(np.int64)
    for wave in np.flatnonzero(flutter).tolist():
        start = marks[max(wave - 1, 0)] + 1
        # The marks after the block are not yet known as waves, so reach on towards the next.
        stop = min(marks[wave + 1] if wave + 1 < len(marks) else 0, marks[wave] + RATE_HZ // 2)
        faults[max(start, 0) : max(stop - 1, marks[wave] + 1)] = _FLUTTER
    for start, stop in _noisy_spans(block, candidates, marks, labels):
        faults[start:stop][faults[start:stop] == SOUND] = _NOISE
    faults = faults[MARGIN_S * RATE_HZ : (MARGIN_S + BLOCK_S) * RATE_HZ]
    if not faults.any():
        return ()
    edges = [0, *(np.flatnonzero(np.diff(faults)) + 1).tolist(), len(faults)]
    return tuple(
        Unreadable(block.start_s + start / RATE_HZ, block.start_s + stop / RATE_HZ, reason)
        for start, stop in pairwise(edges)
        if (reason := _REASONS.get(int(faults[start])))
    )


def _noisy_spans(
    block: Block, candidates: Candidates, marks: IntArray, labels: LabelArray
) -> Iterator[tuple[int, int]]:
    """Yield the samples between doubtful marks, and those of a restless time with no mark."""
    for earlier, later in pairwise(marks[labels == DOUBTFUL].tolist()):
        if later - earlier < _DOUBTS_APART_S * RATE_HZ:
            yield max(earlier, 0), max(later + 1, 0)
    for earlier, later in pairwise([-_BEAT_REACH, *marks.tolist(), WIDTH + _BEAT_REACH]):
        if later - earlier <= _BEATLESS_S * RATE_HZ:
            continue
        start, stop = max(earlier + _BEAT_REACH, 0), max(later - _BEAT_REACH, 0)
        leads = zip(candidates.activity[:, start:stop], block.faults[:, start:stop], strict=True)
        sound = [activity[faults == SOUND] for activity, faults in leads]
        usual = [np.median(values[::10]) for values in sound if len(values) > RATE_HZ]
        if usual and min(usual) > _RESTLESS:
            yield start, stop
