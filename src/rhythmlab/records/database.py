"""A folder of records with a manifest, as the download stage leaves it."""

import json
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path

from rhythmlab.atomic import write_bytes
from rhythmlab.errors import InputError
from rhythmlab.store.content import digest_of, file_digest

MANIFEST = "manifest.json"
FORMAT_VERSION = 1
CHANGES_SUFFIX = ".rhythms.json"
"""Beside a record whose labels came from a sheet or an EDF+ file: its changes of rhythm."""


@dataclass(frozen=True)
class Database:
    """A database's records, and how config says that they are read.

    Attributes
    ----------
    files
        For each record, in the database's order, the SHA-256 of each of its files.
    channel
        The lead to read in place of the study's choice, if any.
    rhythms
        Rhythm notes mapped to 1 (VA) or 0, over the defaults.
    patients
        The records of each person who has several.
    same_patients
        For each patient who shares a recording with one of another database in the study, the
        name that both go by. It is no part of the manifest.
    """

    folder: Path
    name: str
    files: dict[str, dict[str, str]]
    simulated: bool
    credit: str
    channel: int | str | None
    annotator: str | None
    rhythms: dict[str, int]
    patients: dict[str, list[str]]
    same_patients: dict[str, str] = field(default_factory=dict)

    @property
    def records(self) -> list[str]:
        return list(self.files)

    @property
    def checksum(self) -> str:
        """One SHA-256 over the names and checksums of all files."""
        return digest_of(self.files)

    def patient(self, record: str) -> str:
        """Name the person whom a record is of, uniquely across databases."""
        patient = f"{self.name}/{self._people.get(record, record)}"
        return self.same_patients.get(patient, patient)

    @cached_property
    def _people(self) -> dict[str, str]:
        return {record: person for person, records in self.patients.items() for record in records}

    def has_changes(self, record: str) -> bool:
        """Tell whether a record's rhythms are in a file of `CHANGES_SUFFIX`."""
        return record + CHANGES_SUFFIX in self.files[record]

    def signal_files(self, record: str) -> dict[str, str]:
        """Return the checksums of a record's files, its annotations aside."""
        labels = f"{record}.{self.annotator}", record + CHANGES_SUFFIX
        return {name: sha256 for name, sha256 in self.files[record].items() if name not in labels}

    def path(self, record: str) -> Path:
        """Return a record's path, with no extension, once its files match the manifest."""
        for name, sha256 in self.files[record].items():
            file = self.folder / name
            if not file.is_file() or file_digest(file) != sha256:
                raise InputError(
                    f"{file}: changed or removed since it was verified. "
                    "Run again with --forcerun download."
                )
        return self.folder / record

    def write_manifest(self) -> None:
        content = {"format": FORMAT_VERSION, **asdict(self)}
        del content["folder"], content["same_patients"]
        write_bytes(self.folder / MANIFEST, json.dumps(content, indent=1).encode())


def require_annotator(database: str, annotator: str | None, setting: str) -> str:
    """Return the annotator of a database that `setting` names, or refuse one that has none."""
    if annotator is None:
        raise InputError(
            f"{setting}: {database} has no annotations, and needs them here. Take it off that "
            f"list, or set sources.{database}.annotator."
        )
    return annotator


def open_database(folder: Path) -> Database:
    content = json.loads((folder / MANIFEST).read_bytes())
    if content.pop("format") > FORMAT_VERSION:
        raise InputError(f"{folder / MANIFEST}: written by a newer rhythmlab. Upgrade to read it.")
    return Database(folder, **content)
