"""Where the arrhythmia that ends a series of intervals begins."""

import numpy as np

from rhythmlab.arrays import FloatArray

# A defibrillator detects an episode after about this many fast beats, and the series ends there.
LAST_BEATS = 12
# 150 beats a minute. It holds the VT that may lead into a far faster VF.
ALWAYS_FAST_S = 0.4
SLOWEST_OVER_FINAL = 1.25


def fast_limit_s(intervals_s: FloatArray) -> float:
    """Return the length under which an interval is one of the arrhythmia's.

    It lies halfway between the final rhythm and the series' usual one. So that a sinus tachycardia
    is not taken for the arrhythmia, it is also near the final rhythm, or else under 400 ms.
    """
    final_s, usual_s = np.median(intervals_s[-LAST_BEATS:]), np.median(intervals_s)
    return float(min((final_s + usual_s) / 2, max(SLOWEST_OVER_FINAL * final_s, ALWAYS_FAST_S)))


def onset_index(intervals_s: FloatArray) -> int | None:
    """Return the first interval of the ending in which fast ones most outnumber the others.

    Of equal endings the longest is taken, so a burst just before the episode is part of it. None if
    the series does not end in a rhythm that is faster than its usual one.
    """
    votes = np.where(intervals_s < fast_limit_s(intervals_s), 1, -1)
    majorities = np.cumsum(votes[::-1])[::-1]
    is_faster = np.median(intervals_s[-LAST_BEATS:]) < 0.9 * np.median(intervals_s)
    return int(majorities.argmax()) if is_faster and majorities.max() >= LAST_BEATS / 2 else None
