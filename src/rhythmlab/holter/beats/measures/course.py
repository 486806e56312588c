"""The course of the rhythm: how the beat's spell began and ends, and the pause that follows it.

A run of S beats starts and stops at once, where sinus rhythm glides. AF is uneven throughout, where
early beats interrupt a rhythm that is steady between them.
"""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.beat_rows import RR_AFTER, RR_BEFORE
from rhythmlab.holter.beats.measures.layout import Records, layout
from rhythmlab.holter.beats.measures.rhythm import against
from rhythmlab.holter.beats.order import ascending

# A beat that is less like the template may be ventricular, and then its intervals are not atrial.
_CONDUCTED = 0.8
# Changes of interval, as logarithms: within sinus rhythm at rest, within deep breathing, and the
# most that counts, so that one pause cannot pass for an uneven rhythm.
_SMALL, _ABRUPT, _LARGEST = 0.04, 0.15, 0.3
# In beats before and after. Only a block's worth of later beats is known.
_CLOSE, _PAST, _FUTURE = 5, 48, 16

COURSE = layout(
    ("unevenness_close", 3),  # The mean change between conducted beats, up to each of the limits.
    ("unevenness_past", 3),
    ("unevenness_future", 3),
    "unevenness_two_apart",
    "unevenness_three_apart",
    "change_rank",  # The share of changes that shorten the interval more than this beat does.
    "pause_rank",  # The share that lengthen it more than the next beat does.
    "spell_before",  # How many beats it is since an abrupt change,
    "spell_after",  # and until the next.
    "onset_step",  # The size of those changes.
    "offset_step",
    "before_against_last_steady",  # Against the nearest steady interval on each side.
    "before_against_next_steady",
    "pause_against_last_steady",
    "pause_against_next",
    "before_against_shortest",  # Against the 1st, 5th and 9th decile of all known intervals.
    "before_against_median",
    "before_against_longest",
)


@kernel(fastmath=True)
def measure_course(beats: FloatArray, first: int, as_template: FloatArray, rows: Records) -> None:
    count = len(beats)
    rr_s, log_rr, changes = np.empty(count), np.empty(count), np.empty(count)
    # 1 where the interval lies between conducted beats, and otherwise 0.
    atrial = np.empty(count)
    for j in range(count):
        rr_s[j], log_rr[j] = beats[j, RR_BEFORE], np.log(beats[j, RR_BEFORE])
        changes[j] = log_rr[j] - log_rr[max(j - 1, 0)]
        atrial[j] = 1.0 if min(as_template[j], as_template[max(j - 1, 0)]) > _CONDUCTED else 0.0
    ordered_s = ascending(rr_s)
    for i in range(first, first + len(rows)):
        row, before_s, after_s = rows[i - first], rr_s[i], beats[i, RR_AFTER]
        start, stop = max(i - _PAST, 0), min(i + _FUTURE + 1, count)
        close = max(i - _CLOSE, 0), min(i + _CLOSE + 1, count)
        for k, limit in enumerate((_SMALL, _ABRUPT, _LARGEST)):
            row["unevenness_close"][k] = _unevenness(log_rr, atrial, 1, limit, *close)
            row["unevenness_past"][k] = _unevenness(log_rr, atrial, 1, limit, start, i)
            row["unevenness_future"][k] = _unevenness(log_rr, atrial, 1, limit, i + 1, stop)
        row["unevenness_two_apart"] = _unevenness(log_rr, atrial, 2, _ABRUPT, start, stop)
        row["unevenness_three_apart"] = _unevenness(log_rr, atrial, 3, _ABRUPT, start, stop)
        # Both start at one beat's worth, and count by degrees so that rounding decides nothing.
        shorter = longer = 1.0
        pause = np.log(after_s / before_s)
        for j in range(start, stop):
            shorter += atrial[j] * min(max((changes[i] - changes[j]) / _SMALL + 0.5, 0.0), 1.0)
            longer += atrial[j] * min(max((changes[j] - pause) / _SMALL + 0.5, 0.0), 1.0)
        row["change_rank"] = np.log(shorter / (stop - start))
        row["pause_rank"] = np.log(longer / (stop - start))
        onset, offset = i, i + 1
        while onset > 0 and abs(changes[onset]) < _ABRUPT:
            onset -= 1
        while offset < count and abs(changes[offset]) < _ABRUPT:
            offset += 1
        row["spell_before"] = np.log(i - onset + 1)
        row["spell_after"] = np.log(min(offset - i, _FUTURE))
        row["onset_step"] = against(rr_s[onset], rr_s[max(onset - 1, 0)])
        row["offset_step"] = against(rr_s[offset], rr_s[offset - 1]) if offset < count else 0.0
        median_s = ordered_s[count // 2]
        last_s = _steady_interval_s(rr_s, changes, i - 1, start, -1, median_s)
        next_s = _steady_interval_s(rr_s, changes, i + 2, stop, 1, median_s)
        row["before_against_last_steady"] = against(before_s, last_s)
        row["before_against_next_steady"] = against(before_s, next_s)
        row["pause_against_last_steady"] = against(after_s, last_s)
        row["pause_against_next"] = against(after_s, rr_s[min(i + 2, count - 1)])
        row["before_against_shortest"] = against(before_s, ordered_s[count // 10])
        row["before_against_median"] = against(before_s, median_s)
        row["before_against_longest"] = against(before_s, ordered_s[count * 9 // 10])


@kernel(fastmath=True)
def _unevenness(
    log_rr: FloatArray, atrial: FloatArray, apart: int, limit: float, start: int, stop: int
) -> float:
    """Return the mean change between intervals, as a share of the `limit` on each."""
    total, weight = 0.5, 1.0  # With nothing to go by, it is a half.
    for j in range(max(start, apart), stop):
        both = atrial[j] * atrial[j - apart]
        total += both * min(abs(log_rr[j] - log_rr[j - apart]) / limit, 1.0)
        weight += both
    return total / weight


@kernel(fastmath=True)
def _steady_interval_s(
    rr_s: FloatArray, changes: FloatArray, start: int, stop: int, step: int, otherwise_s: float
) -> float:
    """Return the first interval on the way that differs little from the one before it."""
    for j in range(start, stop, step):
        if abs(changes[j]) < 2 * _SMALL:
            return rr_s[j]
    return otherwise_s
