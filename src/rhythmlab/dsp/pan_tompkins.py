"""The QRS detector of Pan and Tompkins 1985, for any sampling rate.

It departs from the original in three ways. The filters have zero phase, so that beats need no
correction for delay. The signal level decays while no beat is found, so that one large artefact
cannot silence the detector for good. And the slope test for T waves is mirrored for tall P waves.
"""

import numpy as np
from scipy import signal

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.dsp.filters import zero_phase
from rhythmlab.dsp.gaps import bridge_gaps
from rhythmlab.errors import InputError

MIN_RATE_HZ = 100.0
BAND_HZ = (5.0, 15.0)
INTEGRATION_S = 0.15
REFRACTORY_S = 0.2
T_WAVE_S = 0.36
LEARNING_S = 2.0
OVERDUE_RR = 1.66
# After this long without a beat, the signal level halves every HALF_LIFE_S.
PATIENCE_S = 2.0
HALF_LIFE_S = 0.5
# The slope of a 10 Hz ripple of about 5 µV: less than one step of most recorders.
MIN_SLOPE_MV_PER_S = 0.2


def detect_beats(millivolts: FloatArray, rate_hz: float) -> IntArray:
    """Return the sample of each QRS complex's largest band-passed deflection, in rising order.

    The signal may be raw or filtered. Invalid samples are bridged, and a flat signal has no beats.
    """
    centres, band = _detect(millivolts, rate_hz)
    return highest_near(np.abs(band), centres, qrs_reach(rate_hz))


def detect_complexes(millivolts: FloatArray, rate_hz: float) -> IntArray:
    """Like `detect_beats`, but return the centre of the integration window that holds each QRS."""
    return _detect(millivolts, rate_hz)[0]


def qrs_reach(rate_hz: float) -> int:
    """Return how many samples the integration window extends on each side of its centre."""
    return round(INTEGRATION_S * rate_hz / 2)


def _detect(millivolts: FloatArray, rate_hz: float) -> tuple[IntArray, FloatArray]:
    """Return the centres of the QRS complexes, and the band-passed signal."""
    if not rate_hz >= MIN_RATE_HZ:
        raise InputError(
            f"QRS detection needs a sampling rate of at least {MIN_RATE_HZ:g} Hz, not {rate_hz:g}."
        )
    if len(millivolts) < REFRACTORY_S * rate_hz:
        return np.empty(0, dtype=np.int64), np.zeros(len(millivolts))
    x = bridge_gaps(np.asarray(millivolts, dtype=np.float64))
    b, a = signal.butter(1, BAND_HZ, "bandpass", fs=rate_hz)
    band = zero_phase(b, a, x)
    slope = np.abs(np.gradient(band, 1 / rate_hz))
    reach = qrs_reach(rate_hz)
    energy = _mean_square(slope, reach)

    candidates, _ = signal.find_peaks(
        energy, height=MIN_SLOPE_MV_PER_S**2, distance=round(REFRACTORY_S * rate_hz)
    )
    if not len(candidates):
        return candidates, band
    steepest = slope[highest_near(slope, candidates, reach)]
    learning = energy[: candidates[0] + round(LEARNING_S * rate_hz)]
    chosen = _choose_beats(
        candidates / rate_hz, energy[candidates], steepest, learning.max() / 2, learning.mean() / 2
    )
    return candidates[chosen], band


@kernel()
def highest_near(values: FloatArray, samples: IntArray, reach: int) -> IntArray:
    """Move each of `samples` to the first highest of `values` within `reach` samples of it."""
    moved = np.empty_like(samples)
    for k in range(len(samples)):
        best = max(samples[k] - reach, 0)
        for i in range(best, min(samples[k] + reach + 1, len(values))):
            if values[i] > values[best]:
                best = i
        moved[k] = best
    return moved


@kernel()
def _mean_square(values: FloatArray, reach: int) -> FloatArray:
    """Average the squares within `reach` samples of each sample, with zeros beyond the ends."""
    means = np.empty(len(values))
    total = 0.0
    for i in range(-reach, len(values)):
        entering = values[i + reach] if i + reach < len(values) else 0.0
        leaving = values[i - reach - 1] if i > reach else 0.0
        total += entering * entering - leaving * leaving
        if i >= 0:
            means[i] = total / (2 * reach + 1)
    return means


@kernel()
def _choose_beats(
    times_s: FloatArray,
    heights: FloatArray,
    slopes: FloatArray,
    signal_level: float,
    noise_level: float,
) -> IntArray:
    """Return the indices of those peaks of the integrated signal that are QRS complexes."""
    beats = np.empty(len(times_s), dtype=np.int64)
    count = 0
    last_s, last_slope, regular_rr_s = -T_WAVE_S, 0.0, 1.0
    reserve = -1  # The highest peak rejected since the last beat, for the search back.
    i = 0
    while i < len(times_s):
        waited_s = times_s[i] - last_s
        decay = 0.5 ** (min(max(waited_s - PATIENCE_S, 0.0) / HALF_LIFE_S, 100.0))
        threshold = noise_level + (decay * signal_level - noise_level) / 4
        t_wave = waited_s < T_WAVE_S and slopes[i] < last_slope / 2
        overdue = waited_s > OVERDUE_RR * regular_rr_s
        if overdue and reserve >= 0 and heights[reserve] > threshold / 2:
            i, step = reserve, 1 / 4
        elif heights[i] > threshold and not t_wave:
            step = 1 / 8
        else:
            noise_level += (heights[i] - noise_level) / 8
            if not t_wave and (reserve < 0 or heights[i] > heights[reserve]):
                reserve = i
            i += 1
            continue
        signal_level *= decay
        signal_level += step * (heights[i] - signal_level)
        if count and times_s[i] - last_s < T_WAVE_S and last_slope < slopes[i] / 2:
            count -= 1  # The last beat was this one's P wave.
        elif count:
            # One pause must not postpone the search back, so its pull on the average is limited.
            rr_s = min(times_s[i] - last_s, OVERDUE_RR * regular_rr_s)
            regular_rr_s += (rr_s - regular_rr_s) / 8
        beats[count] = i
        count += 1
        last_s, last_slope, reserve = times_s[i], slopes[i], -1
        i += 1
    return beats[:count]
