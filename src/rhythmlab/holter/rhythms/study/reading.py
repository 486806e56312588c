"""Reading a database's records into what the AF model is trained and tested on."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.holter.beats.annotated import read_leads
from rhythmlab.holter.beats.shipped import shipped_beat_model
from rhythmlab.holter.beats.stream import findings_of
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.rhythms.annotated import Reference
from rhythmlab.holter.rhythms.irregularity import AtrialIntervals
from rhythmlab.holter.rhythms.pauses import SHORTEST_PAUSE_S, PauseWatch
from rhythmlab.holter.rhythms.study.cases import Case
from rhythmlab.holter.rhythms.study.labels import annotations_of, beats_of, rhythms_of
from rhythmlab.holter.rhythms.waves import waves_of
from rhythmlab.holter.screening import va_spans
from rhythmlab.holter.spans import Spans, overlap, set_aside
from rhythmlab.holter.windows.scoring import VA
from rhythmlab.records.annotations import BEAT_SYMBOLS, Annotations
from rhythmlab.records.challenges import HANDHELD_AF
from rhythmlab.records.database import Database
from rhythmlab.records.recording import Recording

# WFDB's marks for a wave of ventricular flutter, and for an artefact that may hide a beat.
_NO_PAUSE_ACROSS = ("!", "[", "]", "|")


def case_of_beats(database: Database, with_beats: Database, record: str) -> Case:
    """Read a record that has no signal."""
    if record not in with_beats.files:
        raise InputError(f"rhythms.beats_from: {with_beats.name} has no record {record}.")
    beats = beats_of(database, with_beats, record)
    intervals = AtrialIntervals.between(beats.time_s, beats.conducted)
    whose = database.name, record, database.patient(record)
    return Case(*whose, 0, float(beats.time_s[-1]), intervals, None, beats.reference)


def cases_of_signal(database: Database, record: str) -> Iterator[Case]:
    """Mark a record with its first lead alone and, if it has a second, with both."""
    millivolts, rate_hz = read_leads(database.path(record))
    annotations = annotations_of(database, record, rate_hz)
    reference = rhythms_of(annotations, rate_hz, len(millivolts) / rate_hz)
    pauses = _annotated_pauses(annotations, rate_hz)
    for leads in range(1, millivolts.shape[1] + 1):
        case = _marked(database, record, millivolts[:, :leads], rate_hz)
        yield replace(case, reference=reference, annotated_pauses=pauses)


def case_of_handheld(database: Database, record: str, label: str) -> Case:
    """Mark a strip, whose one label holds for all of it."""
    millivolts, rate_hz = read_leads(database.path(record))
    case = _marked(database, record, millivolts[:, :1], rate_hz)
    af = [(0.0, case.duration_s)] if label == HANDHELD_AF else []
    return replace(case, reference=Reference(af), label=label)


def _marked(database: Database, record: str, millivolts: FloatArray, rate_hz: float) -> Case:
    """Do with the shipped models of beats and windows what comes before the AF model in a scan."""
    marked = findings_of(millivolts, rate_hz, shipped_beat_model())
    va = va_spans(Recording(millivolts[:, 0], rate_hz, ""), marked)
    pauses = PauseWatch(RecentSignal.whole(millivolts, rate_hz))
    pauses.add(marked)
    return Case(
        database.name,
        record,
        database.patient(record),
        millivolts.shape[1],
        len(millivolts) / rate_hz,
        AtrialIntervals.of(set_aside(marked, va, VA)),
        waves_of(millivolts, rate_hz, marked),
        Reference(),
        pauses=pauses.beatless(marked, va).pauses,
    )


def _annotated_pauses(annotations: Annotations, rate_hz: float) -> Spans | None:
    """Return the long intervals between annotated beats, or None if beats are not annotated."""
    time_s, symbols = annotations.samples / rate_hz, np.array(annotations.symbols, dtype="U1")
    beats_s = time_s[np.isin(symbols, list(BEAT_SYMBOLS))]
    if len(beats_s) < 2:
        return None
    start_s, end_s = beats_s[:-1], beats_s[1:]
    others = [(at_s, at_s) for at_s in time_s[np.isin(symbols, _NO_PAUSE_ACROSS)].tolist()]
    paused = (end_s - start_s >= SHORTEST_PAUSE_S) & ~overlap(others, start_s, end_s)
    return list(zip(start_s[paused].tolist(), end_s[paused].tolist(), strict=True))
