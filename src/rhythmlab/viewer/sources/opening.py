"""Telling what a path is: results, a scan or a recording."""

from collections.abc import Mapping
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.viewer.collection import Collection
from rhythmlab.viewer.sources.recordings import Reading, recording_collection
from rhythmlab.viewer.sources.scans import scan_collection, scan_folders
from rhythmlab.viewer.sources.studies import (
    RECORDS,
    records_collection,
    study_collection,
    study_folders,
)


def open_path(
    path: Path, reading: Reading, recording: Path | None = None, records: Path | None = None
) -> list[Collection]:
    """`recording` and `records` say where the ECG is, for a scan and for results that lost it."""
    if not path.is_dir() or Path(f"{path}.hea").is_file():
        _refuse_flags(path, "a recording", {"--recording": recording, "--records": records})
        return [recording_collection(path, reading)]
    if not study_folders(path) and scan_folders(path):
        _refuse_flags(path, "a scan", {"--records": records})
        return [scan_collection(path, reading, recording)]
    collections = _results(path, records)
    flags = {
        "--recording": recording,
        "--channel": reading.channel,
        "--rate": reading.rate_hz,
        "--units": reading.units,
        "--annotator": reading.annotator,
    }
    _refuse_flags(path, "results", flags)
    return collections


def _results(path: Path, records: Path | None) -> list[Collection]:
    studies = [study_collection(*study, records) for study in study_folders(path).items()]
    collections = [each for each in (*studies, records_collection(path / RECORDS)) if each.records]
    if not collections:
        raise InputError(
            f"{path}: it holds neither a study's results nor a scan. Give such a folder, or name "
            "one recording."
        )
    return collections


def _refuse_flags(path: Path, kind: str, flags: Mapping[str, object]) -> None:
    for flag, value in flags.items():
        if value is not None:
            raise InputError(f"{path}: {flag} has no meaning for {kind}. Leave it out.")
