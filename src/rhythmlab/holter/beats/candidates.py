"""The deflections of a block that might be beats, and what each lead shows of them."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.blocks import (
    BLOCK_S,
    MARGIN_S,
    OUTSIDE,
    RATE_HZ,
    WIDTH,
    Block,
    FaultArray,
    moving_mean,
)
from rhythmlab.holter.beats.order import median
from rhythmlab.holter.beats.shapes import (
    SHAPE_POINTS,
    TINY,
    correlation,
    fill_shape,
    log_ratio,
    size_match,
    unlikeness,
)

# Lengths without a unit are samples at RATE_HZ.
_PEAK_REACH = 22
_SAME_DEFLECTION = 18
_FAULT_REACH = 25
_LEAST_HEIGHT = 0.07
_LEVEL_SPAN = 2 * RATE_HZ
_REMEMBERED_BLOCKS = 5
_FIRST, _STOP = MARGIN_S * RATE_HZ - 100, (MARGIN_S + BLOCK_S) * RATE_HZ + 100
_CREST_EDGES = np.array([18, 35, 55, 75, 100, 130, 165, 205, 250, 310, 400])
_TROUGH_EDGES = np.array([0, 45, 110, 250])
_WAVE_LAGS = np.array([-70, -50, -38, -28, -21, -16, -12, -9, -6, -3, 0])
_WAVE_LAGS = np.concatenate([_WAVE_LAGS, -_WAVE_LAGS[-2::-1]])
MEASURES = 12 + 2 * (len(_CREST_EDGES) + len(_TROUGH_EDGES) - 2) + len(_WAVE_LAGS)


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
        steepness = [_steepness(wave) for wave in block.waves]
        levels = [_level(*lead) for lead in zip(steepness, block.faults, strict=True)]
        peaks = [_peaks(*lead) for lead in zip(steepness, block.faults, levels, strict=True)]
        leads = len(levels)
        samples, peaked = _paired(peaks[0], peaks[-1])
        samples, peaked = samples[:leads], peaked[:leads]
        found = Candidates(
            samples,
            peaked,
            np.empty(samples.shape, np.bool_),
            np.empty((*samples.shape, MEASURES)),
            np.empty((leads, WIDTH)),
        )
        for lead, (level, recent) in enumerate(zip(levels, self._levels, strict=True)):
            if level:
                recent.append(level)
            usual = sorted(recent)[len(recent) // 2] if recent else TINY
            np.divide(steepness[lead], usual, out=found.activity[lead])
            found.readable[lead] = _are_readable(block.faults[lead], samples[lead]) & (level > 0)
            _measure(
                block.waves[lead],
                steepness[lead],
                level,
                usual,
                peaks[lead],
                samples[lead],
                found.measures[lead],
            )
        return found


def _steepness(wave: FloatArray) -> FloatArray:
    """Return the root mean square of the slope, smoothed until a QRS complex is one hump."""
    squares = np.zeros(len(wave))
    np.square(wave[6:] - wave[:-6], out=squares[3:-3])
    return np.sqrt(np.abs(moving_mean(moving_mean(moving_mean(squares, 7), 7), 5)))


@kernel()
def _level(steepness: FloatArray, faults: FaultArray) -> float:
    """Return the height of a usual beat: the median of the highest in every two seconds."""
    highest = np.zeros(len(steepness) // _LEVEL_SPAN + 1)
    sound = 0
    for i in range(0, len(steepness), 4):
        if not faults[i]:
            highest[sound // _LEVEL_SPAN] = max(highest[sound // _LEVEL_SPAN], steepness[i])
            sound += 4
    return median(highest[: max(sound // _LEVEL_SPAN, 1)])


@kernel()
def _is_readable(faults: FaultArray, sample: int) -> bool:
    for i in range(sample - _FAULT_REACH, sample + _FAULT_REACH + 1):
        if faults[i] and faults[i] != OUTSIDE:
            return False
    return not faults[sample]


@kernel()
def _are_readable(faults: FaultArray, samples: FloatArray) -> BoolArray:
    readable = np.empty(len(samples), np.bool_)
    for i in range(len(samples)):
        readable[i] = _is_readable(faults, round(samples[i]))
    return readable


@kernel()
def _peaks(steepness: FloatArray, faults: FaultArray, level: float) -> FloatArray:
    peaks = np.empty(len(steepness) // _PEAK_REACH)
    count, i = 0, 100
    while i < len(steepness) - 100:
        height = steepness[i]
        if (
            steepness[i - 1] < height >= steepness[i + 1]
            and height > _LEAST_HEIGHT * level
            and _is_highest(steepness, i)
            and _is_readable(faults, i)
        ):
            peaks[count] = _centre(steepness, i)
            count += 1
            i += _PEAK_REACH
        i += 1
    return peaks[:count]


@kernel(inline="always")
def _is_highest(steepness: FloatArray, peak: int) -> bool:
    higher = 0
    for i in range(peak - _PEAK_REACH, peak + _PEAK_REACH + 1):
        higher += steepness[i] > steepness[peak]
    return not higher


@kernel()
def _centre(steepness: FloatArray, peak: int) -> float:
    """Return the centre of mass of a hump's top, which cannot hop between R and S as a peak can."""
    foot = 0.6 * steepness[peak]
    mass = moment = 0.0
    for direction in (-1, 1):
        for distance in range(direction > 0, _PEAK_REACH + 8):
            height = min(steepness[peak + direction * distance], steepness[peak]) - foot
            if height <= 0:
                break
            mass += height
            moment += height * direction * distance
    return peak + moment / mass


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
        i += in_first
        j += in_second
        count += _FIRST <= earlier < _STOP
    return samples[:, :count], peaked[:, :count]


@kernel(fastmath=True)
def _measure(
    wave: FloatArray,
    steepness: FloatArray,
    level: float,
    usual_level: float,
    peaks: FloatArray,
    samples: FloatArray,
    measures: FloatArray,
) -> None:
    """Describe each deflection by its height, its look-alikes, its surroundings and its shape."""
    shapes, sizes = np.empty((len(peaks), SHAPE_POINTS)), np.empty(len(peaks))
    tall, count = np.empty(len(peaks), np.int64), 0
    for j in range(len(peaks)):
        sizes[j] = fill_shape(wave, round(peaks[j]), shapes[j])
        if steepness[round(peaks[j])] > 0.5 * level:
            tall[count] = j
            count += 1
    typical, support = _most_typical(shapes, sizes, tall[:count])
    sampled = np.empty(len(steepness) // 41)
    for k in range(len(sampled)):
        sampled[k] = steepness[41 * k]
    background = median(sampled)
    shape = np.empty((1, SHAPE_POINTS))
    for i in range(len(samples)):
        at, row = round(samples[i]), measures[i]
        height, size = steepness[at], fill_shape(wave, at, shape[0])
        best = second = third = as_typical = 0.0
        for j in range(len(peaks)):
            likeness = correlation(shape, 0, shapes, j) * size_match(size, sizes[j])
            if j == typical:
                as_typical = likeness
            if likeness > third and abs(peaks[j] - at) > _PEAK_REACH:
                third = min(likeness, second)
                second = max(min(likeness, best), second)
                best = max(likeness, best)
        bend = 0.0
        for k in range(at - 16, at + 17, 2):
            bend += (wave[k - 3] - 2 * wave[k] + wave[k + 3]) ** 2
        row[0] = log_ratio(height, level)
        row[1] = log_ratio(height, usual_level)
        row[2] = log_ratio(background, level)
        row[3] = log_ratio(size / 6, height)
        row[4] = log_ratio(np.sqrt(bend) / 4, height)
        row[5] = unlikeness(best)
        row[6] = unlikeness(third)
        row[7] = unlikeness(as_typical)
        row[8] = support
        row[9] = log_ratio(size, sizes[typical]) if typical >= 0 else 0.0
        row[10] = log_ratio(steepness[at - 10], height)
        row[11] = log_ratio(steepness[at + 10], height)
        _surroundings(steepness, at, row[12 : -len(_WAVE_LAGS)])
        _outline(wave, at, size, row[-len(_WAVE_LAGS) :])


@kernel(fastmath=True)
def _most_typical(shapes: FloatArray, sizes: FloatArray, among: IntArray) -> tuple[int, float]:
    """Return the deflection with the most look-alikes, and the share that they make up."""
    typical, most = -1, 0.0
    for i in among:
        votes = 0.0
        for j in among:
            votes += max(
                correlation(shapes, i, shapes, j) * size_match(sizes[i], sizes[j]) - 0.8, 0
            )
        # The margin keeps rounding from deciding between two that vote only for each other.
        if votes > most + 1e-6:
            typical, most = i, votes
    return typical, most / (0.2 * max(len(among), 1))


@kernel(fastmath=True)
def _surroundings(steepness: FloatArray, at: int, row: FloatArray) -> None:
    """Write the highest and lowest steepness in spans of growing length on each side."""
    column = 0
    for direction in (-1, 1):
        for span in range(len(_CREST_EDGES) - 1):
            crest = 0.0
            for distance in range(_CREST_EDGES[span], _CREST_EDGES[span + 1], 4):
                crest = max(crest, steepness[np.uint64(at + direction * distance)])
            row[column] = log_ratio(crest, steepness[at])
            column += 1
        for span in range(len(_TROUGH_EDGES) - 1):
            trough = steepness[at + direction * _TROUGH_EDGES[span]]
            for distance in range(_TROUGH_EDGES[span], _TROUGH_EDGES[span + 1], 4):
                trough = min(trough, steepness[np.uint64(at + direction * distance)])
            row[column] = log_ratio(trough, steepness[at])
            column += 1


@kernel(fastmath=True)
def _outline(wave: FloatArray, at: int, size: float, row: FloatArray) -> None:
    """Write the wave itself, turned so that its polarity does not show."""
    base = (wave[at - 28] + wave[at + 28]) / 2
    skew = 0.0
    for k in range(at - 20, at + 21, 2):
        skew += ((wave[k] - base) / size) ** 3
    scale = (3 if skew >= 0 else -3) / size
    for k in range(len(_WAVE_LAGS)):
        row[k] = min(max((wave[at + _WAVE_LAGS[k]] - base) * scale, -4.0), 4.0)
