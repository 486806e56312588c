"""What one lead shows of a candidate: its height, its look-alikes, its surroundings, its shape."""

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.measures.layout import Records, layout, names_of
from rhythmlab.holter.beats.order import median
from rhythmlab.holter.beats.peaks import PEAK_REACH
from rhythmlab.holter.beats.shapes import (
    SHAPE_POINTS,
    correlation,
    fill_shape,
    log_ratio,
    size_match,
    unlikeness,
)

# Spans on each side, growing from the width of a QRS complex to a slow heart's interval of 1.6 s.
_CREST_EDGES = np.array([18, 35, 55, 75, 100, 130, 165, 205, 250, 310, 400])
_TROUGH_EDGES = np.array([0, 45, 110, 250])
# Steepness is so smooth that every fourth sample shows all of it.
_STEP = 4
# Densest within the QRS complex.
_OUTLINE_LAGS = np.array([-70, -50, -38, -28, -21, -16, -12, -9, -6, -3, 0])
_OUTLINE_LAGS = np.concatenate([_OUTLINE_LAGS, -_OUTLINE_LAGS[-2::-1]])
# 40 ms from its centre, a narrow complex is past its steep part and a wide one is not.
_FLANK = 10
# The line between these distances from the centre, 112 ms, is clear of even a wide complex.
_BASE_REACH = 28
# Only a deflection of half a usual beat's height may be the typical one, which rules out P waves.
_TALL = 0.5
# Unrelated deflections often correlate up to this, so only what exceeds it counts as a vote.
_CHANCE_LIKENESS = 0.8
# A prime, so that the samples of the background keep in step with no rhythm.
_BACKGROUND_STEP = 41

DEFLECTION = layout(
    "height",  # Its steepness, against a usual beat's in this block.
    "height_against_recent",  # The same, against the recent blocks.
    "background",  # The block's median steepness, against a usual beat's.
    "breadth",  # Its size for its steepness.
    "sharpness",  # Its curvature for its steepness.
    "unlike_closest",  # From the deflection that is most like it,
    "unlike_third_closest",  # the third most,
    "unlike_typical",  # and the one with most look-alikes.
    "typical_support",  # The share of tall deflections that look like the typical one.
    "size_against_typical",
    "flank_before",  # The steepness beside it, against its own.
    "flank_after",
    ("crests_before", len(_CREST_EDGES) - 1),  # The highest steepness in each span,
    ("troughs_before", len(_TROUGH_EDGES) - 1),  # and the lowest.
    ("crests_after", len(_CREST_EDGES) - 1),
    ("troughs_after", len(_TROUGH_EDGES) - 1),
    ("outline", len(_OUTLINE_LAGS)),  # The wave itself.
)
CANDIDATE_MEASURES = names_of(DEFLECTION)


@kernel(fastmath=True)
def measure_deflections(
    wave: FloatArray,
    steepness: FloatArray,
    level: float,
    recent_level: float,
    peaks: FloatArray,
    samples: FloatArray,
    rows: Records,
) -> None:
    """Fill a row for each of the `samples`, comparing it with this lead's own `peaks`."""
    shapes, sizes = np.empty((len(peaks), SHAPE_POINTS)), np.empty(len(peaks))
    tall, count = np.empty(len(peaks), np.int64), 0
    for j in range(len(peaks)):
        sizes[j] = fill_shape(wave, round(peaks[j]), shapes[j])
        if steepness[round(peaks[j])] > _TALL * level:
            tall[count] = j
            count += 1
    typical, support = _most_typical(shapes, sizes, tall[:count])
    background = _background(steepness)
    shape = np.empty((1, SHAPE_POINTS))
    for i in range(len(samples)):
        at, row = round(samples[i]), rows[i]
        height, size = steepness[at], fill_shape(wave, at, shape[0])
        best = second = third = as_typical = 0.0
        for j in range(len(peaks)):
            likeness = correlation(shape, 0, shapes, j) * size_match(size, sizes[j])
            if j == typical:
                as_typical = likeness
            if likeness > third and abs(peaks[j] - at) > PEAK_REACH:
                third = min(likeness, second)
                second = max(min(likeness, best), second)
                best = max(likeness, best)
        row["height"] = log_ratio(height, level)
        row["height_against_recent"] = log_ratio(height, recent_level)
        row["background"] = log_ratio(background, level)
        row["breadth"] = log_ratio(size / 6, height)
        row["sharpness"] = log_ratio(_curvature(wave, at) / 4, height)
        row["unlike_closest"] = unlikeness(best)
        row["unlike_third_closest"] = unlikeness(third)
        row["unlike_typical"] = unlikeness(as_typical)
        row["typical_support"] = support
        row["size_against_typical"] = log_ratio(size, sizes[typical]) if typical >= 0 else 0.0
        row["flank_before"] = log_ratio(steepness[at - _FLANK], height)
        row["flank_after"] = log_ratio(steepness[at + _FLANK], height)
        _fill_side(steepness, at, -1, row["crests_before"], row["troughs_before"])
        _fill_side(steepness, at, 1, row["crests_after"], row["troughs_after"])
        _fill_outline(wave, at, size, row["outline"])


@kernel(fastmath=True)
def _most_typical(shapes: FloatArray, sizes: FloatArray, among: IntArray) -> tuple[int, float]:
    """Return the deflection with the most look-alikes, and the share that they make up."""
    typical, most = -1, 0.0
    for i in among:
        votes = 0.0
        for j in among:
            likeness = correlation(shapes, i, shapes, j) * size_match(sizes[i], sizes[j])
            votes += max(likeness - _CHANCE_LIKENESS, 0)
        # The margin keeps rounding from deciding between two that vote only for each other.
        if votes > most + 1e-6:
            typical, most = i, votes
    return typical, most / ((1 - _CHANCE_LIKENESS) * max(len(among), 1))


@kernel(fastmath=True)
def _background(steepness: FloatArray) -> float:
    sampled = np.empty(len(steepness) // _BACKGROUND_STEP)
    for k in range(len(sampled)):
        sampled[k] = steepness[_BACKGROUND_STEP * k]
    return median(sampled)


@kernel(fastmath=True)
def _curvature(wave: FloatArray, at: int) -> float:
    """Return the norm of the second differences within 64 ms, which holds a narrow complex."""
    total = 0.0
    for k in range(at - 16, at + 17, 2):
        total += (wave[k - 3] - 2 * wave[k] + wave[k + 3]) ** 2
    return np.sqrt(total)


@kernel(fastmath=True, inline="always")
def _fill_side(
    steepness: FloatArray, at: int, direction: int, crests: FloatArray, troughs: FloatArray
) -> None:
    for span in range(len(_CREST_EDGES) - 1):
        crest = 0.0
        for distance in range(_CREST_EDGES[span], _CREST_EDGES[span + 1], _STEP):
            crest = max(crest, steepness[np.uint64(at + direction * distance)])
        crests[span] = log_ratio(crest, steepness[at])
    for span in range(len(_TROUGH_EDGES) - 1):
        trough = steepness[at + direction * _TROUGH_EDGES[span]]
        for distance in range(_TROUGH_EDGES[span], _TROUGH_EDGES[span + 1], _STEP):
            trough = min(trough, steepness[np.uint64(at + direction * distance)])
        troughs[span] = log_ratio(trough, steepness[at])


@kernel(fastmath=True, inline="always")
def _fill_outline(wave: FloatArray, at: int, size: float, outline: FloatArray) -> None:
    """Turn the wave so that its polarity does not show, and limit it so that no outlier does."""
    base = (wave[at - _BASE_REACH] + wave[at + _BASE_REACH]) / 2
    skew = 0.0
    for k in range(at - 20, at + 21, 2):
        skew += ((wave[k] - base) / size) ** 3
    scale = (3 if skew >= 0 else -3) / size
    for k in range(len(_OUTLINE_LAGS)):
        outline[k] = min(max((wave[at + _OUTLINE_LAGS[k]] - base) * scale, -4.0), 4.0)
