"""Choosing a patient's regular QRS complex, without labels."""

from dataclasses import dataclass
from itertools import islice

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.errors import InputError
from rhythmlab.features.beat_shapes import beat_shapes, correlate
from rhythmlab.features.peaks import r_peaks
from rhythmlab.features.windows import Windows

# The choice looks at stretches of its own, since a window of 1 s cannot show a regular rhythm.
STRETCH_S = 8.0
CANDIDATES = 8
MIN_BEATS = 3
PLAUSIBLE_BPM = (40.0, 120.0)


@dataclass(frozen=True)
class Template:
    """The mean QRS complex of one stretch of a record, with its R peak at ``len // 2``."""

    start_s: float
    duration_s: float
    millivolts: FloatArray


def record_template(
    windows: Windows, peak: str = "maximum", start_s: float | None = None
) -> Template:
    """Average the beats of the window that starts at `start_s`, or of a regular early stretch.

    The automatic choice is the most regular of the first eight 8 s stretches that hold three beats.
    With no such stretch it is the whole record, and with no beat at all the template is zeros.
    """
    peaks = r_peaks(windows, peak)
    record_s = len(windows.signal) / windows.rate_hz

    def peaks_of(from_s: float, duration_s: float) -> IntArray:
        edges = np.round(np.array([from_s, from_s + duration_s]) * windows.rate_hz)
        return peaks[slice(*np.searchsorted(peaks, edges))]

    if start_s is not None:
        duration_s = windows.window_s
        if not 0 <= start_s < record_s or not len(peaks_of(start_s, duration_s)):
            raise InputError(
                f"The template's window at {start_s:g} s holds no beat of this {record_s:g} s "
                "record. Name another start, or none for the automatic choice."
            )
    else:
        starts_s = np.arange(0, record_s, STRETCH_S).tolist()
        beating = (s for s in starts_s if len(peaks_of(s, STRETCH_S)) >= MIN_BEATS)
        usable = list(islice(beating, CANDIDATES))
        start_s = max(usable, key=lambda s: _regularity(windows, peaks_of(s, STRETCH_S)), default=0)
        duration_s = min(STRETCH_S, record_s - start_s) if usable else record_s
    beats = beat_shapes(windows, peaks_of(start_s, duration_s))
    return Template(float(start_s), duration_s, beats.sum(axis=0) / max(len(beats), 1))


def _regularity(windows: Windows, peaks: IntArray) -> float:
    """Score a stretch: 1 for equal beats, at equal intervals, at a plausible rate."""
    beats = beat_shapes(windows, peaks)
    likeness = correlate(beats.mean(axis=0), beats, "pearson").mean()
    intervals_s = np.diff(peaks) / windows.rate_hz
    unsteadiness = intervals_s.std() / intervals_s.mean()
    rate_bpm = 60 / intervals_s.mean()
    implausibility = abs(np.log(rate_bpm / np.clip(rate_bpm, *PLAUSIBLE_BPM)))
    return float(likeness - unsteadiness - implausibility)
