"""What the download stage is told about a database, so that it reruns when the source changes."""

import hashlib
from pathlib import Path
from typing import Any

from rhythmlab.errors import InputError
from rhythmlab.records.folder_walk import folder_state
from rhythmlab.schema.execution import PHYSIONET
from rhythmlab.schema.sources import BUILT_IN_PATIENTS, Source
from rhythmlab.store.content import digest_of, file_digest

SIMULATED_VERSION = "1.0.0"

# The SHA-256 of RECORDS followed by SHA256SUMS.txt. With these, a copy that came from a faithful
# mirror is known to be PhysioNet's, and a later run without `mirror` needs no network.
_LISTINGS = {
    "afdb/1.0.0": "ace9b91707fe0de06e42a305649d893d115ee6f9c532b7f7799840365b97a1d0",
    "cudb/1.0.0": "b8c557140fa78aba90e2e1aff0de1091c4219e05a9e2ef66483724c7aec776a7",
    "ltafdb/1.0.0": "c7cdd313a0c85c9d23901f9600cbbc1d4cb15bcce8c075fa98fa0182bf22a4ed",
    "mitdb/1.0.0": "62da669784a78b037ee67faf0f9498f8f4d2f2a9842f6a20bffdd7667c96067a",
    "svdb/1.0.0": "f01b1bdb7c6f1bfb38f794d32646ce4bed67ca4beb88d4497bbaf2ec64d700ad",
    "vfdb/1.0.0": "6a12e062ce3639d696b3dc648cd198ee75abcb89ff959c354ec5358cfdff947e",
}


def download_params(name: str, source: Source, mirror: str) -> dict[str, Any]:
    params = source.plain("records", "channel", "annotator", "rhythms", "credit")
    sheets = {key: _located(name, key, path, source.folder) for key, path in source.sheets.items()}
    params["patients"] = {person: list(each) for person, each in source.listed_patients.items()}
    params["sheets"] = {key: str(path) for key, path in sheets.items()}
    params["sheet_digests"] = {key: file_digest(path) for key, path in sheets.items()}
    params |= {"signal": source.signal, "name": name, "simulated": source.simulated is not None}
    # A mirror may hold part of a database, but a record that the user names must be there.
    params["patients_built_in"] = source.patients == BUILT_IN_PATIENTS
    if source.folder is not None:
        folder = source.folder.expanduser().absolute()
        # Names, sizes and times decide whether the job runs. It then checks the bytes.
        params["listing"] = digest_of(folder_state(folder))
        return params | {"folder": str(folder), "unstated": source.plain("rate_hz", "units")}
    if source.physionet is not None:
        return params | {"path": source.physionet, "listing": _listing(mirror, source.physionet)}
    return params | {"path": f"{name}/{SIMULATED_VERSION}", "listing": None}


def _located(name: str, key: str, sheet: Path, folder: Path | None) -> Path:
    """Find a sheet in the database's folder, or in the working folder."""
    places = [Path()] if folder is None else [folder.expanduser(), Path()]
    tried = list(dict.fromkeys((place / sheet.expanduser()).absolute() for place in places))
    found = [path for path in tried if path.is_file()]
    if not found:
        raise InputError(f"sources.{name}.{key}: no file {' or '.join(map(str, tried))}.")
    if len(set(map(file_digest, found))) > 1:
        raise InputError(
            f"sources.{name}.{key}: {found[0]} and {found[1]} differ. Give one's full path."
        )
    return found[0]


def _listing(mirror: str, path: str) -> str:
    """Identify a database by its lists of records and checksums where that needs no network."""
    if mirror == PHYSIONET and path in _LISTINGS:
        return _LISTINGS[path]
    folder = Path(mirror).expanduser() / path
    try:
        # A RECORDS file in a subfolder is covered by its checksum.
        lists = (folder / "RECORDS").read_bytes() if (folder / "RECORDS").is_file() else b""
        lists += (folder / "SHA256SUMS.txt").read_bytes()
    except OSError:
        return digest_of([mirror, path])
    return hashlib.sha256(lists).hexdigest()
