"""Telling a file's format from its content."""

import re
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.text.unpacking import Unpacked, is_gzipped

WFDB, EDF, ISHNE, NUMPY, MATLAB, TEXT = "WFDB", "EDF", "ISHNE", "NumPy", "MATLAB", "text"
MOVESENSE_JSON = "Movesense JSON"
_AS_CSV = "Export the ECG as EDF, or as CSV with a time column"
# What a file starts with, what it is, and what to do about it.
_NOT_READ = [
    (rb"ALIVE\0", "an AliveCor (Kardia) .atc file", _AS_CSV),
    (rb"MATLAB 7\.3", "a MATLAB 7.3 file, which is HDF5", "Save it again with save(…, '-v7')"),
    (rb"(.{512})?\x89HDF\r\n", "an HDF5 file", _AS_CSV),
    (rb".{128}DICM", "a DICOM file", _AS_CSV),
    (rb".{16}SCPECG", "an SCP-ECG file", _AS_CSV),
    (rb"GDF \d", "a GDF file", _AS_CSV),
    (rb"XDF:", "an XDF file", _AS_CSV),
    (rb"@.MFR ", "an MFER file", _AS_CSV),
    (rb"ANN  1\.0", "an ISHNE annotation file", "Name the .ecg file that it belongs to"),
    (rb"RIFF....WAVE", "a WAV file", _AS_CSV),
    (rb"PAR1", "a Parquet file", _AS_CSV),
    (rb"\x80[\x02-\x05][\x95c}\](]", "a Python pickle, which could run code", _AS_CSV),
    (rb"%PDF", "a PDF file", "Export the samples themselves, as CSV"),
    (rb"\x89PNG|\xff\xd8\xff", "a picture", "Export the samples themselves, as CSV"),
    (rb"PK\x03\x04.{26}[^/]{1,99}\.npy", "a NumPy .npz archive", "Save the ECG with numpy.save"),
]
_MARKUP = [
    (r"<(\?xml|!DOCTYPE|!--|[A-Za-z][\w:.-]*(\s+[\w:]+=|>\s*<))", "an XML file", _AS_CSV),
    (
        r'(?s)[{\[].*"(ecgReadings|waveformSamples)"',
        "JSON from Fitbit's Web API",
        "Use the CSV file of the reading, from Fitbit's export of your data",
    ),
    (r'\{\s*"|\[\s*[{\[]', "a JSON file", _AS_CSV),
]
# For files that lack their format's usual first bytes, or whose format has none.
_NOT_READ_BY_SUFFIX = {
    ".acq": (
        "a BIOPAC AcqKnowledge .acq file",
        "In AcqKnowledge, save it as text with its header, or as EDF",
    ),
    ".adicht": ("a LabChart .adicht file", "In LabChart, export it as text with its header"),
    ".atc": ("an AliveCor (Kardia) .atc file", _AS_CSV),
    ".dcm": ("a DICOM file", _AS_CSV),
    ".h5": ("an HDF5 file", _AS_CSV),
    ".hdf5": ("an HDF5 file", _AS_CSV),
    ".scp": ("an SCP-ECG file", _AS_CSV),
    ".sbem": ("a Movesense .sbem log", _AS_CSV),
    ".fit": ("a FIT activity file", "Export its RR intervals as text, one on each line"),
}
_HEAD_BYTES = 1024


def marked_format(path: Path) -> str | None:
    """Return the format that a file's first bytes declare, if it is one that is read."""
    return _marked(_head(path))


def _marked(head: bytes) -> str | None:
    if head.startswith(b"\xffBIOSEMI") or (head.startswith(b"0       ") and b"\n" not in head[:88]):
        return EDF
    if head.startswith(b"ISHNE1.0"):
        return ISHNE
    if head.startswith(b"\x93NUMPY"):
        return NUMPY
    return MATLAB if head.startswith(b"MATLAB 5") else None


def format_of(path: Path) -> str:
    """Return the format of a file. One that is known but not read is refused by its name."""
    if path.suffix == ".hea":
        return WFDB
    if marked := marked_format(path):
        return marked
    head, suffix = _head(path), path.suffix.lower()
    if is_gzipped(path):
        with Unpacked(path) as file:
            head = file.read(_HEAD_BYTES)
        if marked := _marked(head):
            raise InputError(f"{path}: it is a gzipped {marked} file. Unpack it first.")
    text = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").decode("latin-1")
    if re.match(r'(?s)[{\[].*"(?i:\w*ecg)"\s*:[\s\[]*\{[^{}]*"Samples"', text):
        return MOVESENSE_JSON
    known = [(kind, remedy) for mark, kind, remedy in _NOT_READ if re.match(mark, head, re.DOTALL)]
    known += [(kind, remedy) for mark, kind, remedy in _MARKUP if re.match(mark, text)]
    if suffix in _NOT_READ_BY_SUFFIX and (
        head.count(b"\n") < 3 or re.search(rb"\0\0|[\1-\10]", head)
    ):
        known.append(_NOT_READ_BY_SUFFIX[suffix])
    if known:
        kind, remedy = known[0]
        raise InputError(f"{path}: it is {kind}. rhythmlab does not read that format. {remedy}.")
    if b"\0\0" in head[:20] and suffix == ".mat":
        return MATLAB  # Version 4 has no mark.
    if b"\n" not in head[:256] and suffix in (".edf", ".bdf"):
        raise InputError(f"{path}: it does not start as an EDF file does. Export it again.")
    return TEXT


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(_HEAD_BYTES)
