"""Choosing the candidates that are beats."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.blocks import BLOCK_S, Block
from rhythmlab.holter.beats.candidates import Candidates
from rhythmlab.holter.beats.network import Network, mean_over_leads
from rhythmlab.holter.beats.order import median

# The samples that are kept of each beat: from 320 ms before its mark to 480 ms after it.
BEFORE, AFTER = 80, 120
# The ventricles of a person cannot beat again sooner.
REFRACTORY_S = 0.2
# No more candidates than this lie within that time of another.
_RIVALS = 8
# Log-odds. Less is asked of a candidate that fills a hole in the rhythm, and more of one that
# splits a usual interval in two.
_LEAST, _LEAST_IN_HOLE, _LEAST_BETWEEN = -1.0, -2.5, 1.5
_SURE = 2.0  # Nearly nine in ten.
# In usual intervals. A hole is nearer to two than to one, and a longer one is a pause or a gap.
_SHORTEST_HOLE, _LONGEST_HOLE = 1.5, 4.0
# Nearer to the edge of a hole, a faint candidate is more likely a T wave or a blocked P wave.
_HOLE_MARGIN = 0.6
# Two intervals are the halves of a usual one if their sum is within this share of it.
_SPLIT = 0.2
# Fewer marks have no usual interval.
_LEAST_MARKS = 4
# A beat just before the block may have been timed just after it by the block before.
_OVERLAP_S = 0.1


@dataclass(frozen=True)
class Marks:
    """Beats that have no label yet. All but `time_s` have a row per lead.

    Attributes
    ----------
    lags_s
        How much later than the mark the beat is centred in that lead.
    odds
        The log-odds that the mark is a beat, from that lead alone.
    """

    time_s: FloatArray
    lags_s: FloatArray
    odds: FloatArray
    readable: BoolArray
    waves: FloatArray


class Marker:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._last_s = -np.inf
        self._lag_s = 0.0

    def mark(self, block: Block, candidates: Candidates) -> Marks:
        odds = self._network(candidates.measures)[..., 0]
        time_s = self._times(block, candidates, odds)
        joint = np.where(
            candidates.readable.any(axis=0), mean_over_leads(odds, candidates.readable), -np.inf
        )
        chosen = np.flatnonzero(
            _choose(time_s, joint, np.argsort(-joint, kind="stable"), self._last_s)
        )
        inside = (time_s[chosen] > block.start_s - _OVERLAP_S) & (
            time_s[chosen] < block.start_s + BLOCK_S
        )
        chosen = chosen[inside & (time_s[chosen] >= 0)]
        if len(chosen):
            self._last_s = time_s[chosen[-1]]
        samples = candidates.samples.take(chosen, axis=1)
        return Marks(
            time_s[chosen],
            block.time_s(samples) - time_s[chosen],
            odds[:, chosen],
            candidates.readable[:, chosen],
            _cut_out(block.waves, samples),
        )

    def _times(self, block: Block, candidates: Candidates, odds: FloatArray) -> FloatArray:
        """Time beats by the clearer lead, less the lag of the second lead behind the first."""
        times_s = block.time_s(candidates.samples)
        if len(times_s) == 1:
            return times_s[0]
        clarity = np.where(candidates.peaked & candidates.readable, odds, -np.inf)
        clear = clarity.min(axis=0) > _SURE
        if clear.any():
            lags_s = np.sort((times_s[1] - times_s[0])[clear])
            self._lag_s = lags_s[len(lags_s) // 2]
        return np.where(clarity[1] > clarity[0] + _SURE, times_s[1] - self._lag_s, times_s[0])


@kernel()
def _choose(time_s: FloatArray, odds: FloatArray, ranking: IntArray, last_s: float) -> BoolArray:
    """Choose the likeliest candidates first, and then mend what the rhythm shows to be wrong."""
    standing, chosen = np.zeros(len(time_s), np.bool_), np.zeros(len(time_s), np.bool_)
    for i in ranking:
        free = odds[i] > _LEAST_IN_HOLE and time_s[i] >= last_s + REFRACTORY_S
        for j in range(max(i - _RIVALS, 0), min(i + _RIVALS + 1, len(time_s))):
            free &= not standing[j] or abs(time_s[j] - time_s[i]) >= REFRACTORY_S
        standing[i], chosen[i] = free, free and odds[i] > _LEAST
    intervals_s, count = np.empty(len(time_s)), 0
    for i in range(len(time_s)):
        if chosen[i]:
            _, intervals_s[count] = _intervals_around(time_s, chosen, i, last_s)
            count += 1
    if count < _LEAST_MARKS:
        return chosen
    usual_s = median(intervals_s[: count - 1])
    for i in ranking:
        if standing[i] and not chosen[i]:
            before_s, after_s = _intervals_around(time_s, chosen, i, last_s)
            fills_hole = _SHORTEST_HOLE * usual_s < before_s + after_s < _LONGEST_HOLE * usual_s
            chosen[i] = fills_hole and min(before_s, after_s) > _HOLE_MARGIN * usual_s
    for i in ranking[::-1]:
        if chosen[i] and odds[i] < _LEAST_BETWEEN:
            before_s, after_s = _intervals_around(time_s, chosen, i, last_s)
            before, after = _neighbours(chosen, i)
            among_sure = (
                before >= 0 and after < len(odds) and min(odds[before], odds[after]) > _SURE
            )
            chosen[i] = not among_sure or abs((before_s + after_s) / usual_s - 1) > _SPLIT
    return chosen


@kernel()
def _neighbours(chosen: BoolArray, i: int) -> tuple[int, int]:
    before, after = i - 1, i + 1
    while before >= 0 and not chosen[before]:
        before -= 1
    while after < len(chosen) and not chosen[after]:
        after += 1
    return before, after


@kernel()
def _intervals_around(
    time_s: FloatArray, chosen: BoolArray, i: int, last_s: float
) -> tuple[float, float]:
    before, after = _neighbours(chosen, i)
    return (
        time_s[i] - (time_s[before] if before >= 0 else last_s),
        time_s[after] - time_s[i] if after < len(time_s) else np.inf,
    )


@kernel(fastmath=True)
def _cut_out(waves: FloatArray, samples: FloatArray) -> FloatArray:
    cut = np.empty((len(samples), samples.shape[1], BEFORE + AFTER))
    for lead in range(len(samples)):
        for beat in range(samples.shape[1]):
            whole = int(samples[lead, beat])
            part = samples[lead, beat] - whole
            near = waves[lead, whole - BEFORE : whole + AFTER + 1]
            for k in range(BEFORE + AFTER):
                cut[lead, beat, k] = near[k] + part * (near[k + 1] - near[k])
    return cut
