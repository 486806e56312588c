"""The signal operations that the alterations share."""

import numpy as np
from scipy import fft

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.annotated import AnnotatedRecord


def qrs_heights(piece: AnnotatedRecord) -> FloatArray:
    """Return the usual peak-to-peak height of a QRS complex in each lead."""
    if not len(piece.time_s):
        return np.ptp(piece.millivolts, axis=0)
    lags = np.arange(-round(0.08 * piece.rate_hz), round(0.08 * piece.rate_hz))
    samples = np.rint(piece.time_s[::4, None] * piece.rate_hz).astype(int) + lags
    return np.median(np.ptp(piece.millivolts.take(samples, axis=0, mode="clip"), axis=1), axis=0)


def add_wave(signal: FloatArray, start: int, wave: FloatArray) -> None:
    target = signal[max(start, 0) : max(start + len(wave), 0)]
    target += wave[max(-start, 0) :][: len(target)]


def band_passed(noise: FloatArray, rate_hz: float, low_hz: float, high_hz: float) -> FloatArray:
    length = fft.next_fast_len(len(noise), real=True)
    hertz = fft.rfftfreq(length, 1 / rate_hz)
    gain = 1j * hertz / (low_hz + 1j * hertz) / (1 + 1j * hertz / high_hz) ** 2
    return fft.irfft(fft.rfft(noise, length) * gain, length)[: len(noise)]


def line_between_ends(wave: FloatArray) -> FloatArray:
    return wave[0] + np.outer(np.arange(len(wave)) / max(len(wave) - 1, 1), wave[-1] - wave[0])


def samples_at(piece: AnnotatedRecord, time_s: FloatArray) -> FloatArray:
    """Interpolate the leads at any times, with a row for each."""
    places = np.clip(time_s * piece.rate_hz, 0, len(piece.millivolts) - 1.001)
    whole = places.astype(int)
    below, above = piece.millivolts[whole], piece.millivolts[whole + 1]
    return below + (places - whole)[:, None] * (above - below)
