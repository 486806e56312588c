"""The R peaks of a record, and of each of its windows."""

from dataclasses import replace

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.dsp.pan_tompkins import detect_complexes, highest_near, qrs_reach
from rhythmlab.errors import InputError, suggestion
from rhythmlab.features.flat import is_flat
from rhythmlab.features.windows import Windows

PEAKS = ("maximum", "absolute")


def r_peaks(windows: Windows, peak: str = "maximum") -> IntArray:
    """Return the sample, in the whole record, of each QRS complex's maximum or largest size."""
    if peak not in PEAKS:
        raise InputError(f"template_peak cannot be {peak!r}. {suggestion(str(peak), PEAKS)}")
    return windows.shared(_r_peaks, peak)


def peaks_in_window(windows: Windows, index: int, peak: str = "maximum") -> IntArray:
    """Return the R peaks of one window, as indices into ``windows.millivolts[index]``."""
    peaks = r_peaks(windows, peak)
    first, counts = _runs(windows, peaks)
    return peaks[first[index] : first[index] + counts[index]] - windows.starts[index]


def by_window(windows: Windows, peaks: IntArray, values: FloatArray) -> FloatArray:
    """Arrange a value per peak into a row per window, padded on the right with NaN."""
    first, counts = _runs(windows, peaks)
    places = np.arange(counts.max(initial=0) + 2)  # Even an empty row has a difference to take.
    rows = np.full((len(windows), len(places)), np.nan)
    filled = places < counts[:, None]
    rows[filled] = values[(first[:, None] + places)[filled]]
    return rows


def _runs(windows: Windows, peaks: IntArray) -> tuple[IntArray, IntArray]:
    """Return where each window's peaks begin in `peaks`, and their number. A flat one has none."""
    first = np.searchsorted(peaks, windows.starts)
    after = np.searchsorted(peaks, windows.starts + windows.millivolts.shape[1])
    return first, np.where(windows.shared(is_flat), 0, after - first)


def _r_peaks(windows: Windows, peak: str) -> IntArray:
    height = windows.signal if peak == "maximum" else np.abs(windows.signal)
    found = highest_near(height, windows.shared(_complexes), qrs_reach(windows.rate_hz))
    found = np.unique(found)  # Another detector may mark one beat twice.
    # The detector's filter rings a little into a flat stretch. Those are sought in windows that
    # follow each other, so that a window's features are the same at every hop.
    consecutive = replace(windows, hop_s=None) if windows.hop_s else windows
    flat = np.append(consecutive.shared(is_flat), False)
    return found[~flat[found // consecutive.millivolts.shape[1]]]


def _complexes(windows: Windows) -> IntArray:
    if windows.beats is not None:
        return windows.beats
    return detect_complexes(windows.signal, windows.rate_hz)
