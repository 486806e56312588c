"""Reading a database's record, in any format, by its path with no extension."""

import json
import warnings
from pathlib import Path
from typing import Any

from rhythmlab.errors import InputError, InputWarning
from rhythmlab.records.formats import TEXT, format_of
from rhythmlab.records.leads import Channel, choose_channel, ecg_channels, is_other_signal
from rhythmlab.records.recording import Recording
from rhythmlab.records.stream import RecordingStream
from rhythmlab.records.user_files import open_channel, open_file

DESCRIPTION_SUFFIX = ".source.json"
"""Beside a linked record: its ``file``, and the ``rate_hz`` and ``units`` that config gives."""
_KEYS = {"--rate HZ": "rate_hz", "--rate": "rate_hz", "--units": "units", "--channel": "channel"}
_MAX_MISSING_SHARE = 0.1


def record_channels(record: Path) -> list[Channel]:
    return open_file(_description(record)["file"]).channels


def ecg_leads(record: Path) -> list[int]:
    """Return the channels named as ECG leads or, if there are none, those that may be, in order."""
    channels = record_channels(record)
    possible = [index for index, channel in enumerate(channels) if not is_other_signal(channel)]
    if not possible:
        open_lead(record, None)  # Refuses the record, and lists its channels.
    return sorted(ecg_channels(channels)) or possible


def open_lead(record: Path, channel: int | str | None = 0) -> RecordingStream:
    """Open a channel, by number or name. None finds the ECG."""
    described = _description(record)
    file = open_file(described["file"])
    if not file.channels:
        raise InputError(f"{file.source}: this record has no signal, and the study needs the ECG.")
    try:
        index = choose_channel(channel, file.channels, file.source)
        stream = open_channel(file, index, described.get("rate_hz"), described.get("units"))
    except InputError as error:
        raise InputError(_in_config_terms(str(error))) from error
    # A study's figures would not show that much of a record is lost.
    if stream.length < (1 - _MAX_MISSING_SHARE) * (stream.stated_length or 0):
        cause = stream.warnings[-1].partition(". It is read")[0]
        raise InputError(f"{cause}. Copy the record again, or leave it out.")
    return stream


def read_lead(
    record: Path, channel: int | str | None = 0, start: int = 0, stop: int | None = None
) -> Recording:
    """Read one channel, from sample `start` up to `stop`. Units that are no voltage stay."""
    stream = open_lead(record, channel)
    recording = stream.read(start, stop)
    for message in stream.warnings:
        warnings.warn(_in_config_terms(message), InputWarning, stacklevel=1)
    return recording


def duration_of(record: Path) -> float:
    """Return how many seconds a record lasts."""
    stream = open_lead(record, ecg_leads(record)[0])
    if format_of(stream.source) == TEXT:  # The length of a large one is only an estimate.
        return sum(map(len, stream.chunks())) / stream.rate_hz
    return stream.duration_s


def _in_config_terms(message: str) -> str:
    """The readers name the commands' flags, where a study has keys under `sources`."""
    for flag, key in _KEYS.items():
        message = message.replace(f" {flag}", f" the database's `{key}`")
    return message


def _description(record: Path) -> dict[str, Any]:
    path = Path(f"{record}{DESCRIPTION_SUFFIX}")
    if not path.is_file():
        return {"file": record}
    described = json.loads(path.read_bytes())
    return described | {"file": record.parent / described["file"]}
