"""All the families of a beat's measures, side by side."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.beat_rows import RR_BEFORE, likenesses
from rhythmlab.holter.beats.measures.against_template import (
    AGAINST_TEMPLATE,
    DIFFERENCE,
    ORDINARY,
    measure_against_template,
    measure_difference,
    measure_ordinary,
)
from rhythmlab.holter.beats.measures.course import COURSE, measure_course
from rhythmlab.holter.beats.measures.layout import as_rows, names_of
from rhythmlab.holter.beats.measures.look_alikes import LOOK_ALIKES, measure_look_alikes
from rhythmlab.holter.beats.measures.p_wave import P_WAVE, measure_p_waves
from rhythmlab.holter.beats.measures.rhythm import RHYTHM, measure_rhythm
from rhythmlab.holter.beats.template import Template

_FAMILIES = (AGAINST_TEMPLATE, LOOK_ALIKES, RHYTHM, DIFFERENCE, ORDINARY, P_WAVE, COURSE)
BEAT_MEASURES = names_of(*_FAMILIES)
# A model file of format 1 does not name its measures. They are these.
FORMAT_1_BEAT_MEASURES = names_of(AGAINST_TEMPLATE, LOOK_ALIKES, RHYTHM, DIFFERENCE, ORDINARY)


def measure_beats(
    known: FloatArray, first: int, template: Template, correlations: FloatArray, shifts: FloatArray
) -> FloatArray:
    """Measure the `known` beats of one lead from `first` on, as many as `line_up` has fitted."""
    families = [np.empty(len(shifts), family) for family in _FAMILIES]
    against_template, look_alikes, rhythm, difference, ordinary, p_wave, course = families
    beats, usual, members = known[first : first + len(shifts)], template.beat[0], template.members
    as_template = likenesses(usual, known)
    measure_against_template(
        beats,
        usual,
        members,
        template.share,
        template.likeness,
        correlations,
        shifts,
        against_template,
    )
    measure_look_alikes(known, first, usual, as_template, look_alikes)
    measure_rhythm(known, first, members[RR_BEFORE], as_template, rhythm)
    measure_difference(beats, usual, shifts, difference)
    measure_ordinary(against_template, ordinary)
    measure_p_waves(known, first, usual, as_template, p_wave)
    measure_course(known, first, as_template, course)
    return np.concatenate([as_rows(family) for family in families], axis=1)
