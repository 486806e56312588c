"""Measures of one window that need no beats: how sparse, how fast and how periodic it is.

Each is an even function of the signal, so polarity cannot matter. The small numbers that are added
before a logarithm or a division keep a flat window finite.
"""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.classic import classic_measures
from rhythmlab.holter.windows.conditioning import FREQUENCIES_HZ, HALF_RATE_HZ, TINY, Conditioned

Measures = dict[str, FloatArray]

# Where QRS complexes have power, and T waves and fibrillation have little.
QRS_BAND_HZ = (10.0, 25.0)
# Over chest compressions and under pacing spikes, both of which can hide fibrillation.
FIBRILLATION_BAND_HZ = (3.0, 8.0)
# A block of 2 s holds a beat at any rate over 30 a minute. One starts each second.
_BLOCK, _STEP = round(2 * HALF_RATE_HZ), round(HALF_RATE_HZ)
# Edges of bands, and of ranges of rates. They lie closest where VT and VF do.
_BANDS_HZ = (0.3, 1, 2, 3, 4, 5, 6.5, 8, 10, 13, 17, 22, 30, 45)
_COURSE_BANDS_HZ = (1, 2.5, 4, 7, 12, 30)
_RATES_PER_MINUTE = (40, 80, 110, 140, 180, 240, 400)
# A sample under this share of its block's peak is quiet. A wave has a T wave to pass, a slope not.
_QUIET_WAVE, _QUIET_SLOPE = 0.2, 0.1
# A fast rhythm repeats after 0.14 to 0.6 s, at 100 to 430 a minute, and swings in half of that.
_SHORTEST_PERIOD, _LONGEST_PERIOD = round(0.14 * HALF_RATE_HZ), round(0.6 * HALF_RATE_HZ)
_LONGEST_SWING = round(0.3 * HALF_RATE_HZ)
# An envelope is a mean over about one wave of fibrillation.
_ENVELOPE = round(0.15 * HALF_RATE_HZ)
# Of the window's mean size. It keeps a quiet second from being blown up into noise.
_LEAST_EVENED_SIZE = 0.2
# Smooth series need only one sample in so many.
_COURSE_STRIDE, _ENVELOPE_STRIDE = 12, 4


def waveform_measures(windows: Conditioned) -> Measures:
    signal = windows.filtered[:, ::2]
    qrs_band = windows.band(*QRS_BAND_HZ)
    tremor = windows.band(*FIBRILLATION_BAND_HZ)
    measures = classic_measures(windows.filtered)
    measures |= _spectrum(windows.cosines) | _band_courses(windows)
    measures |= _levels("tremor", tremor) | _levels("burst", qrs_band)
    measures |= _periodicity("wave", signal) | _periodicity("burst", np.abs(qrs_band))
    measures |= _periodicity("tremor", _evened(tremor)) | _periodicity("even", _evened(signal))
    measures |= _periodicity("slope", np.tanh(_evened(np.gradient(signal, axis=1)) / 2))
    # A label needs only half of the window to be VA, so the median block matters most.
    for name, values in _per_block(signal, qrs_band).items():
        ranked = np.sort(values, axis=1)
        middle = ranked.shape[1] // 2
        measures |= {
            f"{name}_min": values.min(axis=1),
            f"{name}_mid": ranked[:, middle - 1 : middle + 2].mean(axis=1),
            f"{name}_max": values.max(axis=1),
        }
    return measures


def _per_block(signal: FloatArray, qrs_band: FloatArray) -> Measures:
    """Describe 2 s blocks, 1 s apart."""
    slope = np.gradient(signal, axis=1)
    measures, sizes = {}, {}
    for name, series, low in (
        ("wave", signal, _QUIET_WAVE),
        ("slope", slope, _QUIET_SLOPE),
        ("burst", qrs_band, _QUIET_SLOPE),
    ):
        height = _blocks(np.abs(series))
        sizes[name] = _root_mean_squares(series)
        measures[f"{name}_fill"] = height.mean(axis=2) / sizes[name]
        measures[f"{name}_quiet"] = (height < low * height.max(axis=2, keepdims=True)).mean(axis=2)
    bend = _root_mean_squares(np.gradient(slope, axis=1))
    correlation = _autocorrelation(_blocks(signal), _LONGEST_PERIOD)
    return measures | {
        "size": np.log(sizes["wave"]),
        "mobility": np.log(sizes["slope"] / sizes["wave"]),
        "sharpness": np.log(bend / sizes["slope"]),
        "skew": np.abs(_blocks(signal * signal * signal).mean(axis=2)) / sizes["wave"] ** 3,
        "swing": correlation[..., :_LONGEST_SWING].min(axis=2),
        "repeat": correlation[..., _SHORTEST_PERIOD:].max(axis=2),
    }


def _spectrum(cosines: FloatArray) -> Measures:
    power = cosines**2
    inside = power[:, _bins(1, 30)] + TINY
    total = inside.sum(axis=1)
    shares = inside / total[:, None]
    measures = {
        f"power_{low:g}hz": np.log(power[:, _bins(low, high)].sum(axis=1) / total + 1e-6)
        for low, high in pairwise(_BANDS_HZ)
    }
    return measures | {
        "entropy": -(shares * np.log(shares)).sum(axis=1),
        "hiss": power[:, _bins(13, 45)].sum(axis=1) / (power[:, _bins(1, 45)].sum(axis=1) + TINY),
    }


def _band_courses(windows: Conditioned) -> Measures:
    """Follow each band's share of the power, and how evenly it is filled, second by second."""

    def running(series: FloatArray) -> FloatArray:
        return np.abs(ndimage.uniform_filter1d(series, _STEP, axis=1)[:, ::_COURSE_STRIDE])

    total = running(windows.band(_COURSE_BANDS_HZ[0], _COURSE_BANDS_HZ[-1]) ** 2) + 1e-4
    measures = {}
    for low, high in pairwise(_COURSE_BANDS_HZ):
        band = windows.band(low, high)
        power = running(band * band) + 1e-6
        courses = {"share": np.log(power / total), "fill": running(np.abs(band)) / np.sqrt(power)}
        for name, course in courses.items():
            ranked = np.sort(course, axis=1)
            for quarter in (1, 2, 3):
                measures[f"{name}_{low:g}hz_q{quarter}"] = ranked[:, quarter * course.shape[1] // 4]
    return measures


def _levels(name: str, series: FloatArray) -> Measures:
    """Give the floor, middle and top of the envelope. Artefacts raise the top, VA the floor."""
    envelope = ndimage.uniform_filter1d(np.abs(series), _ENVELOPE, axis=1)
    ranked = np.sort(envelope[:, ::_ENVELOPE_STRIDE], axis=1)
    return {
        f"{name}_{level}": np.log(np.abs(ranked[:, round(share * ranked.shape[1])]) + 1e-4)
        for level, share in (("floor", 0.1), ("middle", 0.5), ("top", 0.9))
    }


def _evened(series: FloatArray) -> FloatArray:
    """Divide by the size over the nearest second, so that no artefact outweighs the rest."""
    size = ndimage.uniform_filter1d(np.abs(series), _STEP, axis=1)
    return series / (size + _LEAST_EVENED_SIZE * size.mean(axis=1, keepdims=True) + TINY)


def _periodicity(name: str, series: FloatArray) -> Measures:
    """Say how well the series repeats itself in each range of heart rates."""
    lags = [round(60 * HALF_RATE_HZ / rate) for rate in _RATES_PER_MINUTE]
    correlation = _autocorrelation(series, lags[0])
    return {
        f"{name}_at_{rate}": correlation[:, short:long].max(axis=1)
        for rate, (long, short) in zip(_RATES_PER_MINUTE, pairwise(lags), strict=False)
    }


def _autocorrelation(series: FloatArray, lags: int) -> FloatArray:
    size = fft.next_fast_len(series.shape[-1] + lags, real=True)
    spectrum = fft.rfft(series - series.mean(axis=-1, keepdims=True), size)
    products = fft.irfft(spectrum.real**2 + spectrum.imag**2, size)[..., :lags]
    return products / (products[..., :1] + TINY)


def _blocks(series: FloatArray) -> FloatArray:
    return sliding_window_view(series, _BLOCK, axis=1)[:, ::_STEP]


def _root_mean_squares(series: FloatArray) -> FloatArray:
    return np.sqrt(_blocks(series * series).mean(axis=2) + TINY)


def _bins(low_hz: float, high_hz: float) -> slice:
    return slice(*np.searchsorted(FREQUENCIES_HZ, (low_hz, high_hz)))
