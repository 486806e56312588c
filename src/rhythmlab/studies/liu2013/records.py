"""A two-lead record, filtered and scaled, with its reference beats and its part in a protocol."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.dsp.gaps import bridge_gaps
from rhythmlab.dsp.markers import RATE_HZ
from rhythmlab.errors import InputError
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.study_records import read_lead
from rhythmlab.studies.liu2013 import filters
from rhythmlab.studies.liu2013.method import Scaling

Labels = NDArray[np.str_]

CLASSES = ("N", "V", "R", "L")
NO_BEAT = "-"
UNSCORED = "?"
# Supraventricular beats count as N, as the paper's PACs do. Fusion, paced and unclassifiable beats
# belong to none of the four classes.
_CLASS_OF = dict.fromkeys("NAaJSejn", "N") | dict.fromkeys("VEr", "V") | {"R": "R", "L": "L"}
# Longer than anything that is cut out around a training beat.
_MARGIN = RATE_HZ
_PIECE = 300 * RATE_HZ


@dataclass(frozen=True)
class Part:
    """What a record is used for. All that lies outside its test span is for training."""

    name: str
    path: Path
    test_start_s: float = 0
    test_stop_s: float | None = 0
    """None is the end of the record."""


@dataclass(frozen=True, eq=False)
class Record:
    """The signals are in [−1, 1]. `samples`, `symbols` and `classes` describe reference beats."""

    name: str
    lead_ii: FloatArray
    slope: FloatArray
    lead_v1: FloatArray
    samples: IntArray
    symbols: Labels
    classes: Labels
    test: range

    def in_test(self, samples: IntArray) -> BoolArray:
        return (samples >= self.test.start) & (samples < self.test.stop)

    def in_training(self, samples: IntArray) -> BoolArray:
        """Whether each sample is well clear of the test span and of the record's ends."""
        clear = (samples < self.test.start - _MARGIN) | (samples >= self.test.stop + _MARGIN)
        return clear & (samples >= _MARGIN) & (samples < len(self.lead_ii) - _MARGIN)


def read_record(part: Part, leads: Sequence[str], scaling: Scaling, annotator: str) -> Record:
    """Read the two `leads`, which play the parts of II and V1, and prepare them."""
    recordings = [read_lead(part.path, lead) for lead in leads]
    duration_s = recordings[0].duration_s
    rate_hz = next((lead.rate_hz for lead in recordings if lead.rate_hz != RATE_HZ), RATE_HZ)
    if rate_hz != RATE_HZ:
        raise InputError(
            f"{part.path}: sampled at {rate_hz:g} Hz, but liu2013 is defined at {RATE_HZ} Hz. "
            "Resample the record and its annotations, or leave it out."
        )
    stop_s = duration_s if part.test_stop_s is None else part.test_stop_s
    if stop_s > duration_s:
        raise InputError(
            f"{part.path}: it lasts {duration_s:g} s, but its test segment ends at {stop_s:g} "
            "s. Change liu2013.start_s or liu2013.stretch_s."
        )
    test = range(round(part.test_start_s * RATE_HZ), round(stop_s * RATE_HZ))
    piece = len(test) if part.test_stop_s else _PIECE
    lead_ii, slope, lead_v1 = prepare(
        [r.millivolts for r in recordings], scaling, test.start, piece
    )
    beats = read_annotations(part.path, annotator, RATE_HZ).beats()
    symbols = np.array(beats.symbols, dtype=str)
    classes = np.array([_CLASS_OF.get(symbol, UNSCORED) for symbol in beats.symbols], dtype=str)
    return Record(part.name, lead_ii, slope, lead_v1, beats.samples, symbols, classes, test)


def prepare(
    leads: Sequence[FloatArray], scaling: Scaling, start: int = 0, piece: int = _PIECE
) -> list[FloatArray]:
    """Filter and scale the first lead, its derivative and any other leads, in that order.

    With the scaling "extremes", the signals are scaled in pieces, of which one begins at `start`.
    """
    signals = [
        filters.remove_baseline(filters.low_pass(bridge_gaps(lead), RATE_HZ), RATE_HZ)
        for lead in leads
    ]
    signals.insert(1, np.gradient(signals[0]))
    if scaling == "typical":
        scaled = [filters.scale_to_typical_beat(x, RATE_HZ) for x in signals]
    else:
        scaled = [filters.scale_to_extremes(x, start, piece) for x in signals]
    # Single precision halves the memory of a run, which holds all its records at once.
    return [x.astype(np.float32) for x in scaled]
