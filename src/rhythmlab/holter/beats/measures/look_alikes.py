"""What a beat's look-alikes and neighbours have in common, which noise disturbs less."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.beat_rows import (
    JOINT_ODDS,
    LOOK_ALIKE,
    ODDS,
    RR_AFTER,
    RR_BEFORE,
    SIZE,
    WIDTH,
    likenesses,
)
from rhythmlab.holter.beats.measures.layout import Records, layout
from rhythmlab.holter.beats.order import ascending
from rhythmlab.holter.beats.shapes import log_ratio, unlikeness

# In beats on each side. A run has its look-alikes nearby, and artefact lasts a few marks.
_NEARBY, _AROUND, _ODDS_REACH = 8, 4, 3

LOOK_ALIKES = layout(
    "alike_share",  # How many beats look like it, in all,
    "alike_nearby",  # and close to it.
    "unlike_closest_beat",
    "alike_earliness",  # Of its look-alikes: how much shorter the interval before is than after,
    "alike_after_usual",  # how many follow a usual beat,
    "alike_width_ratio",  # and how they compare with the template.
    "alike_size_ratio",
    "alike_unlikeness",
    "unlike_previous",
    "unlike_next",
    "previous_unlikeness",  # How unlike the template its neighbours are.
    "next_unlikeness",
    "median_unlikeness_around",
    "least_unlikeness_around",
    "odds",  # That it is a beat: from this lead, from all, and on average around it.
    "joint_odds",
    "odds_around",
    "size_against_neighbours",
)


@kernel(fastmath=True)
def measure_look_alikes(
    beats: FloatArray, first: int, template: FloatArray, as_template: FloatArray, rows: Records
) -> None:
    for i in range(first, first + len(rows)):
        total = nearby = best = earliness = after_usual = width = size = as_usual = 0.0
        alike = likenesses(beats[i], beats)
        for j in range(len(beats)):
            value = alike[j] if j != i else 1.0
            if j != i:
                best = max(best, value)
            if value > LOOK_ALIKE:
                weight = ((value - LOOK_ALIKE) / (1 - LOOK_ALIKE)) ** 2
                total += weight
                if abs(j - i) <= _NEARBY:
                    nearby += weight
                if as_template[max(j - 1, 0)] > LOOK_ALIKE:
                    after_usual += weight
                before_s, after_s = beats[j, RR_BEFORE], beats[j, RR_AFTER]
                earliness += weight * (before_s - after_s) / (before_s + after_s)
                width += weight * beats[j, WIDTH]
                size += weight * beats[j, SIZE]
                as_usual += weight * as_template[j]
        # At either end, the one neighbour stands for both.
        before = i - 1 if i else min(1, len(beats) - 1)
        after = i + 1 if i + 1 < len(beats) else max(i - 1, 0)
        around = ascending(as_template[max(i - _AROUND, 0) : i + _AROUND + 1])
        start, stop = max(i - _ODDS_REACH, 0), min(i + _ODDS_REACH + 1, len(beats))
        odds_around = 0.0
        for j in range(start, stop):
            odds_around += beats[j, ODDS] / (stop - start)
        row = rows[i - first]
        row["alike_share"] = log_ratio(total, len(beats))
        row["alike_nearby"] = np.log(nearby)
        row["unlike_closest_beat"] = unlikeness(best)
        row["alike_earliness"] = 4 * earliness / total
        row["alike_after_usual"] = after_usual / total
        row["alike_width_ratio"] = log_ratio(width / total, template[WIDTH])
        row["alike_size_ratio"] = log_ratio(size / total, template[SIZE])
        row["alike_unlikeness"] = unlikeness(as_usual / total)
        row["unlike_previous"] = unlikeness(alike[before])
        row["unlike_next"] = unlikeness(alike[after])
        row["previous_unlikeness"] = unlikeness(as_template[before])
        row["next_unlikeness"] = unlikeness(as_template[after])
        row["median_unlikeness_around"] = unlikeness(around[len(around) // 2])
        row["least_unlikeness_around"] = unlikeness(around[-1])
        row["odds"] = beats[i, ODDS] / 4
        row["joint_odds"] = beats[i, JOINT_ODDS] / 4
        row["odds_around"] = odds_around / 4
        beside = (beats[before, SIZE] + beats[after, SIZE]) / 2
        row["size_against_neighbours"] = log_ratio(beats[i, SIZE], beside)
