"""Making one patient of the records that hold the same recording."""

import json
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from rhythmlab.atomic import write_bytes
from rhythmlab.errors import InputError, InputWarning
from rhythmlab.records.copies.finding import Marked, find_copies
from rhythmlab.records.copies.landmarks import LANDMARK, Landmarks
from rhythmlab.records.database import Database, open_database

LANDMARKS = "manifest.landmarks"
"""Beside the manifest: a line of JSON with each record's count of landmarks, and then those."""
FORMAT_VERSION = 1
_MOST_NAMED = 10


@dataclass(frozen=True)
class Copy:
    """Two records with the same samples, each as its database and its name."""

    first: tuple[Database, str]
    second: tuple[Database, str]

    @property
    def patients(self) -> list[str]:
        return [database.patient(record) for database, record in (self.first, self.second)]

    def __str__(self) -> str:
        names = (f"{database.name}/{record}" for database, record in (self.first, self.second))
        return " and ".join(names)


def write_landmarks(folder: Path, by_record: Mapping[str, bytes]) -> None:
    counts = {record: len(marks) // LANDMARK.itemsize for record, marks in by_record.items()}
    header = json.dumps({"format": FORMAT_VERSION, "counts": counts}).encode()
    write_bytes(folder / LANDMARKS, header + b"\n" + b"".join(by_record.values()))


def with_copies_joined(database: Database) -> Database:
    """Make one patient of any two in a database that share a recording, and say so."""
    copies = _copies([database], across=False)
    if not copies:
        return database
    _warn_of(copies)
    joined = _joined(copy.patients for copy in copies)
    patients: dict[str, list[str]] = {}
    for record in database.records:
        patient = database.patient(record)
        patients.setdefault(joined.get(patient, patient).partition("/")[2], []).append(record)
    return replace(database, patients=patients)


def open_together(folders: Iterable[Path]) -> list[Database]:
    """Open a study's databases so that a recording which two of them hold is of one patient."""
    databases = list(map(open_database, folders))
    copies = _copies(databases, across=True)
    _warn_of(copies)
    joined = _joined(copy.patients for copy in copies)
    return [replace(database, same_patients=joined) for database in databases]


def refuse_copies_between(sides: Sequence[Sequence[Database]], reason: str) -> None:
    """Refuse a recording that is on two `sides`, which must stay apart for the `reason` given."""
    side_of = {database.name: index for index, side in enumerate(sides) for database in side}
    for copy in _copies([database for side in sides for database in side], across=True):
        name, record = copy.second[0].name, copy.second[1]
        if side_of[copy.first[0].name] != side_of[name]:
            raise InputError(
                f"{copy} are the same recording, but {reason}. Leave {record} out with "
                f"sources.{name}.records."
            )


def _copies(databases: Sequence[Database], *, across: bool) -> list[Copy]:
    """Find copies in different databases, or else those of different patients."""
    if across and len(databases) < 2:
        return []
    records, marked = [], []
    for database in databases:
        for record, landmarks in _read_landmarks(database.folder).items():
            group = database.name if across else database.patient(record)
            records.append((database, record))
            marked.append(Marked(database.folder / record, group, landmarks))
    return [Copy(records[first], records[second]) for first, second in find_copies(marked)]


def _read_landmarks(folder: Path) -> dict[str, Landmarks]:
    line, _, content = (folder / LANDMARKS).read_bytes().partition(b"\n")
    header = json.loads(line)
    if header["format"] > FORMAT_VERSION:
        raise InputError(f"{folder / LANDMARKS}: written by a newer rhythmlab. Upgrade to read it.")
    ends = np.cumsum(list(header["counts"].values()))
    parts = np.split(np.frombuffer(content, LANDMARK), ends[:-1])
    return dict(zip(header["counts"], parts, strict=True))


def _joined(links: Iterable[Sequence[str]]) -> dict[str, str]:
    """Map each linked name to the least of all that it is linked to, however indirectly."""
    circles: dict[str, set[str]] = {}
    for link in links:
        circle = set(link).union(*(circles.get(name, ()) for name in link))
        circles |= dict.fromkeys(circle, circle)
    return {name: min(circle) for name, circle in circles.items()}


def _warn_of(copies: Sequence[Copy]) -> None:
    if copies:
        more = f"; and {len(copies) - _MOST_NAMED:,} more" if len(copies) > _MOST_NAMED else ""
        message = (
            f"These are the same recording: {'; '.join(map(str, copies[:_MOST_NAMED]))}{more}. "
            "Copies count as one patient and never straddle a split. Unless a study leaves them "
            "out, their windows count twice."
        )
        warnings.warn(message, InputWarning, stacklevel=1)
