"""All that is kept of one beat in one lead, as a row: its shape, its traits, and its wave.

It is a plain row so that the mean of beats is a beat too.
"""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.marks import AFTER, BEFORE
from rhythmlab.holter.beats.shapes import SHAPE_POINTS, TINY, fill_shape, size_match

(
    SIZE,  # The norm of the QRS complex.
    WIDTH,  # Its size for its slope.
    SPREAD,  # How far from the mark its slope lies.
    SLOPE,  # Its steepest slope.
    AREA,
    ROUGHNESS,  # Its curvature for its slope.
    HISS,  # The curvature outside it, which is noise.
    FILL,  # How evenly the slope fills the whole wave.
    TIME,  # The mark, in seconds.
    LAG,  # How much later the beat is centred in this lead, in seconds.
    RR_BEFORE,
    RR_AFTER,
    ODDS,  # The log-odds that it is a beat, from this lead,
    JOINT_ODDS,  # and from all leads.
    READABLE,  # 1 or 0.
    WAVE,  # The first of the wave's samples.
) = range(SHAPE_POINTS, SHAPE_POINTS + 16)
COLUMNS = WAVE + BEFORE + AFTER

# Beats from one origin correlate above this in all but heavy noise.
LOOK_ALIKE = 0.9
# A longer interval is a pause or a gap, and says nothing of the rate.
LONGEST_RR_S = 3.0
# 112 ms on each side of the mark hold even a wide complex. In samples at 250 Hz.
_QRS_REACH = 28
# Slopes over 32 ms follow a flutter wave and pass over hiss.
_FILL_STEP = 8


@kernel(fastmath=True)
def describe(beats: FloatArray) -> None:
    """Fill in each row's shape and traits from its wave."""
    for i in range(len(beats)):
        row = beats[i]
        wave = row[WAVE:]
        row[SIZE] = fill_shape(wave, BEFORE, row)
        energy = moment = bend = steepest = area = 0.0
        # The level just before the complex.
        base = (wave[BEFORE - 30] + wave[BEFORE - 26]) / 2
        for k in range(BEFORE - _QRS_REACH, BEFORE + _QRS_REACH + 1):
            slope = wave[k + 1] - wave[k - 1]
            energy += slope * slope
            moment += slope * slope * abs(k - BEFORE)
            steepest = max(steepest, abs(slope))
            bend += (wave[k + 2] - 2 * wave[k] + wave[k - 2]) ** 2
            area += abs(wave[k] - base)
        # Hiss is read before the complex, and over as many samples at the wave's end.
        hiss, tail = 0.0, wave[AFTER + 26 :]
        for k in range(2, BEFORE - _QRS_REACH):
            hiss += abs(wave[k + 2] - 2 * wave[k] + wave[k - 2])
            hiss += abs(tail[k + 2] - 2 * tail[k] + tail[k - 2])
        travel = squares = 0.0
        later = wave[_FILL_STEP:]
        for k in range(BEFORE + AFTER - _FILL_STEP):
            travel += abs(later[k] - wave[k])
            squares += (later[k] - wave[k]) ** 2
        # The mean slope over its root mean square: 0.9 in a sine, and about 0.6 around a QRS.
        row[FILL] = travel / (np.sqrt(squares * (BEFORE + AFTER - _FILL_STEP)) + TINY)
        row[WIDTH] = row[SIZE] / (np.sqrt(energy) + TINY)
        row[SPREAD] = (moment + TINY) / (energy + TINY)
        row[SLOPE] = steepest
        row[AREA] = area
        row[ROUGHNESS] = np.sqrt((bend + TINY) / (energy + TINY))
        row[HISS] = hiss / (2 * (BEFORE - 30))


@kernel(fastmath=True)
def likenesses(beat: FloatArray, others: FloatArray) -> FloatArray:
    """Return a beat's correlation with each of the others, lowered a little if sizes differ."""
    values = np.empty(len(others))
    for j in range(len(others)):
        product = 0.0
        for k in range(SHAPE_POINTS):
            product += beat[k] * others[j, k]
        values[j] = product * (0.5 + 0.5 * size_match(beat[SIZE] + TINY, others[j, SIZE] + TINY))
    return values
