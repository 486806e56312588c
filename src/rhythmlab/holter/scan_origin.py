"""The file in a scan's folder that says which recording was scanned, and how it was read."""

import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rhythmlab.atomic import write_bytes
from rhythmlab.errors import InputError
from rhythmlab.records.wfdb.header import read_header
from rhythmlab.store.content import digest_of, file_digest

ORIGIN = "scan.json"
FORMAT_VERSION = 1
_STAMP = "rhythmlab_scan"


@dataclass(frozen=True)
class ScanOrigin:
    """A scanned recording.

    Attributes
    ----------
    recording
        Its file. It is stored relative to the scan's folder, so the two can be moved together.
    checksum
        Its `recording_checksum` when it was scanned.
    channel, rate_hz, units
        The flags of the scan, each None if it was left out.
    threshold
        The score above which the window model says VA.
    """

    recording: Path
    checksum: str
    channel: str | None
    rate_hz: float | None
    units: str | None
    threshold: float


def recording_checksum(source: Path) -> str:
    """Return one SHA-256 over the bytes of all of a recording's files."""
    return digest_of([file_digest(file) for file in recording_files(source) if file.is_file()])


def recording_files(source: Path) -> list[Path]:
    """Return a file and, for a WFDB header, those that it names."""
    files = [source]
    if source.suffix == ".hea":
        named = [source.parent / name for name in read_header(source).files]
        segments = [file for file in named if file.suffix == ".hea" and file.is_file()]
        files += named
        files += [each.parent / name for each in segments for name in read_header(each).files]
    return files


def write_origin(origin: ScanOrigin, folder: Path) -> None:
    # Only folders are resolved: the other files of a linked record lie beside the link.
    recording = origin.recording.parent.resolve() / origin.recording.name
    content = {
        _STAMP: FORMAT_VERSION,
        **vars(origin),
        "recording": Path(os.path.relpath(recording, folder.resolve())).as_posix(),
    }
    write_bytes(folder / ORIGIN, (json.dumps(content, indent=1) + "\n").encode())


def read_origin(folder: Path) -> ScanOrigin | None:
    """Return None for a scan that has no such file, as those of releases before 0.3 have not."""
    path = folder / ORIGIN
    if not path.is_file():
        return None
    try:
        content = json.loads(path.read_bytes())
        newer = content[_STAMP] > FORMAT_VERSION
        origin = None if newer else _origin(content, folder)
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path}: damaged, or not a scan's. Scan the recording again.") from error
    if newer:
        raise InputError(f"{path}: written by a newer rhythmlab. Upgrade to read it.")
    return origin


def _origin(content: dict[str, Any], folder: Path) -> ScanOrigin:
    channel, rate_hz, units = content["channel"], content["rate_hz"], content["units"]
    return ScanOrigin(
        Path(os.path.normpath(folder.resolve() / content["recording"])),
        str(content["checksum"]),
        None if channel is None else str(channel),
        None if rate_hz is None else float(rate_hz),
        None if units is None else str(units),
        float(content["threshold"]),
    )
