"""The digests of files and folders, taken without reading a file that has not been touched."""

from pathlib import Path

from rhythmlab.store.content import digest_of, file_digest, files_under

ABSENT = "absent"

Known = dict[str, tuple[str, str]]
"""By path: a file's size and times, and the SHA-256 that it had with them."""


class Fingerprints:
    def __init__(self) -> None:
        self.known: Known = {}

    def of_file(self, file: Path) -> str:
        try:
            status = file_status(file)
            if self.known.get(str(file), ("", ""))[0] != status:
                self.known[str(file)] = status, file_digest(file)
        except OSError:
            return ABSENT
        return self.known[str(file)][1]

    def by_file(self, path: Path) -> dict[str, str]:
        """Return the SHA-256 of a file, or of each file in a folder, named by `files_under`."""
        return {inner: self.of_file(file) for inner, file in files_under(path).items()}

    def of(self, path: Path) -> str:
        return digest_of(self.by_file(path))


def file_status(file: Path) -> str:
    """A program can set the time of modification back, but not the time of change."""
    status = file.stat()
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
