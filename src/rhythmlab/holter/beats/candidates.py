"""The deflections of a block that might be beats, and what each lead shows of them."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.blocks import BLOCK_S, MARGIN_S, RATE_HZ, WIDTH, Block
from rhythmlab.holter.beats.measures.deflection import DEFLECTION, measure_deflections
from rhythmlab.holter.beats.measures.layout import as_rows
from rhythmlab.holter.beats.peaks import are_readable, level_of, peaks_of, steepness_of
from rhythmlab.holter.beats.shapes import TINY

# Two leads see the steepest part of one complex up to 72 ms apart. In samples at RATE_HZ.
_SAME_DEFLECTION = 18
# Their median outlasts half a minute of asystole or of artefact.
_REMEMBERED_BLOCKS = 5
# Candidates just beside the block are kept, because they compete with those at its edges.
_BESIDE = 100
_FIRST, _STOP = MARGIN_S * RATE_HZ - _BESIDE, (MARGIN_S + BLOCK_S) * RATE_HZ + _BESIDE


@dataclass(frozen=True)
class Candidates:
    """Deflections in time order. Each array has a row per lead.

    Attributes
    ----------
    samples
        Where in the block the deflection is centred, to a fraction of a sample.
    peaked
        Whether the lead has a peak there. If not, `samples` holds the other lead's.
    readable
        Whether the lead is free of faults there.
    measures
        A row for each deflection, in the order of `CANDIDATE_MEASURES`.
    activity
        For every sample of the block, the steepness as a share of a usual beat's.
    """

    samples: FloatArray
    peaked: BoolArray
    readable: BoolArray
    measures: FloatArray
    activity: FloatArray


class CandidateFinder:
    """Remembers the height of recent beats, so that a pause does not magnify what is left."""

    def __init__(self, leads: int) -> None:
        self._levels = [deque[float](maxlen=_REMEMBERED_BLOCKS) for _ in range(leads)]

    def find(self, block: Block) -> Candidates:
        steepness = [steepness_of(wave) for wave in block.waves]
        levels = [level_of(*lead) for lead in zip(steepness, block.faults, strict=True)]
        peaks = [peaks_of(*lead) for lead in zip(steepness, block.faults, levels, strict=True)]
        leads = len(levels)
        samples, peaked = _paired(peaks[0], peaks[-1])
        samples, peaked = samples[:leads], peaked[:leads]
        records = np.empty(samples.shape, DEFLECTION)
        found = Candidates(
            samples,
            peaked,
            np.empty(samples.shape, np.bool_),
            as_rows(records),
            np.empty((leads, WIDTH)),
        )
        for lead, (level, recent) in enumerate(zip(levels, self._levels, strict=True)):
            if level:
                recent.append(level)
            usual = sorted(recent)[len(recent) // 2] if recent else TINY
            np.divide(steepness[lead], usual, out=found.activity[lead])
            found.readable[lead] = are_readable(block.faults[lead], samples[lead]) & (level > 0)
            measure_deflections(
                block.waves[lead],
                steepness[lead],
                level,
                usual,
                peaks[lead],
                samples[lead],
                records[lead],
            )
        return found


@kernel()
def _paired(first: FloatArray, second: FloatArray) -> tuple[FloatArray, BoolArray]:
    """Merge the peaks of two leads, and keep those in or just beside the block."""
    samples = np.empty((2, len(first) + len(second)))
    peaked = np.empty(samples.shape, np.bool_)
    i = j = count = 0
    while i < len(first) or j < len(second):
        one = first[i] if i < len(first) else np.inf
        other = second[j] if j < len(second) else np.inf
        earlier = min(one, other)
        in_first, in_second = one - earlier <= _SAME_DEFLECTION, other - earlier <= _SAME_DEFLECTION
        samples[0, count] = one if in_first else other
        samples[1, count] = other if in_second else one
        peaked[0, count], peaked[1, count] = in_first, in_second
        if in_first:
            i += 1
        if in_second:
            j += 1
        if _FIRST <= earlier < _STOP:
            count += 1
    return samples[:, :count], peaked[:, :count]
