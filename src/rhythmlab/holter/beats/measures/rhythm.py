"""How early a beat is, and how regular the rhythm that it breaks."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.beat_rows import RR_AFTER, RR_BEFORE
from rhythmlab.holter.beats.measures.layout import Records, layout
from rhythmlab.holter.beats.order import ascending
from rhythmlab.holter.beats.shapes import log_ratio, unlikeness

# In beats on each side: about as many as the next block is sure to hold.
_REACH = 16
_RESTING_RR_S = 0.8
# Sinus rhythm seldom changes by a tenth from one interval to the next,
_STEADY_CHANGE = 0.1
# and the two intervals around an ectopic beat recur to within this share together.
_SAME_PATTERN = 0.15

RHYTHM = layout(
    "interval",  # The one before the beat,
    "usual_interval",  # the median around it,
    "template_interval",  # and the mean before the template's beats.
    "before_against_usual",
    "after_against_usual",
    "previous_against_usual",
    "next_against_usual",
    "second_previous_against_usual",
    "before_against_previous",
    "after_against_before",
    "compensation",  # Both intervals, against two usual ones.
    "before_against_steady",  # Against the intervals of the steady beats close to it.
    "before_against_long",
    "short_against_usual",
    "jitter",  # The median change from one interval to the next,
    "least_jitter",  # and its lower quartile.
    "earliness_in_jitters",
    "mean_unlikeness_around",
    "recurrence",  # How often its pair of intervals comes again.
    "alternation",  # The change between intervals two apart, which is small in bigeminy.
    "before_against_shorter_neighbour",
)


@kernel(fastmath=True)
def against(interval_s: float, reference_s: float) -> float:
    """Compare two intervals, on a scale that is finest for the small changes of sinus rhythm."""
    return np.arcsinh(8 * log_ratio(interval_s, reference_s))


@kernel(fastmath=True)
def measure_rhythm(
    beats: FloatArray, first: int, template_rr_s: float, as_template: FloatArray, rows: Records
) -> None:
    """The small numbers that are added keep a perfectly regular rhythm's measures finite."""
    for i in range(first, first + len(rows)):
        before_s, after_s = beats[i, RR_BEFORE], beats[i, RR_AFTER]
        previous_s = beats[max(i - 1, 0), RR_BEFORE]
        start, stop = max(i - _REACH, 0), min(i + _REACH + 1, len(beats))
        count = stop - start
        near_s, changes = np.empty(count), np.empty(count)
        steady = steady_s = as_usual = alternation = recurrence = 0.0
        for j in range(start, stop):
            its_before_s, its_after_s = beats[j, RR_BEFORE], beats[j, RR_AFTER]
            near_s[j - start] = its_before_s
            changes[j - start] = abs(its_after_s / its_before_s - 1)
            as_usual += as_template[j] / count
            if j != i:
                weight = max(1 - changes[j - start] / _STEADY_CHANGE, 0.0) / (2 + abs(j - i))
                steady += weight
                steady_s += weight * its_before_s
            # Early beats come in patterns that recur, and the intervals of AF do not.
            mismatch = abs(its_before_s / before_s - 1) + abs(its_after_s / after_s - 1)
            recurrence += max(1 - mismatch / _SAME_PATTERN, 0.0)
            step = abs(its_after_s / beats[max(j - 1, 0), RR_BEFORE] - 1)
            alternation += min(step, _SAME_PATTERN) / count
        near_s, changes = ascending(near_s), ascending(changes)
        usual_s, jitter = near_s[count // 2], changes[count // 2] + 0.01
        next_s = beats[min(i + 1, len(beats) - 1), RR_AFTER]
        steady_s = (steady_s + 0.01 * usual_s) / (steady + 0.01)
        row = rows[i - first]
        row["interval"] = log_ratio(before_s, _RESTING_RR_S)
        row["usual_interval"] = log_ratio(usual_s, _RESTING_RR_S)
        row["template_interval"] = log_ratio(template_rr_s, _RESTING_RR_S)
        row["before_against_usual"] = against(before_s, usual_s)
        row["after_against_usual"] = against(after_s, usual_s)
        row["previous_against_usual"] = against(previous_s, usual_s)
        row["next_against_usual"] = against(next_s, usual_s)
        row["second_previous_against_usual"] = against(beats[max(i - 2, 0), RR_BEFORE], usual_s)
        row["before_against_previous"] = against(before_s, previous_s)
        row["after_against_before"] = against(after_s, before_s)
        row["compensation"] = against(before_s + after_s, 2 * usual_s)
        row["before_against_steady"] = against(before_s, steady_s)
        row["before_against_long"] = against(before_s, near_s[count * 4 // 5])
        row["short_against_usual"] = against(near_s[count // 5], usual_s)
        row["jitter"] = np.log(jitter / 0.05)
        row["least_jitter"] = np.log((changes[count // 4] + 0.005) / 0.02)
        row["earliness_in_jitters"] = np.arcsinh((before_s / min(previous_s, usual_s) - 1) / jitter)
        row["mean_unlikeness_around"] = unlikeness(as_usual)
        row["recurrence"] = np.log(recurrence)
        row["alternation"] = np.log(alternation / 0.05 + 0.1)
        row["before_against_shorter_neighbour"] = against(before_s, min(previous_s, after_s))
