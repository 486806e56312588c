"""The peaks of one lead's steepness. Lengths without a unit are samples at `RATE_HZ`."""

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.blocks import OUTSIDE, RATE_HZ, FaultArray, moving_mean
from rhythmlab.holter.beats.order import median

# Humps within 88 ms of each other are parts of one complex.
PEAK_REACH = 22
# A fault within 100 ms of its centre cuts into a complex.
_FAULT_REACH = 25
# As a share of a usual beat's steepness. It is low, since a V beat can be far less steep.
_LEAST_HEIGHT = 0.07
# Even at 30 a minute, every span of this length holds a beat.
_LEVEL_SPAN = 2 * RATE_HZ
# Steepness is so smooth that every fourth sample shows all of it.
_STEP = 4
# A peak needs room in the block for its shape to be cut out.
_EDGE = 100
# The share of a hump's height above which neither P wave nor T wave adds to it.
_TOP = 0.6


def steepness_of(wave: FloatArray) -> FloatArray:
    """Return the root mean square of the slope, smoothed until a QRS complex is one hump.

    The slope is taken over 24 ms, which favours the 10 to 30 Hz of a QRS complex.
    """
    squares = np.zeros(len(wave))
    np.square(wave[6:] - wave[:-6], out=squares[3:-3])
    return np.sqrt(np.abs(moving_mean(moving_mean(moving_mean(squares, 7), 7), 5)))


@kernel()
def level_of(steepness: FloatArray, faults: FaultArray) -> float:
    """Return the height of a usual beat: the median of the highest in every two seconds."""
    highest = np.zeros(len(steepness) // _LEVEL_SPAN + 1)
    sound = 0
    for i in range(0, len(steepness), _STEP):
        if not faults[i]:
            highest[sound // _LEVEL_SPAN] = max(highest[sound // _LEVEL_SPAN], steepness[i])
            sound += _STEP
    return median(highest[: max(sound // _LEVEL_SPAN, 1)])


@kernel()
def _is_readable(faults: FaultArray, sample: int) -> bool:
    for i in range(sample - _FAULT_REACH, sample + _FAULT_REACH + 1):
        if faults[i] and faults[i] != OUTSIDE:
            return False
    return not faults[sample]


@kernel()
def are_readable(faults: FaultArray, samples: FloatArray) -> BoolArray:
    readable = np.empty(len(samples), np.bool_)
    for i in range(len(samples)):
        readable[i] = _is_readable(faults, round(samples[i]))
    return readable


@kernel()
def peaks_of(steepness: FloatArray, faults: FaultArray, level: float) -> FloatArray:
    peaks = np.empty(len(steepness) // PEAK_REACH)
    count, i = 0, _EDGE
    while i < len(steepness) - _EDGE:
        height = steepness[i]
        if (
            steepness[i - 1] < height >= steepness[i + 1]
            and height > _LEAST_HEIGHT * level
            and _is_highest(steepness, i)
            and _is_readable(faults, i)
        ):
            peaks[count] = _centre(steepness, i)
            count += 1
            i += PEAK_REACH
        i += 1
    return peaks[:count]


@kernel(inline="always")
def _is_highest(steepness: FloatArray, peak: int) -> bool:
    higher = 0
    for i in range(peak - PEAK_REACH, peak + PEAK_REACH + 1):
        higher += steepness[i] > steepness[peak]
    return not higher


@kernel()
def _centre(steepness: FloatArray, peak: int) -> float:
    """Return the centre of mass of a hump's top, which cannot hop between R and S as a peak can."""
    foot = _TOP * steepness[peak]
    mass = moment = 0.0
    for direction, nearest in ((-1, 0), (1, 1)):
        # The top of a wide complex reaches a little past `PEAK_REACH`.
        for distance in range(nearest, PEAK_REACH + 8):
            height = min(steepness[peak + direction * distance], steepness[peak]) - foot
            if height <= 0:
                break
            mass += height
            moment += height * direction * distance
    return peak + moment / mass
