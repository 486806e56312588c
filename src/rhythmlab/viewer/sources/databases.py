"""A record in a results folder's `records/`, with its leads and annotations."""

from rhythmlab.errors import InputError
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.database import Database
from rhythmlab.records.labels.stored import read_changes
from rhythmlab.records.stream import RecordingStream
from rhythmlab.records.study_records import ecg_leads, open_lead, record_channels
from rhythmlab.viewer.collection import Record
from rhythmlab.viewer.signals import Signals
from rhythmlab.viewer.sources.annotations import annotation_tracks
from rhythmlab.viewer.sources.recordings import every_lead
from rhythmlab.viewer.tracks import Track

# Annotations are read in milliseconds if there is no lead whose samples they could count.
_RATE_WITHOUT_SIGNAL_HZ = 1000.0


def open_database_record(database: Database, record: str, channel: int | None) -> Record:
    """Open a record once its files match the manifest. `channel` is the one that was scored."""
    path = database.path(record)
    streams: list[RecordingStream]
    try:
        index = ecg_leads(path)[0] if channel is None else channel
        main = index, open_lead(path, index)
    except InputError as error:
        streams, scored_lead, doubts = [], None, [f"It has no ECG to show. {error}"]
        rate_hz, duration_s = _RATE_WITHOUT_SIGNAL_HZ, 0.0
    else:
        streams, place, doubts = every_lead(
            record_channels(path), main, lambda other: open_lead(path, other)
        )
        scored_lead = None if channel is None else place
        rate_hz, duration_s = streams[place].rate_hz, streams[place].duration_s
    tracks = _annotation_tracks(database, record, rate_hz, duration_s)
    files = [database.folder / name for name in database.files[record]]
    return Record(Signals(streams), tracks, files, doubts, scored_lead)


def _annotation_tracks(
    database: Database, record: str, rate_hz: float, duration_s: float
) -> list[Track]:
    path = database.folder / record
    if database.has_changes(record):
        annotations = read_changes(path, rate_hz)
    elif database.annotator:
        annotations = read_annotations(path, database.annotator, rate_hz)
    else:
        return []
    return annotation_tracks(annotations, rate_hz, duration_s, database.rhythms)
