"""QRS complexes cut out around their R peaks, and their correlation with a template."""

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.errors import InputError, suggestion
from rhythmlab.features.flat import ratio
from rhythmlab.features.windows import Windows

QRS_S = 0.16
READINGS = ("literal", "scaled", "pearson")


def beat_shapes(windows: Windows, peaks: IntArray) -> FloatArray:
    """Return a row of K samples per peak, with the peak at K // 2. A record's ends are held."""
    length = round(QRS_S * windows.rate_hz)
    return windows.signal.take(peaks[:, None] + np.arange(length) - length // 2, mode="clip")


def unit_range(shapes: FloatArray) -> FloatArray:
    """Scale each shape to run from 0 to 1. A flat one becomes zeros."""
    raised = shapes - shapes.min(axis=-1, keepdims=True)
    return ratio(raised, raised.max(axis=-1, keepdims=True))


def correlate(template: FloatArray, beats: FloatArray, reading: str) -> FloatArray:
    """Return equation 4 of Cheng and Dong 2017 for each beat: a cosine, or 0 for a flat shape.

    The template, one for all beats or a row for each, is scaled to [0, 1]. The beats stay as they
    are (``literal``) or are scaled likewise (``scaled``); or both are centred (``pearson``).
    """
    if reading not in READINGS:
        raise InputError(
            f"template_reading cannot be {reading!r}. {suggestion(str(reading), READINGS)}"
        )
    template = unit_range(template)
    if reading != "literal":
        beats = unit_range(beats)
    if reading == "pearson":
        template = template - template.mean(axis=-1, keepdims=True)
        beats = beats - beats.mean(axis=-1, keepdims=True)
    norms = np.linalg.norm(template, axis=-1) * np.linalg.norm(beats, axis=-1)
    return ratio((template * beats).sum(axis=-1), norms)
