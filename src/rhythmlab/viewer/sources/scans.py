"""The folder that `rhythmlab detect` wrote, for one recording or for several."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from rhythmlab.errors import InputError
from rhythmlab.holter.scan_origin import ORIGIN, ScanOrigin, read_origin, recording_checksum
from rhythmlab.records.user_files import locate
from rhythmlab.viewer.collection import Collection, ModelOutput, Record, name_of
from rhythmlab.viewer.sources.recordings import Reading, open_user_record
from rhythmlab.viewer.sources.scan_tables import (
    EPISODES,
    TABLES,
    WINDOWS,
    read_scan_table,
    scan_findings,
    scan_tracks,
)

_SUMMARY = "summary.csv"
# Times are stored to four decimals.
_ROUNDING_S = 1e-3


def scan_folders(folder: Path) -> dict[str, Path]:
    """Name the scans that a folder is, or holds."""
    places = [folder, *sorted(folder.glob("[!.]*"))]
    scans = [each for each in places if (each / WINDOWS).is_file() and (each / EPISODES).is_file()]
    if scans == [folder]:
        origin = read_origin(folder)
        return {name_of(origin.recording if origin else folder): folder}
    return {"." if each == folder else name_of(each): each for each in scans}


def scan_collection(folder: Path, reading: Reading, recording: Path | None) -> Collection:
    """`recording` is the scanned file or the folder that holds it, if the scan cannot find it."""
    scans = scan_folders(folder)
    if len(scans) > 1 and recording and not recording.is_dir():
        raise InputError(
            f"{folder}: it holds {len(scans)} scans. Give --recording the folder of their "
            "recordings, or view one scan's own folder."
        )

    def output() -> ModelOutput:
        findings = [scan_findings(scan).assign(record=name) for name, scan in scans.items()]
        return ModelOutput(
            "Model-labelled findings",
            pd.concat(findings, ignore_index=True),
            lambda name: scan_tracks(scans[name], read_origin(scans[name])),
        )

    failed = [error for error in _summary(folder)["error"] if error]
    return Collection(
        name_of(folder),
        list(scans),
        lambda name: _open_scanned(scans[name], reading, recording),
        {"scan": output},
        [f"A recording could not be scanned. {error}" for error in failed],
        [scan / file for scan in scans.values() for file in (*TABLES, ORIGIN)],
    )


def _open_scanned(scan: Path, reading: Reading, given: Path | None) -> Record:
    origin = read_origin(scan)
    source = _find_recording(scan, origin, given)
    if origin:
        reading = replace(
            reading,
            channel=reading.channel or origin.channel,
            rate_hz=reading.rate_hz or origin.rate_hz,
            units=reading.units or origin.units,
        )
    doubts = _identity_doubts(source, origin)
    last = read_scan_table(scan, WINDOWS).max(numeric_only=True)
    record, scored_lead = open_user_record(source, reading)
    # What is left after the last window is too short for another.
    expected_s = last["end_s"] - _ROUNDING_S, 2 * last["end_s"] - last["start_s"] + _ROUNDING_S
    return replace(
        record,
        doubts=[*doubts, *record.doubts],
        scored_lead=scored_lead if origin else None,
        expected_s=expected_s,
    )


def _find_recording(scan: Path, origin: ScanOrigin | None, given: Path | None) -> Path:
    if given and not given.is_dir():
        return locate(given)
    summary = _summary(scan.resolve().parent)
    listed = map(Path, summary.loc[summary["folder"] == name_of(scan), "recording"])
    named = origin.recording if origin else next(listed, None)
    if named is None:
        raise InputError(
            f"{scan}: this scan is from an earlier release, which did not note its recording. "
            "Name that file with --recording, and give the scan's --channel, --rate and --units."
        )
    try:
        return locate(given / named.name if given else named)
    except InputError as error:
        raise InputError(
            f"{scan}: cannot find the scanned recording. {error} Say where it is with --recording."
        ) from error


def _identity_doubts(source: Path, origin: ScanOrigin | None) -> list[str]:
    if origin is None:
        return [f"This scan holds no checksum, so only its length is checked against {source}."]
    if recording_checksum(source) != origin.checksum:
        return [
            f"{source} has changed since the scan, or is another recording. The findings may not "
            "belong to this ECG. Scan it again."
        ]
    return []


def _summary(folder: Path) -> pd.DataFrame:
    """A file of that name with other columns is a user's own."""
    columns = ["recording", "folder", "error"]
    try:
        return pd.read_csv(folder / _SUMMARY, usecols=columns, dtype=str, keep_default_na=False)
    except (OSError, ValueError):
        return pd.DataFrame(columns=columns)
