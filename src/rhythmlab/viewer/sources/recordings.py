"""A user's recording, with all its leads and its own annotations."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.holter.scan_origin import recording_files
from rhythmlab.records.annotations import overrun_warnings, read_annotations
from rhythmlab.records.formats import EDF, format_of
from rhythmlab.records.leads import Channel, choose_channel, ecg_channels
from rhythmlab.records.stream import RecordingStream
from rhythmlab.records.user_files import locate, open_channel, open_file, open_recording
from rhythmlab.viewer.collection import Collection, Record, name_of
from rhythmlab.viewer.signals import Signals
from rhythmlab.viewer.sources.annotations import annotation_tracks, edf_note_tracks
from rhythmlab.viewer.tracks import Track

# Twelve standard leads, and Frank's three.
MOST_LEADS = 15
_REFERENCE_ANNOTATOR = "atr"


@dataclass(frozen=True)
class Reading:
    """The flags that say how to read a recording."""

    channel: str | None = None
    rate_hz: float | None = None
    units: str | None = None
    annotator: str | None = None


def recording_collection(path: Path, reading: Reading) -> Collection:
    name = name_of(locate(path))
    return Collection(name, [name], lambda _: open_user_record(path, reading)[0])


def open_user_record(path: Path, reading: Reading) -> tuple[Record, int]:
    """Also return the place among its leads of the one that `rhythmlab detect` would score."""
    main = open_recording(path, reading.channel, reading.rate_hz, reading.units)
    file = open_file(path)
    index = choose_channel(reading.channel, file.channels, file.source)
    streams, place, doubts = every_lead(
        file.channels,
        (index, main),
        lambda other: open_channel(file, other, reading.rate_hz, reading.units),
    )
    files = recording_files(file.source)
    tracks: list[Track] = []
    annotation_file = _annotation_file(file.source, reading.annotator)
    try:
        if format_of(file.source) == EDF:
            tracks += edf_note_tracks(file.source)
        if annotation_file:
            files.append(annotation_file)
            record, annotator = annotation_file.with_suffix(""), annotation_file.suffix[1:]
            annotations = read_annotations(record, annotator, main.rate_hz)
            tracks += annotation_tracks(annotations, main.rate_hz, main.duration_s)
            doubts += overrun_warnings(annotations, main)
    except InputError as error:
        doubts.append(f"Its annotations are not shown. {error}")
    return Record(Signals(streams), tracks, files, doubts), place


def every_lead(
    channels: Sequence[Channel],
    main: tuple[int, RecordingStream],
    open_lead: Callable[[int], RecordingStream],
) -> tuple[list[RecordingStream], int, list[str]]:
    """Open the ECG leads beside the `main` one, which is given with its number.

    Returns
    -------
    tuple
        The leads in the file's order, the main one's place among them, and what was left out.
    """
    main_index, main_stream = main
    others = sorted(set(ecg_channels(channels)) - {main_index})
    opened, doubts = {main_index: main_stream}, []
    for index in others[: MOST_LEADS - 1]:
        try:
            opened[index] = open_lead(index)
        except InputError as error:
            doubts.append(f"Lead {channels[index].name!r} is not shown. {error}")
    if len(others) >= MOST_LEADS:
        doubts.append(f"Only {MOST_LEADS} of its {len(others) + 1} leads are shown.")
    order = sorted(opened)
    return [opened[index] for index in order], order.index(main_index), doubts


def _annotation_file(source: Path, annotator: str | None) -> Path | None:
    """Beside ``r01.edf``, the annotations may be ``r01.atr`` or ``r01.edf.atr``."""
    ending = annotator or _REFERENCE_ANNOTATOR
    places = [Path(f"{stem}.{ending}") for stem in (source.with_suffix(""), source)]
    found = next(filter(Path.is_file, places), None)
    if annotator and not found:
        raise InputError(f"{places[0]}: no such annotation file. Correct --annotator.")
    return found
