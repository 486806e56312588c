"""A QRS template that follows slow change, and holds still during anything like an arrhythmia."""

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.features.beat_shapes import correlate
from rhythmlab.features.template import MIN_BEATS, STRETCH_S

STEP = 1 / 8
MIN_LIKENESS = 0.9
# Ventricular tachycardia is faster than this by definition.
MAX_RATE_BPM = 100.0


def adaptive_templates(
    initial: FloatArray, beats: FloatArray, times_s: FloatArray
) -> tuple[FloatArray, BoolArray]:
    """Return the template in force at each beat, and which beats it learnt from.

    After each 8 s stretch, the template moves an eighth of the way to the mean of the stretch's
    trusted beats. A beat is trusted if it resembles the template, and no tachycardic interval
    touches it. A stretch counts only if most of its beats, and at least three, are trusted.
    """
    slow = np.diff(times_s, prepend=-np.inf, append=np.inf) >= 60 / MAX_RATE_BPM
    unhurried = slow[:-1] & slow[1:]
    templates, learnt = np.empty_like(beats), np.zeros(len(beats), dtype=bool)
    template = initial
    changes = np.flatnonzero(np.diff(times_s // STRETCH_S)) + 1
    for stretch in np.split(np.arange(len(beats)), changes):
        templates[stretch] = template
        alike = correlate(template, beats[stretch], "pearson") >= MIN_LIKENESS
        trusted = stretch[alike & unhurried[stretch]]
        if len(trusted) >= MIN_BEATS and 2 * len(trusted) > len(stretch):
            template = template + STEP * (beats[trusted].mean(axis=0) - template)
            learnt[trusted] = True
    return templates, learnt
