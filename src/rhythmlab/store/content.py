"""The content cache on disk.

``entries/<stage>/<key>`` holds a small result behind its own SHA-256. ``blobs/<sha256>`` holds a
whole file. Both are published by atomic rename and checked when read, so any number of runs can
share a cache with no lock, and damage reads as a miss.
"""

import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from rhythmlab.atomic import PARTIAL_PREFIX, atomic_path, write_bytes

LAYOUT = "v1"
SNAKEMAKE_STAMP = ".snakemake_timestamp"
"""Snakemake puts this file into a folder that a job has made."""
_DIGEST_BYTES = 32
# What Snakemake and a Mac's file browser leave in folders. It is nobody's work.
_NO_CONTENT = (SNAKEMAKE_STAMP, ".DS_Store")


def digest_of(value: Any) -> str:
    """Digest anything that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def files_under(path: Path) -> dict[str, Path]:
    """Name a folder's files relative to it, through links too. A file is named ``.``."""
    if not path.is_dir():
        return {".": path}
    found = sorted(_walk(path, {path.resolve()}))
    return {file.relative_to(path).as_posix(): file for file in found}


def _walk(folder: Path, above: set[Path]) -> Iterator[Path]:
    for entry in os.scandir(folder):
        path = folder / entry.name
        if not entry.is_dir():
            if entry.name not in _NO_CONTENT and not entry.name.startswith(PARTIAL_PREFIX):
                yield path
        elif entry.name != "__pycache__" and path.resolve() not in above:
            yield from _walk(path, above | {path.resolve()})


def payload_of(entry: Path) -> bytes | None:
    """Return what an entry holds, or None if it is absent or damaged."""
    try:
        content = entry.read_bytes()
    except OSError:
        return None
    payload = content[_DIGEST_BYTES:]
    return payload if content[:_DIGEST_BYTES] == _seal(entry.name, payload) else None


def _seal(key: str, payload: bytes) -> bytes:
    return hashlib.sha256(key.encode() + payload).digest()


def _link_or_copy(source: Path, destination: Path) -> None:
    try:
        destination.hardlink_to(source)
    except OSError:  # Another disk, another user's file, or a disk without hard links.
        shutil.copyfile(source, destination)
    else:
        with suppress(OSError):
            destination.chmod(destination.stat().st_mode & ~0o222)


class Store:
    """One cache folder. `damaged` lists the files found damaged so far."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.entries = folder / LAYOUT / "entries"
        self.blobs = folder / LAYOUT / "blobs"
        self.damaged: list[Path] = []

    def get(self, stage: str, key: str) -> bytes | None:
        entry = self.entries / stage / key[:2] / key
        if not entry.exists():
            return None
        payload = payload_of(entry)
        self._note_read(entry, sound=payload is not None)
        return payload

    def put(self, stage: str, key: str, payload: bytes) -> None:
        write_bytes(self.entries / stage / key[:2] / key, _seal(key, payload) + payload)

    def generation(self, stage: str) -> str:
        """Name the last run that recomputed a stage, or return "" if none has."""
        try:
            return self._generation_file(stage).read_text(errors="replace")
        except (FileNotFoundError, NotADirectoryError):
            return ""

    def begin_generation(self, stage: str, run: str) -> None:
        write_bytes(self._generation_file(stage), run.encode())

    def has(self, sha256: str) -> bool:
        return self._blob(sha256).is_file()

    def add(self, path: Path) -> str:
        """Keep a copy of a file, and return its SHA-256."""
        sha256 = file_digest(path)
        blob = self._blob(sha256)
        with suppress(OSError):
            if file_digest(blob) == sha256:
                self._note_read(blob, sound=True)
                return sha256
        with atomic_path(blob) as scratch:
            shutil.copyfile(path, scratch)
        return sha256

    def fetch(self, sha256: str, destination: Path) -> bool:
        """Copy out the file with this SHA-256, if the store has it whole."""
        return self._hand_out(sha256, destination, shutil.copyfile)

    def adopt(self, path: Path) -> str:
        """Like `add`, but the file and the store share one read-only copy where the disk allows."""
        sha256 = file_digest(path)
        if not self.link(sha256, path):
            with atomic_path(self._blob(sha256)) as scratch:
                _link_or_copy(path, scratch)
        return sha256

    def link(self, sha256: str, destination: Path) -> bool:
        """Like `fetch`, but with no second copy where the disk allows. The file is read-only."""
        return self._hand_out(sha256, destination, _link_or_copy)

    def _hand_out(self, sha256: str, destination: Path, put: Callable[[Path, Path], Any]) -> bool:
        blob = self._blob(sha256)
        try:
            with atomic_path(destination) as scratch:
                put(blob, scratch)
                if file_digest(scratch) != sha256:
                    self._note_read(blob, sound=False)
                    raise FileNotFoundError(blob)
        except (FileNotFoundError, PermissionError):
            return False
        self._note_read(blob, sound=True)
        return True

    def partial(self, sha256: str) -> Path:
        """Name the place for an unfinished download. Pruning clears it once it has lain idle."""
        return self._blob(sha256).with_name(PARTIAL_PREFIX + sha256)

    def _generation_file(self, stage: str) -> Path:
        """It is no entry, since pruning it would bring the older entries back into use."""
        return self.folder / LAYOUT / "generations" / stage

    def _blob(self, sha256: str) -> Path:
        return self.blobs / sha256[:2] / sha256

    def _note_read(self, path: Path, *, sound: bool) -> None:
        """Mark a file as lately used, which spares it from pruning, or drop it as damaged."""
        if not sound:
            self.damaged.append(path)
        with suppress(OSError):  # It may be another user's, or pruned this instant.
            os.utime(path) if sound else path.unlink()
