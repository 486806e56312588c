"""How a beat differs from the template, once the two are lined up."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.beat_rows import (
    AREA,
    FILL,
    HISS,
    ODDS,
    ROUGHNESS,
    SIZE,
    SLOPE,
    SPREAD,
    WAVE,
    WIDTH,
)
from rhythmlab.holter.beats.marks import BEFORE
from rhythmlab.holter.beats.measures.layout import Records, layout
from rhythmlab.holter.beats.order import median
from rhythmlab.holter.beats.shapes import SHAPE_POINTS, SHAPE_START, TINY, log_ratio, unlikeness

# Noise moves a mark by up to 32 ms. With a longer shift, an S wave could pass for an R wave.
_MOST_SHIFT = 8
# The first sample of each part of a beat and the one after its last, from the mark.
_WHOLE, _P_WAVE, _T_WAVE, _PR_SEGMENT = (-50, 100), (-64, -20), (28, 100), (-32, -20)
# Before the P wave, the P wave, the QRS complex in four parts, and the T wave in three.
_PART_EDGES = np.array([-72, -48, -24, -10, 0, 10, 24, 48, 76, 112])
_BEFORE_P_PART, _P_PART, _THIRD_QRS_PART = 0, 1, 4
# Densest within the QRS complex.
_OUTLINE_LAGS = np.array(
    [-56, -44, -34, -26, -19, -13, -8, -4, 0, 4, 8, 13, 19, 26, 36, 50, 66, 84]
)

AGAINST_TEMPLATE = layout(
    "template_share",  # The share of recent beats that look like the template.
    "usual_unlikeness",  # How unlike it the median recent beat is.
    "qrs_unlikeness",
    "shift",  # How far the beat was moved to line up.
    "beat_unlikeness",
    "p_unlikeness",
    "t_correlation",
    "width",  # The traits of `beat_rows`, as they are,
    "template_width",
    "spread",
    "template_spread",
    "roughness",
    "hiss",
    "template_odds",
    "size_ratio",  # and against those of the template's beats.
    "width_ratio",
    "spread_ratio",
    "slope_ratio",
    "area_ratio",
    "roughness_ratio",
    "hiss_ratio",
    "fill_ratio",
    ("residue", len(_PART_EDGES) - 1),  # What is left of each part, less the template.
)
DIFFERENCE = layout(("difference", len(_OUTLINE_LAGS)))  # The wave, less the template.
# Medians over the block, which show what is ordinary in it.
ORDINARY = layout(
    "ordinary_qrs_unlikeness",
    "ordinary_beat_unlikeness",
    "ordinary_p_unlikeness",
    "ordinary_t_correlation",
    "ordinary_residue_before_p",
    "ordinary_residue_p",
    "ordinary_residue_qrs",
)


@kernel(fastmath=True)
def line_up(beats: FloatArray, template: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return each beat's best correlation with the template, and the shift that has it."""
    correlations, shifts = np.empty(len(beats)), np.empty(len(beats))
    for i in range(len(beats)):
        correlations[i], shifts[i] = _best_fit(beats[i, WAVE:], template)
    return correlations, shifts


@kernel(fastmath=True)
def _best_fit(wave: FloatArray, template: FloatArray) -> tuple[float, float]:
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
    # The top of a parabola through the best three gives the fraction of a sample.
    part = 0.0
    if 0 < best < len(values) - 1:
        rise, fall = values[best] - values[best - 1], values[best] - values[best + 1]
        part = (rise - fall) / (2 * (rise + fall))
    return min(values[best], 1.0), best - _MOST_SHIFT + part


@kernel(fastmath=True)
def measure_against_template(
    beats: FloatArray,
    template: FloatArray,
    members: FloatArray,
    share: float,
    usual_likeness: float,
    correlations: FloatArray,
    shifts: FloatArray,
    rows: Records,
) -> None:
    usual = template[WAVE:]
    for i in range(len(beats)):
        beat, row, shift = beats[i], rows[i], round(shifts[i])
        wave = beat[WAVE:]
        row["template_share"] = share
        row["usual_unlikeness"] = unlikeness(usual_likeness)
        row["qrs_unlikeness"] = unlikeness(correlations[i])
        row["shift"] = abs(shifts[i]) / 4
        row["beat_unlikeness"] = unlikeness(_part_correlation(wave, usual, shift, _WHOLE))
        row["p_unlikeness"] = unlikeness(_part_correlation(wave, usual, shift, _P_WAVE))
        row["t_correlation"] = _part_correlation(wave, usual, shift, _T_WAVE)
        row["width"] = log_ratio(beat[WIDTH], 2.0)
        row["template_width"] = log_ratio(members[WIDTH], 2.0)
        row["spread"] = log_ratio(beat[SPREAD], 6.0)
        row["template_spread"] = log_ratio(members[SPREAD], 6.0)
        row["roughness"] = log_ratio(beat[ROUGHNESS], 1.0)
        row["hiss"] = log_ratio(10 * beat[HISS], beat[SLOPE])
        row["template_odds"] = members[ODDS] / 4
        row["size_ratio"] = log_ratio(beat[SIZE], members[SIZE])
        row["width_ratio"] = log_ratio(beat[WIDTH], members[WIDTH])
        row["spread_ratio"] = log_ratio(beat[SPREAD], members[SPREAD])
        row["slope_ratio"] = log_ratio(beat[SLOPE], members[SLOPE])
        row["area_ratio"] = log_ratio(beat[AREA], members[AREA])
        row["roughness_ratio"] = log_ratio(beat[ROUGHNESS], members[ROUGHNESS])
        row["hiss_ratio"] = log_ratio(beat[HISS], members[HISS])
        row["fill_ratio"] = log_ratio(beat[FILL], members[FILL])
        _fill_residues(wave, usual, shift, template[SIZE], row["residue"])


@kernel(fastmath=True, inline="always")
def _fill_residues(
    wave: FloatArray, usual: FloatArray, shift: int, size: float, residues: FloatArray
) -> None:
    start, stop = _PR_SEGMENT
    offset = 0.0
    for k in range(BEFORE + start, BEFORE + stop):
        offset += (wave[k + shift] - usual[k]) / (stop - start)
    for part in range(len(_PART_EDGES) - 1):
        start, stop = BEFORE + _PART_EDGES[part], BEFORE + _PART_EDGES[part + 1]
        energy = 0.0
        one, other = wave[start + shift : stop + shift], usual[start:stop]
        for k in range(len(one)):
            energy += (one[k] - other[k] - offset) ** 2
        residues[part] = log_ratio(10 * np.sqrt(energy / (stop - start)), size)


@kernel(fastmath=True)
def _part_correlation(
    wave: FloatArray, usual: FloatArray, shift: int, part: tuple[int, int]
) -> float:
    start, stop = part
    one, other = (
        wave[BEFORE + start + shift : BEFORE + stop + shift],
        usual[BEFORE + start : BEFORE + stop],
    )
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
def measure_difference(
    beats: FloatArray, template: FloatArray, shifts: FloatArray, rows: Records
) -> None:
    """Turn the difference so that polarity does not show, and limit it so that no outlier does."""
    skew = 0.0
    for k in range(SHAPE_POINTS):
        skew += template[k] ** 3
    for i in range(len(beats)):
        scale = (3 if skew >= 0 else -3) / (beats[i, SIZE] + template[SIZE])
        for k in range(len(_OUTLINE_LAGS)):
            column = WAVE + BEFORE + _OUTLINE_LAGS[k]
            change = beats[i, column + round(shifts[i])] - template[column]
            rows[i]["difference"][k] = min(max(change * scale, -3.0), 3.0)


@kernel(fastmath=True)
def measure_ordinary(measured: Records, rows: Records) -> None:
    """Give every row the medians of the block's `AGAINST_TEMPLATE` measures."""
    if not len(rows):
        return
    qrs, beat, p_wave, t_wave, left_before_p, left_of_p, left_of_qrs = np.empty((7, len(rows)))
    for i in range(len(rows)):
        each = measured[i]
        qrs[i], beat[i] = each["qrs_unlikeness"], each["beat_unlikeness"]
        p_wave[i], t_wave[i] = each["p_unlikeness"], each["t_correlation"]
        left_before_p[i], left_of_p[i] = each["residue"][_BEFORE_P_PART], each["residue"][_P_PART]
        left_of_qrs[i] = each["residue"][_THIRD_QRS_PART]
    row = rows[0]
    row["ordinary_qrs_unlikeness"] = median(qrs)
    row["ordinary_beat_unlikeness"] = median(beat)
    row["ordinary_p_unlikeness"] = median(p_wave)
    row["ordinary_t_correlation"] = median(t_wave)
    row["ordinary_residue_before_p"] = median(left_before_p)
    row["ordinary_residue_p"] = median(left_of_p)
    row["ordinary_residue_qrs"] = median(left_of_qrs)
    for i in range(1, len(rows)):
        rows[i] = row
