"""The beats of a stretch, from a detector or from annotations."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, IntArray
from rhythmlab.dsp.gqrs import gqrs_beats
from rhythmlab.dsp.pan_tompkins import detect_beats
from rhythmlab.records.recording import Recording
from rhythmlab.records.wfdb_files import Annotations

DETECTORS = {"gqrs": gqrs_beats, "pan_tompkins": detect_beats}


@dataclass(frozen=True)
class Beats:
    """Beats in time order, by sample from the start of the stretch."""

    samples: IntArray
    normal: BoolArray
    rate_hz: float


def detected_beats(recording: Recording, detector: str) -> Beats:
    """Run one of `DETECTORS`. They do not classify, so every beat counts as normal."""
    samples = DETECTORS[detector](recording.millivolts, recording.rate_hz)
    return Beats(samples, np.ones(len(samples), dtype=bool), recording.rate_hz)


def annotated_beats(annotations: Annotations, rate_hz: float, start: int, stop: int) -> Beats:
    """Take the beats from sample `start` up to `stop`. Those marked ``N`` are normal."""
    beats = annotations.beats()
    samples, first = np.unique(beats.samples, return_index=True)
    normal = np.array([beats.symbols[i] == "N" for i in first], dtype=bool)
    inside = (samples >= start) & (samples < stop)
    return Beats(samples[inside] - start, normal[inside], rate_hz)
