"""The bytes of a text: a plain file, a gzipped one, or a workbook's sheet as tab-separated rows."""

import csv
import gzip
import io
import tempfile
import zlib
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

from rhythmlab.errors import InputError
from rhythmlab.records import workbook

MAX_TEXT_BYTES = 64 * 10**9
_GZIP = b"\x1f\x8b"
# From here on, the part that was read shows well enough how large the whole will be.
_TELLING_BYTES = 2**21


class Unpacked(io.RawIOBase):
    """Reads the text that a file holds. Only a workbook has a `sheet`."""

    def __init__(self, path: Path, sheet: str | None = None) -> None:
        self._path, self._count = path, 0
        stored = path
        if workbook.is_workbook(path):
            status = path.stat()
            version = status.st_ino, status.st_size, status.st_ctime_ns
            stored = Path(_sheet_as_text(path, sheet, version).name)
        self._size = stored.stat().st_size
        if self._size > MAX_TEXT_BYTES:
            raise _too_large(path)
        is_packed = is_gzipped(stored)
        self._stored = stored.open("rb")
        self._text = gzip.GzipFile(fileobj=self._stored) if is_packed else self._stored

    @property
    def share_read(self) -> float:
        """How much of the stored file has been read, from 0 to 1."""
        return self._stored.tell() / self._size if self._size else 1.0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        try:
            count = self._text.readinto(buffer)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(
                f"{self._path}: it is gzipped, and damaged or cut short ({error}). Copy it again."
            ) from error
        self._count += count
        if self._count > _TELLING_BYTES and self._count / self.share_read > MAX_TEXT_BYTES:
            raise _too_large(self._path)
        return count

    def close(self) -> None:
        if hasattr(self, "_stored"):  # It is closed even if opening it failed.
            self._stored.close()
        super().close()


def is_gzipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_GZIP)) == _GZIP


def _too_large(path: Path) -> InputError:
    return InputError(
        f"{path}: its text is over the limit of {MAX_TEXT_BYTES / 1e9:g} GB. Split it."
    )


@lru_cache(maxsize=2)
def _sheet_as_text(path: Path, sheet: str | None, version: tuple[int, ...]) -> IO[str]:
    """Write a line for each row to a temporary file, which lasts while it is in this cache.

    A reader makes several passes over a file, and parsing a workbook is slow.
    """
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="\n") as ragged:
        writer = csv.writer(ragged, delimiter="\t", lineterminator="\n")
        width = size = 0
        for number, row in enumerate(workbook.sheet_rows(path, sheet), start=1):
            cells = [" ".join(workbook.cell_text(cell).split()) for cell in row]
            width, size = max(width, len(cells)), size + sum(map(len, cells))
            if size + number * width > workbook.MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{path}: as text, its sheet is over the limit of "
                    f"{workbook.MAX_UNPACKED_BYTES // 10**6} MB. Save it as CSV."
                )
            writer.writerow(cells)
        ragged.seek(0)
        text = tempfile.NamedTemporaryFile("w", encoding="utf-8-sig")  # noqa: SIM115
        for line in ragged:
            text.write(line[:-1] + "\t" * (width - 1 - line.count("\t")) + "\n")
    text.flush()
    return text
