"""``run.json``: the settings, code and data of a run, kept beside its tables for a comparison."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rhythmlab.atomic import write_bytes
from rhythmlab.errors import InputError
from rhythmlab.store.content import file_digest

if TYPE_CHECKING:
    from rhythmlab.records.database import Database

FORMAT_VERSION = 1
NAME = "run.json"


def write_run_file(
    path: Path,
    provenance: Mapping[str, Any],
    databases: Sequence["Database"],
    scores: Path,
    plugins: Sequence[Mapping[str, Any]] = (),
) -> None:
    described = {
        "format": FORMAT_VERSION,
        **provenance,
        "data": {database.name: database.checksum for database in databases},
        "plugins": list(plugins),
        "simulated": any(database.simulated for database in databases),
        "scores_sha256": file_digest(scores),
    }
    write_bytes(path, json.dumps(described, indent=1, sort_keys=True).encode() + b"\n")


def read_run_file(path: Path, scores: Path) -> dict[str, Any] | None:
    """Return what the file says, or None if it is absent or was written for other scores."""
    if not path.is_file():
        return None
    try:
        described = json.loads(path.read_bytes())
        is_newer, sha256 = described["format"] > FORMAT_VERSION, described.get("scores_sha256")
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path}: damaged ({error}). Delete it, and run the study again."
        ) from error
    if is_newer:
        raise InputError(f"{path}: written by a newer rhythmlab. Upgrade to read it.")
    return described if sha256 == file_digest(scores) else None
