"""Fetching a database's records from PhysioNet or a mirror, verified against its checksums."""

import hashlib
import re
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Protocol

from rhythmlab.atomic import PARTIAL_PREFIX, atomic_path
from rhythmlab.errors import InputError
from rhythmlab.records.download_listing import Listing, require_plain
from rhythmlab.records.download_partial import claimed
from rhythmlab.records.download_size import in_words, signal_bytes
from rhythmlab.records.download_source import FolderSource, NotOnMirror, Source, unreachable

_CHECKSUMS = "SHA256SUMS.txt"
_CHECKSUM_LINE = re.compile(r"^([0-9a-fA-F]{64}) [ *]?(?:\./)?(.+)$", re.MULTILINE)
_TRANSFERS_AT_ONCE = 4
_PROGRESS_EVERY_S = 20.0


class Blobs(Protocol):
    """Files kept by content, as in `Store`. Several threads call it at once."""

    def link(self, sha256: str, destination: Path) -> bool: ...

    def adopt(self, path: Path) -> str: ...

    def partial(self, sha256: str) -> Path: ...


def download_database(
    mirror: str,
    slug: str,
    version: str,
    destination: Path,
    annotators: Sequence[str],
    records: Sequence[str] | None = None,
    blobs: Blobs | None = None,
    announce: Callable[[str], object] = lambda text: None,
    signal: bool = True,
) -> dict[str, dict[str, str]]:
    """Put each record's header, signal files and annotation files into `destination`.

    A file appears under its name only once it is whole and verified. It is not transferred if
    `destination` or `blobs` has it already, and `blobs` keeps what an interrupted transfer leaves.

    Parameters
    ----------
    mirror
        A folder or URL that holds ``slug/version/``, as PhysioNet's files do.
    records
        Which of the database's records to fetch; all by default.
    announce
        Is told the size, once the headers are in and before any other file is fetched, and then
        the progress.
    signal
        Whether to fetch the signal files that the headers name.

    Returns
    -------
    For each record, in the order of the database's ``RECORDS``, its files' SHA-256 digests by name.
    """
    with closing(_open(mirror, f"{slug}/{version}")) as source, _writing_to(destination):
        destination.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=PARTIAL_PREFIX, dir=destination) as scratch:
            database = _Database(source, _checksums(source, Path(scratch)), blobs)
            listing = Listing(
                frozenset(database.checksums),
                annotators,
                lambda name: _text(database.file(name, Path(scratch))),
                source.address,
            )
            names = listing.records(records)
        with ThreadPoolExecutor(_TRANSFERS_AT_ONCE) as pool:
            # The first error cancels the work that has not started.
            records_files = list(
                pool.map(lambda n: database.files_of(n, listing, signal, destination), names)
            )
            sizes = {file: size for files in records_files for file, size in files.items()}
            missing = [file for file in sizes if not database.at_hand(file, destination)]
            if missing:
                stated = sum(sizes[file] for file in missing)
                size = f", {in_words(stated)}," if stated else ""
                announce(f"{slug}: fetching {len(missing)} files{size} from {source.address('')}")
            fetched = pool.map(lambda file: database.file(file, destination), missing)
            told = time.monotonic()
            for done, _ in enumerate(fetched, 1):
                if time.monotonic() - told > _PROGRESS_EVERY_S:
                    announce(f"{slug}: {done} of {len(missing)} files fetched")
                    told = time.monotonic()
    return {
        name: {file: database.checksums[file] for file in files}
        for name, files in zip(names, records_files, strict=True)
    }


def _open(mirror: str, folder: str) -> Source:
    if mirror.lower().startswith(("http://", "https://")):
        from rhythmlab.records.download_http import HttpSource

        return HttpSource(mirror, folder)
    return FolderSource(mirror, folder)


@contextmanager
def _writing_to(destination: Path) -> Iterator[None]:
    """Sources report their own failures, so an `OSError` here is about a local disk."""
    try:
        yield
    except OSError as error:
        raise InputError(
            f"{error.filename or destination}: cannot write the download ({error.strerror}). Make "
            f"room, or point `results` and `cache` elsewhere, and run again: it resumes."
        ) from error


def _checksums(source: Source, scratch: Path) -> dict[str, str]:
    try:
        source.complete(_CHECKSUMS, scratch / _CHECKSUMS, lambda: True)
    except NotOnMirror as error:
        raise unreachable(source.address(_CHECKSUMS), "not found") from error
    lines = _CHECKSUM_LINE.findall(_text(scratch / _CHECKSUMS))
    if not lines:
        raise unreachable(source.address(_CHECKSUMS), "not a list of checksums")
    return {name.strip(): digest.lower() for digest, name in lines}


@dataclass(frozen=True)
class _Database:
    source: Source
    checksums: dict[str, str]
    blobs: Blobs | None
    stored_as: dict[str, str] = field(default_factory=dict)
    """The mirror's names for those files that get another here."""

    def files_of(
        self, record: str, listing: Listing, signal: bool, folder: Path
    ) -> dict[str, float]:
        """Get a record's headers, and return all its files with their sizes in bytes, or 0."""
        files = [record if listing.is_whole_file(record) else f"{record}.hea"]
        for annotator in listing.annotators:
            files.append(f"{record}.{annotator}")
            if (stored := listing.annotation_file(record, annotator)) != files[-1]:
                self.stored_as[files[-1]] = stored
                self.checksums[files[-1]] = self.checksums[stored]
        sizes = {}
        for file in files:  # The list grows by what each header names.
            header = _text(self.file(file, folder)) if file.endswith(".hea") else ""
            stated = signal_bytes(header)
            for named in named_files(header):
                require_plain(named, self.source.address(file))
                beside = str(PurePosixPath(file).parent / named)
                sizes[beside] = stated.get(named, 0)
                if beside not in files and (signal or beside.endswith(".hea")):
                    files.append(beside)
        return {file: sizes.get(file, 0) for file in files}

    def at_hand(self, name: str, folder: Path) -> bool:
        """Put a verified file into `folder` if that takes no transfer."""
        require_plain(name, self.source.address(""))
        if name not in self.checksums:
            raise InputError(
                f"{self.source.address(name)}: not listed in {_CHECKSUMS}, so it cannot be "
                f"verified. Check `mirror`, and the database's `annotator`."
            )
        path, digest = folder / name, self.checksums[name]
        if not _matches(path, digest):
            return self.blobs is not None and self.blobs.link(digest, path)
        if self.blobs:
            self.blobs.adopt(path)
        return True

    def file(self, name: str, folder: Path) -> Path:
        """Get one verified file from the nearest place that has it."""
        path = folder / name
        if not self.at_hand(name, folder):
            kept = self.blobs.partial(self.checksums[name]) if self.blobs else None
            with atomic_path(path) as scratch, claimed(kept, scratch) as partial:
                self._transfer(name, partial)
                shutil.move(partial, scratch)
            if self.blobs:
                self.blobs.adopt(path)
        return path

    def _transfer(self, name: str, partial: Path) -> None:
        def is_whole() -> bool:
            return _matches(partial, self.checksums[name])

        # Once more from the start, in case the damage came in transit or from an earlier run.
        for _ in range(2):
            self.source.complete(self.stored_as.get(name, name), partial, is_whole)
            if is_whole():
                return
            partial.write_bytes(b"")
        raise InputError(
            f"{self.source.address(name)}: its checksum differs from that in {_CHECKSUMS}, so it "
            f"is truncated or damaged. Repair it, or set another `mirror`."
        )


def named_files(header: str) -> list[str]:
    """Return a WFDB header's signal files, or a multi-segment record's further headers."""
    lines = [line.split() for line in header.splitlines()]
    names = [fields[0] for fields in lines if fields and not fields[0].startswith("#")]
    suffix = ".hea" if names and "/" in names[0] else ""
    return [name + suffix for name in names[1:] if name != "~"]


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace")


def _matches(path: Path, sha256: str) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest() == sha256
