"""Opening a text file in the encoding that it was saved in."""

import codecs
import io
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.text.unpacking import Unpacked

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a ZIP archive, or a damaged or compressed spreadsheet. Unpack it first",
    b"\x1f\x8b": "gzipped twice. Unpack it first",
    b"BZh9": "compressed with bzip2. Unpack it first",
    b"\xfd7zXZ": "compressed with xz. Unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it first",
    b"MATLAB": "a MATLAB file. Save its values as CSV",
    b"%PDF": "a PDF file. Export the values as CSV",
}
_WINDOWS_FALLBACK = "rhythmlab.cp1252"


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Read bytes that are not valid as Windows-1252, in which different bytes stay different."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "backslashreplace"), error.end


codecs.register_error(_WINDOWS_FALLBACK, _as_windows_text)


class TextFile(io.TextIOWrapper):
    """Open text. Its `source` knows how much of the file has been read."""

    def __init__(self, source: Unpacked, encoding: str) -> None:
        super().__init__(io.BufferedReader(source), encoding, _WINDOWS_FALLBACK)
        self.source = source


def open_text(path: Path, sheet: str | None = None) -> TextFile:
    """Open UTF-8, UTF-16, UTF-32 or Windows-1252 text, with any kind of line end.

    It may be gzipped. An Excel workbook's `sheet`, or its only one, reads as tab-separated text.
    """
    if path.exists() and not path.is_file():
        raise InputError(f"{path}: not a regular file. Name a file on disk.")
    with Unpacked(path, sheet) as file:
        encoding = _encoding(file.read(4096), path)
    return TextFile(Unpacked(path, sheet), encoding)


def _encoding(head: bytes, path: Path) -> str:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for signature, kind in _NOT_TEXT.items():
        if head.startswith(signature):
            raise InputError(f"{path}: it is {kind}.")
    if head[257:262] == b"ustar":
        raise InputError(f"{path}: it is a tar archive. Unpack it first.")
    for encoding in ("utf-8-sig", "utf-16-le", "utf-16-be"):
        text = head.decode(encoding, "replace")
        plain = sum(character in "\t\r\n" or " " <= character <= "~" for character in text)
        control = sum(character < " " and character not in "\t\r\n" for character in text)
        # Scripts other than Latin are text too, if they are valid UTF-8.
        is_valid = encoding == "utf-8-sig" and "\ufffd" not in text[:-1]
        if (is_valid or plain >= 0.5 * len(text)) and control <= 0.02 * len(text):
            return encoding
    remedy = "If it is a WFDB signal, put its .hea header beside it. Otherwise export"
    raise InputError(
        f"{path}: not a text file, nor any other format that rhythmlab reads. "
        f"{remedy if path.suffix.lower() == '.dat' else 'Export'} it as CSV or, for an ECG, as EDF."
    )
