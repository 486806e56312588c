"""Two tests of whether times that are not even tell when the samples were taken."""

import numpy as np

from rhythmlab.arrays import FloatArray

_STEEPEST_SHARE = 0.05
_STEEPER_THAN_NOISE = 5  # White noise's steepest twentieth has 3.3 times its median slope.
_STANDARD_ERRORS = 3
_FEWEST_WITNESSES = 5
_FEWEST_ROWS = 200
_LONGEST_STEP = 50
_NEAR_ROWS, _FAR_ROWS = 32, 1024


def signal_follows(
    times: FloatArray, values: FloatArray, step: float, is_unlikely: bool = False
) -> bool | None:
    """Tell whether the signal was sampled at these times. None means that it does not show.

    On the flank of a QRS complex, a sample that was taken early lies nearer in value to the one
    before it. A sample whose time was only noted early lies midway between its neighbours. A yes
    takes twice the proof if it `is_unlikely` on other grounds.
    """
    spans, rises = times[2:] - times[:-2], values[2:] - values[:-2]
    from_midway = values[1:-1] - values[:-2] - rises / 2
    usable = np.isfinite(from_midway) & (spans > 0) & (spans < _LONGEST_STEP * step)
    if usable.sum() < _FEWEST_ROWS:
        return None
    sizes = np.abs(rises)
    steep = usable & (sizes >= np.quantile(sizes[usable], 1 - _STEEPEST_SHARE))
    if np.median(sizes[steep]) <= _STEEPER_THAN_NOISE * np.median(sizes[usable]):
        return None
    expected = (np.diff(times)[:-1][steep] / spans[steep] - 0.5) * rises[steep]
    found, weight = from_midway[steep], np.sum(expected**2)
    if weight**2 <= _FEWEST_WITNESSES * np.sum(expected**4):  # A few rows hold all the weight.
        return None
    slope = np.sum(expected * found) / weight  # 1 for true times, and 0 for jitter.
    scatter = max(
        np.sqrt(np.sum((expected * (found - slope * expected)) ** 2)) / weight,
        np.std(found - slope * expected) / np.sqrt(weight),
    )
    needed = 2 * _STANDARD_ERRORS if is_unlikely else _STANDARD_ERRORS
    if slope > max(0.5, needed * scatter):
        return True
    # Noise pulls the slope toward 0, so jitter needs the stronger proof.
    return False if slope + _STANDARD_ERRORS * scatter < 0.5 else None


def wanders(offsets: FloatArray) -> bool:
    """Tell whether the times stray ever further from an even pace, as jitter does not."""
    far = min(_FAR_ROWS, len(offsets) // 6)
    near = max(far * _NEAR_ROWS // _FAR_ROWS, 1)
    if far < _NEAR_ROWS:
        return False

    def spread(apart: int, tail: float) -> float:
        return np.ptp(np.quantile(offsets[apart:] - offsets[:-apart], [tail, 1 - tail]))

    # Two distances, as a rhythm in the times may vanish at one.
    strayed = max(spread(far, 0.25), spread(far * 2 // 3, 0.25))
    return bool(strayed > max(spread(1, 0.05), spread(near, 0.05), 0.5))
