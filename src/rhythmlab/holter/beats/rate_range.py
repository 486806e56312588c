"""The range of heart rates in which beats are found, and the warnings outside it."""

import numpy as np

from rhythmlab.holter.beats.findings import TOO_FAST, Findings
from rhythmlab.holter.beats.intervals import LONGEST_NN_S, are_unbroken

# Marks are at least 200 ms apart, which is 300 a minute, and a real heart's intervals vary.
FASTEST_BPM = 280
# No longer interval counts as NN, and the height of a usual beat is read from spans of 2 s.
SLOWEST_BPM = 60 / LONGEST_NN_S
_RANGE = f"Beats are found at {SLOWEST_BPM:g} to {FASTEST_BPM} a minute"
# One or two long intervals are pauses, and not a rate.
_LEAST_INTERVALS = 3


def too_fast_s(found: Findings) -> float:
    return sum(span.end_s - span.start_s for span in found.unreadable if span.reason == TOO_FAST)


def rate_warnings(found: Findings) -> list[str]:
    """Return a warning for each way in which a recording's heart rate is outside the range."""
    warnings = []
    if seconds := too_fast_s(found):
        warnings.append(
            f"The heart is too fast for {seconds:,.0f} s, and no beats are given there. {_RANGE}. "
            "If this is no small animal's ECG, check the sampling rate and look for interference."
        )
    intervals_s = np.diff(found.time_s)[are_unbroken(found)]
    if len(intervals_s) >= _LEAST_INTERVALS and np.median(intervals_s) > 60 / SLOWEST_BPM:
        warnings.append(
            f"The heart is too slow, at {60 / np.median(intervals_s):.0f} a minute, so its beats "
            f"may be wrong. {_RANGE}. Check the sampling rate."
        )
    return warnings
