"""How irregular a window's beats are. It needs a `beat_detector` other than the default."""

from collections.abc import Callable

import numpy as np

from rhythmlab import FloatArray, InputError, Windows, feature

FEWEST_INTERVALS = 5


@feature("RRspread")
def spread(windows: Windows) -> FloatArray:
    """The intervals' standard deviation, over their mean."""
    return of_intervals(windows, lambda rr: rr.std() / rr.mean())


@feature("RRstep")
def step(windows: Windows) -> FloatArray:
    """The median change from one interval to the next, which a few early beats do not move."""
    return of_intervals(windows, lambda rr: change(rr, 1))


@feature("RRpatternless")
def patternless(windows: Windows) -> FloatArray:
    """The least such change over 1 to 4 beats. Bigeminy and trigeminy repeat, and AF does not."""
    return of_intervals(windows, lambda rr: min(change(rr, lag) for lag in (1, 2, 3, 4)))


@feature("RRunmatched")
def unmatched(windows: Windows) -> FloatArray:
    """The share of all pairs of intervals that differ by over 5 % of the median."""
    return of_intervals(windows, lambda rr: (abs(rr - rr[:, None]) > 0.05 * np.median(rr)).mean())


def change(rr: FloatArray, lag: int) -> float:
    return float(np.median(abs(rr[lag:] - rr[:-lag])) / np.median(rr))


def of_intervals(windows: Windows, measure: Callable[[FloatArray], float]) -> FloatArray:
    """Apply `measure` to each window's intervals. A window with too few gets 0."""
    if windows.beats is None:
        raise InputError("These features need the beats. Set beat_detector: gqrs.")
    values = np.zeros(len(windows))
    for index, start in enumerate(windows.starts):
        first, last = np.searchsorted(windows.beats, [start, start + windows.millivolts.shape[1]])
        rr = np.diff(windows.beats[first:last]) / windows.rate_hz
        if len(rr) >= FEWEST_INTERVALS:
            values[index] = measure(rr)
    return values
