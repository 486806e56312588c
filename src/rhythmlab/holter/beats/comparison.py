"""How each beat differs from the template, from its neighbours, and from the rhythm around it."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.blocks import RATE_HZ
from rhythmlab.holter.beats.marks import BEFORE, Marks
from rhythmlab.holter.beats.network import mean_over_leads
from rhythmlab.holter.beats.order import ascending, median
from rhythmlab.holter.beats.shapes import (
    SHAPE_POINTS,
    SHAPE_START,
    TINY,
    log_ratio,
    unlikeness,
)
from rhythmlab.holter.beats.template import (
    AREA,
    COLUMNS,
    FILL,
    HISS,
    JOINT_ODDS,
    LAG,
    LONGEST_RR_S,
    LOOK_ALIKE,
    ODDS,
    READABLE,
    ROUGHNESS,
    RR_AFTER,
    RR_BEFORE,
    SIZE,
    SLOPE,
    SPREAD,
    TIME,
    WAVE,
    WIDTH,
    TemplateLearner,
    describe,
    likenesses,
)

# Beats on each side of a block that are measured with it, since a label depends on its neighbours.
NEIGHBOURS = 4
_REMEMBERED_BEATS = 100
_STORED_BEATS = 400
_RHYTHM_REACH = 16
_MOST_SHIFT = 8
_TRAITS = np.array([SIZE, WIDTH, SPREAD, SLOPE, AREA, ROUGHNESS, HISS, FILL])
# Samples from the mark: before the P wave, the P wave, the QRS in four parts, and the T wave.
_PART_EDGES = np.array([-72, -48, -24, -10, 0, 10, 24, 48, 76, 112])
# The whole beat, its P wave, and its T wave.
_CORRELATED = np.array([[-50, 100], [-64, -20], [28, 100]])
_OUTLINE_LAGS = np.array(
    [-56, -44, -34, -26, -19, -13, -8, -4, 0, 4, 8, 13, 19, 26, 36, 50, 66, 84]
)
_AGAINST_TEMPLATE = 14 + len(_TRAITS) + len(_PART_EDGES) - 1
_AMONG_BEATS = 18
_RHYTHM = 21
_OF_ONE_BEAT = _AGAINST_TEMPLATE + _AMONG_BEATS + _RHYTHM + len(_OUTLINE_LAGS)
# Measures that are also given as medians over the block, to show what is ordinary in it: the four
# correlations with the template, and what is left of three parts when it is taken away.
_ORDINARY = np.array([2, 4, 5, 6, *(14 + len(_TRAITS) + np.array([0, 1, 4]))])
MEASURES = _OF_ONE_BEAT + len(_ORDINARY)


@dataclass(frozen=True)
class Compared:
    """The beats of a block, which are the `inside` ones, and a few on each side.

    Attributes
    ----------
    beats, measures
        For each lead, a row per beat: as `template` lays it out, and as the network takes it.
    time_s
        The marks. That of a beat like the template is moved to where the two line up best.
    """

    beats: FloatArray
    measures: FloatArray
    time_s: FloatArray
    inside: slice

    @property
    def readable(self) -> BoolArray:
        return self.beats[:, :, READABLE] > 0


class Comparer:
    """Works one block behind its input, so that the template knows what comes next."""

    def __init__(self, leads: int) -> None:
        self._learners = [TemplateLearner() for _ in range(leads)]
        self._store = np.empty((leads, _STORED_BEATS, COLUMNS))
        self._count = 0
        self._waiting = 0

    def push(self, marks: Marks | None) -> Compared:
        """Take a block's marks, or None at the end, and compare those of the block before."""
        stop = min(self._count, _REMEMBERED_BEATS + self._waiting)
        start = stop - self._waiting
        known = self._extended(stop, 0 if marks is None else len(marks.time_s))
        if marks is not None:
            self._add(marks, known, stop)
        count = known.shape[1]
        self._waiting = count - stop
        first, last = max(start - NEIGHBOURS, 0), min(stop + NEIGHBOURS, count)
        measures = np.empty((len(known), last - first, MEASURES))
        fits = np.empty((len(known), last - first, 2))
        for lead, learner in enumerate(self._learners):
            _measure(known[lead], first, *learner.template, measures[lead], fits[lead])
        beats = known[:, first:last].copy()
        time_s = np.maximum(beats[0, :, TIME] + _joint_shifts_s(fits, beats[..., READABLE]), 0)
        return Compared(beats, measures, time_s, slice(start - first, stop - first))

    def _extended(self, kept: int, added: int) -> FloatArray:
        """Return the last `kept` rows and `added` new ones, moving them only if room runs out."""
        if self._count + added > _STORED_BEATS:
            self._store[:, :kept] = self._store[:, self._count - kept : self._count]
            self._count = kept
        self._count += added
        return self._store[:, self._count - kept - added : self._count]

    def _add(self, marks: Marks, beats: FloatArray, known: int) -> None:
        new = beats[:, known:]
        new[..., TIME], new[..., WAVE:] = marks.time_s, marks.waves
        new[..., LAG] = marks.lags_s
        new[..., ODDS], new[..., READABLE] = (
            np.minimum(np.maximum(marks.odds, -8), 8),
            marks.readable,
        )
        new[..., JOINT_ODDS] = mean_over_leads(new[..., ODDS], marks.readable)
        for lead, learner in zip(beats, self._learners, strict=True):
            _fill_intervals(lead)
            describe(lead[known:])
            learner.learn(lead[known:])


def _joint_shifts_s(fits: FloatArray, readable: FloatArray) -> FloatArray:
    """Average the leads' shifts by how well each fits. A beat that fits in none stays put."""
    correlations, shifts_s = fits[..., 0], fits[..., 1]
    weights = readable * np.maximum(correlations - 0.8, 0) / (1.005 - correlations)
    return (weights * shifts_s).sum(axis=0) / np.maximum(weights.sum(axis=0), 0.2)


@kernel()
def _fill_intervals(beats: FloatArray) -> None:
    """Where an interval is unknown, at an end or beside a gap, repeat the one next to it."""
    for i in range(len(beats)):
        before_s = beats[i, TIME] - beats[i - 1, TIME] if i else np.inf
        after_s = beats[i + 1, TIME] - beats[i, TIME] if i + 1 < len(beats) else np.inf
        stand_in_s = min(before_s, after_s, LONGEST_RR_S)
        beats[i, RR_BEFORE] = before_s if before_s < 2 * LONGEST_RR_S else stand_in_s
        beats[i, RR_AFTER] = after_s if after_s < 2 * LONGEST_RR_S else stand_in_s


@kernel(fastmath=True)
def _measure(
    beats: FloatArray,
    first: int,
    template: FloatArray,
    members: FloatArray,
    share: float,
    usual_likeness: float,
    measures: FloatArray,
    fits: FloatArray,
) -> None:
    as_template = likenesses(template[0], beats)
    skew = 0.0
    for k in range(SHAPE_POINTS):
        skew += template[0, k] ** 3
    for i in range(first, first + len(measures)):
        row = measures[i - first]
        row[0], row[1] = share, unlikeness(usual_likeness)
        best, exact_shift = _line_up(beats[i, WAVE:], template[0])
        fits[i - first, 0] = best
        fits[i - first, 1] = exact_shift / RATE_HZ + beats[i, LAG] - members[LAG]
        shift = round(exact_shift)
        row[2], row[3] = unlikeness(best), abs(exact_shift) / 4
        _against_template(beats[i], template, members, shift, row[4:])
        row = row[_AGAINST_TEMPLATE:]
        _among_beats(beats, i, template, as_template, row)
        row = row[_AMONG_BEATS:]
        _rhythm(beats, i, members[RR_BEFORE], as_template, row)
        wave = beats[i, WAVE:]
        scale = (3 if skew >= 0 else -3) / (beats[i, SIZE] + template[0, SIZE])
        for k in range(len(_OUTLINE_LAGS)):
            lag = _OUTLINE_LAGS[k]
            change = wave[BEFORE + shift + lag] - template[0, WAVE + BEFORE + lag]
            row[_RHYTHM + k] = min(max(change * scale, -3.0), 3.0)
    column = np.empty(len(measures))
    for k in range(len(_ORDINARY) if len(measures) else 0):
        for i in range(len(measures)):
            column[i] = measures[i, _ORDINARY[k]]
        measures[:, _OF_ONE_BEAT + k] = median(column)


@kernel(fastmath=True)
def _line_up(wave: FloatArray, template: FloatArray) -> tuple[float, float]:
    """Return a beat's best correlation with the template, and the shift in samples that has it."""
    values = np.empty(2 * _MOST_SHIFT + 1)
    best = 0
    for trial in range(len(values)):
        total = energy = product = 0.0
        for k in range(SHAPE_POINTS):
            sample = wave[np.uint64(BEFORE + SHAPE_START - _MOST_SHIFT + trial + 2 * k)]
            total += sample
            energy += sample * sample
            product += sample * template[k]
        values[trial] = product / (np.sqrt(abs(energy - total**2 / SHAPE_POINTS)) + TINY)
        if values[trial] > values[best]:
            best = trial
    part = 0.0
    if 0 < best < len(values) - 1:
        rise, fall = values[best] - values[best - 1], values[best] - values[best + 1]
        part = (rise - fall) / (2 * (rise + fall))
    return min(values[best], 1.0), best - _MOST_SHIFT + part


@kernel(fastmath=True)
def _against_template(
    beat: FloatArray, template: FloatArray, members: FloatArray, shift: int, row: FloatArray
) -> None:
    """Write how a beat differs from the template, and how wide each of the two is."""
    wave, usual = beat[WAVE:], template[0, WAVE:]
    for k in range(len(_CORRELATED)):
        start, stop = BEFORE + _CORRELATED[k, 0], BEFORE + _CORRELATED[k, 1]
        row[k] = _pearson(wave[start + shift : stop + shift], usual[start:stop])
    row[0], row[1] = unlikeness(row[0]), unlikeness(row[1])
    row[3], row[4] = log_ratio(beat[WIDTH], 2.0), log_ratio(members[WIDTH], 2.0)
    row[5], row[6] = log_ratio(beat[SPREAD], 6.0), log_ratio(members[SPREAD], 6.0)
    row[7] = log_ratio(beat[ROUGHNESS], 1.0)
    row[8] = log_ratio(10 * beat[HISS], beat[SLOPE])
    row[9] = members[ODDS] / 4
    for k in range(len(_TRAITS)):
        row[10 + k] = log_ratio(beat[_TRAITS[k]], members[_TRAITS[k]])
    offset = 0.0
    for k in range(BEFORE - 32, BEFORE - 20):
        offset += (wave[k + shift] - usual[k]) / 12
    for part in range(len(_PART_EDGES) - 1):
        start, stop = BEFORE + _PART_EDGES[part], BEFORE + _PART_EDGES[part + 1]
        residue = 0.0
        one, other = wave[start + shift : stop + shift], usual[start:stop]
        for k in range(len(one)):
            residue += (one[k] - other[k] - offset) ** 2
        size = 10 * np.sqrt(residue / (stop - start))
        row[10 + len(_TRAITS) + part] = log_ratio(size, template[0, SIZE])


@kernel(fastmath=True)
def _pearson(one: FloatArray, other: FloatArray) -> float:
    mean = other_mean = 0.0
    for k in range(len(one)):
        mean += one[k] / len(one)
        other_mean += other[k] / len(one)
    product = energy = other_energy = 0.0
    for k in range(len(one)):
        product += (one[k] - mean) * (other[k] - other_mean)
        energy += (one[k] - mean) ** 2
        other_energy += (other[k] - other_mean) ** 2
    return product / (np.sqrt(energy) * np.sqrt(other_energy) + TINY)


@kernel(fastmath=True)
def _among_beats(
    beats: FloatArray, i: int, template: FloatArray, as_template: FloatArray, row: FloatArray
) -> None:
    """Write what the beat's look-alikes have in common, which noise disturbs less than one beat."""
    total = nearby = best = earliness = after_usual = width = size = as_usual = 0.0
    alike = likenesses(beats[i], beats)
    for j in range(len(beats)):
        value = alike[j] if j != i else 1.0
        if j != i:
            best = max(best, value)
        if value > LOOK_ALIKE:
            weight = ((value - LOOK_ALIKE) / (1 - LOOK_ALIKE)) ** 2
            total += weight
            nearby += weight * (abs(j - i) <= 8)
            before_s, after_s = beats[j, RR_BEFORE], beats[j, RR_AFTER]
            earliness += weight * (before_s - after_s) / (before_s + after_s)
            after_usual += weight * (as_template[max(j - 1, 0)] > LOOK_ALIKE)
            width += weight * beats[j, WIDTH]
            size += weight * beats[j, SIZE]
            as_usual += weight * as_template[j]
    before, after = abs(i - 1) % len(beats), i + 1 if i + 1 < len(beats) else max(i - 1, 0)
    row[0], row[1], row[2] = log_ratio(total, len(beats)), np.log(nearby), unlikeness(best)
    row[3], row[4] = 4 * earliness / total, after_usual / total
    row[5] = log_ratio(width / total, template[0, WIDTH])
    row[6] = log_ratio(size / total, template[0, SIZE])
    row[7] = unlikeness(as_usual / total)
    row[8] = unlikeness(alike[before])
    row[9] = unlikeness(alike[after])
    row[10], row[11] = unlikeness(as_template[before]), unlikeness(as_template[after])
    around = ascending(as_template[max(i - 4, 0) : i + 5])
    row[12], row[13] = unlikeness(around[len(around) // 2]), unlikeness(around[-1])
    row[14], row[15] = beats[i, ODDS] / 4, beats[i, JOINT_ODDS] / 4
    start, stop = max(i - 3, 0), min(i + 4, len(beats))
    row[16] = 0.0
    for j in range(start, stop):
        row[16] += beats[j, ODDS] / 4 / (stop - start)
    row[17] = log_ratio(beats[i, SIZE], (beats[before, SIZE] + beats[after, SIZE]) / 2)


@kernel(fastmath=True)
def _rhythm(
    beats: FloatArray, i: int, template_rr_s: float, as_template: FloatArray, row: FloatArray
) -> None:
    """Write how early the beat is, and how regular the rhythm that it breaks."""
    start, stop = max(i - _RHYTHM_REACH, 0), min(i + _RHYTHM_REACH + 1, len(beats))
    near, changes = np.empty(stop - start), np.empty(stop - start)
    steady = steady_s = as_usual = 0.0
    for j in range(start, stop):
        near[j - start] = beats[j, RR_BEFORE]
        as_usual += as_template[j] / (stop - start)
        changes[j - start] = abs(beats[j, RR_AFTER] / beats[j, RR_BEFORE] - 1)
        weight = max(1 - changes[j - start] / 0.1, 0.0) / (2 + abs(j - i)) * (j != i)
        steady += weight
        steady_s += weight * beats[j, RR_BEFORE]
    near, changes = ascending(near), ascending(changes)
    usual_s = near[len(near) // 2]
    before_s, after_s = beats[i, RR_BEFORE], beats[i, RR_AFTER]
    earlier_s = beats[max(i - 1, 0), RR_BEFORE]
    jitter = changes[len(changes) // 2] + 0.01
    row[0], row[1] = log_ratio(before_s, 0.8), log_ratio(usual_s, 0.8)
    row[2] = log_ratio(template_rr_s, 0.8)
    row[3], row[4] = _soft(before_s, usual_s), _soft(after_s, usual_s)
    row[5] = _soft(earlier_s, usual_s)
    row[6] = _soft(beats[min(i + 1, len(beats) - 1), RR_AFTER], usual_s)
    row[7] = _soft(beats[max(i - 2, 0), RR_BEFORE], usual_s)
    row[8], row[9] = _soft(before_s, earlier_s), _soft(after_s, before_s)
    row[10] = _soft(before_s + after_s, 2 * usual_s)
    row[11] = _soft(before_s, (steady_s + 0.01 * usual_s) / (steady + 0.01))
    row[12] = _soft(before_s, near[len(near) * 4 // 5])
    row[13] = _soft(near[len(near) // 5], usual_s)
    row[14], row[15] = np.log(jitter / 0.05), np.log((changes[len(changes) // 4] + 0.005) / 0.02)
    row[16] = np.arcsinh((before_s / min(earlier_s, usual_s) - 1) / jitter)
    row[17] = unlikeness(as_usual)
    # Early beats come in patterns that recur, and the intervals of atrial fibrillation do not.
    alternation = recurrence = 0.0
    for j in range(start, stop):
        mismatch = abs(beats[j, RR_BEFORE] / before_s - 1) + abs(beats[j, RR_AFTER] / after_s - 1)
        recurrence += max(1 - mismatch / 0.15, 0.0)
        step = abs(beats[j, RR_AFTER] / beats[max(j - 1, 0), RR_BEFORE] - 1)
        alternation += min(step, 0.15) / (stop - start)
    row[18], row[19] = np.log(recurrence), np.log(alternation / 0.05 + 0.1)
    row[20] = _soft(before_s, min(earlier_s, after_s))


@kernel(fastmath=True)
def _soft(interval_s: float, reference_s: float) -> float:
    """Compare two intervals, on a scale that is finest for the small changes of sinus rhythm."""
    return np.arcsinh(8 * log_ratio(interval_s, reference_s))
