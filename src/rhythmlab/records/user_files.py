"""One way in for a user's recording, whatever its format."""

from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.stream import RecordingStream, check_length

_TEXT_SUFFIXES = frozenset({".csv", ".tsv", ".txt"})
_SIGNAL_SUFFIXES = frozenset({".dat", ".mat"})


def open_recording(
    path: Path | str,
    channel: int | str | None = None,
    rate_hz: float | None = None,
    units: str | None = None,
) -> RecordingStream:
    """Open one lead of a WFDB, EDF or text recording.

    Parameters
    ----------
    path
        A file, or the name of a WFDB record. Any file of a record stands for the record.
    channel
        A name or a 0-based number. By default the ECG is found by its name.
    rate_hz, units
        For a file that does not state them. They must not contradict one that does.
    """
    source = locate(Path(path))
    # Each reader brings a library of its own, which the other formats need not wait for.
    if source.suffix == ".hea":
        from rhythmlab.records.wfdb_stream import open_wfdb as reader
    elif _is_edf(source):
        from rhythmlab.records.edf_stream import open_edf as reader
    else:
        from rhythmlab.records.text.signal import open_text_signal as reader
    stream = reader(source, channel, rate_hz, units)
    check_length(stream.length, stream.rate_hz, source)
    return stream


def locate(path: Path) -> Path:
    """Return the file that describes a recording: a WFDB record's header, or else the file."""
    if Path(f"{path}.hea").is_file():
        return Path(f"{path}.hea")
    if path.is_dir():
        raise InputError(f"{path}: it is a folder. Name its recordings, as in {path / '*.hea'}.")
    if not path.exists():
        raise InputError(f"{path}: no such file, and no WFDB record of that name.")
    if not path.is_file():
        raise InputError(f"{path}: not a regular file. Name a file on disk.")
    if path.suffix.lower() in _TEXT_SUFFIXES or _is_edf(path):
        return path
    if path.with_suffix(".hea").is_file():
        return path.with_suffix(".hea")
    if path.suffix.lower() == ".hea":
        raise InputError(f"{path}: a WFDB header must end in .hea, in lower case. Rename it.")
    if path.suffix.lower() in _SIGNAL_SUFFIXES:
        return next((h for h in sorted(path.parent.glob("*.hea")) if _names(h, path)), path)
    return path


def _names(header: Path, signal_file: Path) -> bool:
    with header.open(errors="replace") as file:
        lines = file.read(2**16).splitlines()
    return any(line.split()[:1] == [signal_file.name] for line in lines)


def _is_edf(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(88)
    return path.suffix.lower() == ".edf" or (head.startswith(b"0       ") and b"\n" not in head)
