"""The annotated beats and rhythms of a database's records."""

from dataclasses import replace

from rhythmlab.errors import InputError
from rhythmlab.holter.rhythms.annotated import (
    AnnotatedBeats,
    Reference,
    annotated_beats_of,
    reference_of,
)
from rhythmlab.records.annotations import Annotations, read_annotations
from rhythmlab.records.database import Database
from rhythmlab.records.labels.stored import read_changes

# Without a signal there are no samples, so times are counted in tenths of a millisecond.
_TICKS_HZ = 10_000.0


def annotations_of(database: Database, record: str, rate_hz: float) -> Annotations:
    if database.has_changes(record):
        return read_changes(database.path(record), rate_hz)
    return read_annotations(database.path(record), database.annotator or "atr", rate_hz)


def rhythms_of(annotations: Annotations, rate_hz: float, end_s: float) -> Reference:
    """A record that names no rhythm has no AF."""
    return reference_of(annotations, rate_hz, end_s) or Reference()


def beats_of(database: Database, with_beats: Database, record: str) -> AnnotatedBeats:
    """Take the rhythms from `database`, and the beats from `with_beats`, which may be the same."""
    marks = annotations_of(with_beats, record, _TICKS_HZ)
    beats = annotated_beats_of(marks, _TICKS_HZ, Reference())
    if not len(beats.time_s):
        raise InputError(
            f"{with_beats.name}/{record}: its annotations have no beats. Name a source that has "
            f"them under rhythms.beats_from.{database.name}."
        )
    notes = marks if with_beats == database else annotations_of(database, record, _TICKS_HZ)
    return replace(beats, reference=rhythms_of(notes, _TICKS_HZ, float(beats.time_s[-1])))
