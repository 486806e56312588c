"""Whether a beat has the P wave of sinus rhythm, and whether its neighbours have one at all.

An S beat starts elsewhere in the atria, so its P wave differs. In AF no two are alike.
"""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.beat_rows import READABLE, RR_AFTER, RR_BEFORE, SIZE, WAVE
from rhythmlab.holter.beats.marks import BEFORE
from rhythmlab.holter.beats.measures.layout import Records, layout
from rhythmlab.holter.beats.order import median
from rhythmlab.holter.beats.shapes import TINY, log_ratio

# From 248 to 68 ms before the mark, which holds the P wave at any normal PR interval.
_START, _STEP, _POINTS = -62, 3, 16
# A beat that is less like the template is not conducted as usual, and says nothing of the atria.
_CONDUCTED = 0.8
# Sinus beats come after the longer intervals, even where S beats outnumber them. The limit keeps
# a single pause from standing for all.
_LATE_POWER, _LONGEST_S = 4, 1.6
# In beats on each side: a short run of S beats, and enough to tell AF from noise.
_CLOSE, _WIDE = 3, 12
# Unrelated P waves often correlate up to this.
_CHANCE_LIKENESS = 0.5

P_WAVE = layout(
    "p_size",  # Against the template's QRS complex.
    "sinus_p_size",  # That of the mean P wave of the late beats.
    "p_scatter",  # The median distance from the sinus P wave, against its size.
    "p_distance",  # The beat's own distance, against that median,
    "previous_p_distance",  # and its neighbours'.
    "next_p_distance",
    "p_correlation",  # With the sinus P wave.
    "previous_p_correlation",
    "next_p_correlation",
    "p_correlation_close",
    "p_correlation_wide",
    "p_gain",  # How much of the sinus P wave it holds.
    "p_like_previous",
    "p_like_next",
    "p_coherence_close",  # The mean P wave around it, against their mean size.
    "p_coherence_wide",
    "p_distance_from_local",  # From that mean, against the neighbours' own distances.
    "p_alike_share",  # Of the beats with a P wave like its own: how many there are,
    "p_alike_interval",  # their interval against that of all beats,
    "p_alike_earliness",  # and how much shorter the interval before is than after.
)


@kernel(fastmath=True)
def measure_p_waves(
    beats: FloatArray, first: int, template: FloatArray, as_template: FloatArray, rows: Records
) -> None:
    if not len(rows):
        return
    count = len(beats)
    waves = _p_waves(beats)
    weights, late, sizes = np.empty(count), np.empty(count), np.empty(count)
    log_rr, earliness = np.empty(count), np.empty(count)
    for j in range(count):
        before_s, after_s = beats[j, RR_BEFORE], beats[j, RR_AFTER]
        # The others count a little, so that there is a mean even with no conducted beat.
        weights[j] = 1.0 if as_template[j] > _CONDUCTED and beats[j, READABLE] else 0.01
        late[j] = weights[j] * min(before_s, _LONGEST_S) ** _LATE_POWER
        sizes[j] = np.sqrt(_product(waves, j, waves, j)) + TINY
        log_rr[j], earliness[j] = np.log(before_s), (before_s - after_s) / (before_s + after_s)
    sinus = _mean_wave(waves, late, 0, count)
    sinus_size = np.sqrt(_product(sinus, 0, sinus, 0)) + TINY
    distances, correlations = np.empty(count), np.empty(count)
    for j in range(count):
        distances[j] = _distance(waves, j, sinus)
        correlations[j] = _product(waves, j, sinus, 0) / (sizes[j] * sinus_size)
    scatter, mean_log_rr = median(distances), _mean(log_rr, weights, 0, count)
    for i in range(first, first + len(rows)):
        before, after = max(i - 1, 0), min(i + 1, count - 1)
        close = max(i - _CLOSE, 0), min(i + _CLOSE + 1, count)
        start, stop = max(i - _WIDE, 0), min(i + _WIDE + 1, count)
        closest, local = _mean_wave(waves, weights, *close), _mean_wave(waves, weights, start, stop)
        from_local = np.empty(stop - start)
        for j in range(start, stop):
            from_local[j - start] = _distance(waves, j, local)
        alike, total = np.empty(count), 0.0
        for j in range(count):
            likeness = 2 * _product(waves, i, waves, j) / (sizes[i] ** 2 + sizes[j] ** 2)
            alike[j] = weights[j] * (max(likeness - _CHANCE_LIKENESS, 0.0) ** 2 + 1e-6)
            total += alike[j]
        row = rows[i - first]
        row["p_size"] = log_ratio(10 * sizes[i], template[SIZE])
        row["sinus_p_size"] = log_ratio(10 * sinus_size, template[SIZE])
        row["p_scatter"] = log_ratio(scatter, sinus_size)
        row["p_distance"] = log_ratio(distances[i], scatter)
        row["previous_p_distance"] = log_ratio(distances[before], scatter)
        row["next_p_distance"] = log_ratio(distances[after], scatter)
        row["p_correlation"] = correlations[i]
        row["previous_p_correlation"] = correlations[before]
        row["next_p_correlation"] = correlations[after]
        row["p_correlation_close"] = _mean(correlations, weights, *close)
        row["p_correlation_wide"] = _mean(correlations, weights, start, stop)
        row["p_gain"] = min(max(correlations[i] * sizes[i] / sinus_size, -2.0), 3.0)
        row["p_like_previous"] = _product(waves, i, waves, before) / (sizes[i] * sizes[before])
        row["p_like_next"] = _product(waves, i, waves, after) / (sizes[i] * sizes[after])
        closest_size = np.sqrt(_product(closest, 0, closest, 0))
        local_size = np.sqrt(_product(local, 0, local, 0))
        row["p_coherence_close"] = closest_size / _mean(sizes, weights, *close)
        row["p_coherence_wide"] = local_size / _mean(sizes, weights, start, stop)
        row["p_distance_from_local"] = log_ratio(from_local[i - start], median(from_local))
        row["p_alike_share"] = log_ratio(10 * total, count)
        row["p_alike_interval"] = np.arcsinh(8 * (_mean(log_rr, alike, 0, count) - mean_log_rr))
        row["p_alike_earliness"] = np.arcsinh(16 * _mean(earliness, alike, 0, count))


@kernel(fastmath=True)
def _p_waves(beats: FloatArray) -> FloatArray:
    """Cut out each P wave, less the straight line that drift or a T wave's tail puts under it."""
    waves = np.empty((len(beats), _POINTS))
    middle = (_POINTS - 1) / 2
    spread = _POINTS * (_POINTS**2 - 1) / 12  # The sum of squared distances from the middle.
    for j in range(len(beats)):
        mean = slope = 0.0
        for k in range(_POINTS):
            waves[j, k] = beats[j, WAVE + BEFORE + _START + _STEP * k]
            mean += waves[j, k] / _POINTS
            slope += waves[j, k] * (k - middle) / spread
        for k in range(_POINTS):
            waves[j, k] -= mean + slope * (k - middle)
    return waves


@kernel(fastmath=True)
def _product(waves: FloatArray, i: int, others: FloatArray, j: int) -> float:
    total = 0.0
    for k in range(_POINTS):
        total += waves[i, k] * others[j, k]
    return total


@kernel(fastmath=True)
def _distance(waves: FloatArray, i: int, mean: FloatArray) -> float:
    total = 0.0
    for k in range(_POINTS):
        total += (waves[i, k] - mean[0, k]) ** 2
    return np.sqrt(total)


@kernel(fastmath=True)
def _mean(values: FloatArray, weights: FloatArray, start: int, stop: int) -> float:
    total = weight = 0.0
    for j in range(start, stop):
        total += weights[j] * values[j]
        weight += weights[j]
    return total / weight


@kernel(fastmath=True)
def _mean_wave(waves: FloatArray, weights: FloatArray, start: int, stop: int) -> FloatArray:
    """Return the weighted mean of some of the waves, as the one row of an array like theirs."""
    mean, weight = np.zeros((1, _POINTS)), 0.0
    for j in range(start, stop):
        weight += weights[j]
        for k in range(_POINTS):
            mean[0, k] += weights[j] * waves[j, k]
    for k in range(_POINTS):
        mean[0, k] /= weight
    return mean
