"""The rhythms of a database's record, from wherever its labels came."""

import warnings
from collections.abc import Iterator

from rhythmlab.errors import InputWarning
from rhythmlab.records.annotations import Annotations, read_annotations
from rhythmlab.records.database import Database
from rhythmlab.records.labels.stored import read_changes
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythm_names import standard_name
from rhythmlab.records.rhythms import Rhythms, rhythms_of, starts_rhythm
from rhythmlab.records.roles import POSITIVE, Roles


def read_rhythms(database: Database, record: str, lead: Recording) -> Rhythms:
    """Return the rhythm at each sample of one of the record's leads."""
    path = database.folder / record
    if database.has_changes(record):
        annotations = read_changes(path, lead.rate_hz)
    else:
        annotations = read_annotations(path, database.annotator or "atr", lead.rate_hz)
        for doubt in _doubts(annotations, lead):
            warnings.warn(f"{database.name}/{record}: {doubt}", InputWarning, stacklevel=1)
    return rhythms_of(annotations, len(lead.millivolts), database.rhythms)


def _doubts(annotations: Annotations, lead: Recording) -> Iterator[str]:
    marks = zip(annotations.samples.tolist(), annotations.symbols, annotations.notes, strict=True)
    noted = [(sample, symbol, note) for sample, symbol, note in marks if note or symbol == "["]
    changes = [(at, note or x) for at, x, note in noted if x == "[" or starts_rhythm(x, note)]
    unusual = [(at, note) for at, note in changes if at > 1 and standard_name(note) != "N"]
    if unusual and annotations.samples.max() <= lead.duration_s + 1:
        sample, note = unusual[0]
        yield (
            f"its note {note!r} is at sample {sample}, which is {sample / lead.rate_hz:.3g} s, and "
            "no annotation lies much later. If they count seconds, write the file with fs=1."
        )
    unread = {note for _, x, note in noted if x != "[" and not starts_rhythm(x, note)}
    for note in sorted(unread):
        if Roles().of(note) == POSITIVE:
            yield f"its note {note!r} starts no rhythm. If it should, put it on a + mark."
