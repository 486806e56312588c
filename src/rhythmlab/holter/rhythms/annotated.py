"""What a record's annotations say of its beats, and of when it is in AF."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.spans import Spans, overlap
from rhythmlab.records.annotations import Annotations
from rhythmlab.records.rhythm_names import standard_name
from rhythmlab.records.rhythms import starts_rhythm

# WFDB's beats that come down from the atria, and those of them that come on time.
_CONDUCTED, _ON_TIME = list("NLRBAaJSejn"), list("NLRB")


@dataclass(frozen=True)
class Reference:
    """The annotated episodes of atrial fibrillation and of atrial flutter."""

    af: Spans = ()
    flutter: Spans = ()

    def in_af(self, time_s: FloatArray) -> BoolArray:
        return overlap(self.af, time_s, time_s)

    def in_flutter(self, time_s: FloatArray) -> BoolArray:
        return overlap(self.flutter, time_s, time_s)


@dataclass(frozen=True, eq=False)
class AnnotatedBeats:
    """Beats in time order. Ventricular, paced and unclassified ones are not `conducted`."""

    time_s: FloatArray
    conducted: BoolArray
    ectopic: BoolArray
    reference: Reference


def annotated_beats_of(
    annotations: Annotations, rate_hz: float, reference: Reference
) -> AnnotatedBeats:
    beats = annotations.beats()
    symbols = np.array(beats.symbols, dtype="U1")
    return AnnotatedBeats(
        beats.samples / rate_hz,
        np.isin(symbols, _CONDUCTED),
        ~np.isin(symbols, _ON_TIME),
        reference,
    )


def reference_of(annotations: Annotations, rate_hz: float, end_s: float) -> Reference | None:
    """Each rhythm lasts until the next, or `end_s`. Return None if no annotation names one."""
    marks = zip(annotations.samples.tolist(), annotations.symbols, annotations.notes, strict=True)
    changes = [
        (min(sample / rate_hz, end_s), standard_name(note))
        for sample, symbol, note in marks
        if note and starts_rhythm(symbol, note)
    ]
    if not changes:
        return None
    ends_s = [*(at_s for at_s, _ in changes[1:]), end_s]
    spans: dict[str, list[tuple[float, float]]] = {"AFIB": [], "AFL": []}
    for (start_s, rhythm), until_s in zip(changes, ends_s, strict=True):
        if rhythm in spans and until_s > start_s:
            spans[rhythm].append((start_s, until_s))
    return Reference(spans["AFIB"], spans["AFL"])
