"""One way in for a recording, whatever its format."""

import warnings
from pathlib import Path

from rhythmlab.errors import InputError, InputWarning
from rhythmlab.records import formats
from rhythmlab.records.intervals import IntervalList
from rhythmlab.records.leads import choose_channel, ecg_channels, is_unnamed, other_leads
from rhythmlab.records.recording import Recording
from rhythmlab.records.signal_file import SignalFile
from rhythmlab.records.stream import RecordingStream, check_length

TEXT_SUFFIXES = frozenset({".csv", ".tsv", ".txt"})
_PACKED_TEXT_SUFFIXES = frozenset({".gz", ".xlsx", ".xlsm"})
_MAX_LEADS_TRIED = 12
_SIGNAL_SUFFIXES = frozenset({".dat", ".mat"})


def read_recording(
    path: Path | str,
    channel: int | str | None = None,
    rate_hz: float | None = None,
    units: str | None = None,
) -> Recording:
    """Read one ECG lead of a file into memory.

    Parameters
    ----------
    path
        A recording in any format that rhythmlab reads, or the name of a WFDB record.
    channel
        A name or a 0-based number. By default the ECG is found by its name.
    rate_hz
        The sampling rate, for a file that does not state it.
    units
        ``V``, ``mV``, ``uV``, ``nV`` or ``counts``, for a file that does not state its unit.
        Without one, such a file's values are returned as they are.

    Returns
    -------
    Recording
        It has ``millivolts`` (NaN for missing samples), ``rate_hz``, ``lead`` and ``duration_s``.

    Raises
    ------
    InputError
        If the file cannot be read, or an argument contradicts it. A file that is read otherwise
        than its header describes gives a `UserWarning`.
    """
    stream = open_recording(path, channel, rate_hz, units)
    recording = stream.read()
    for message in stream.warnings:
        warnings.warn(message, InputWarning, stacklevel=2)
    return recording


def open_recording(
    path: Path | str,
    channel: int | str | None = None,
    rate_hz: float | None = None,
    units: str | None = None,
) -> RecordingStream:
    """Open one lead as a stream. The arguments are those of `read_recording`."""
    return _first_lead(open_file(path), channel, rate_hz, units)[1]


def open_leads(
    path: Path | str,
    channel: int | str | None = None,
    rate_hz: float | None = None,
    units: str | None = None,
) -> list[RecordingStream]:
    """Open `open_recording`'s lead and, if no `channel` is given, a second ECG lead of its rate.

    `side_by_side` reads them together.
    """
    file = open_file(path)
    index, first = _first_lead(file, channel, rate_hz, units)
    for other in other_leads(file.channels, index)[:_MAX_LEADS_TRIED] if channel is None else ():
        try:
            second = open_channel(file, other, rate_hz, units)
        except InputError:
            continue  # The recording is usable without a lead that nobody asked for.
        if second.rate_hz == first.rate_hz:
            return [first, second]
    return [first]


def read_intervals(
    path: Path | str, channel: int | str | None = None, units: str | None = None
) -> IntervalList | None:
    """Return a file's RR intervals, or None if it is not a list of them."""
    read = open_file(path).intervals(channel, units)
    return read() if read else None


def open_file(path: Path | str) -> SignalFile:
    source = locate(Path(path))
    # A reader may bring a library of its own, which the other formats need not wait for.
    match formats.format_of(source):
        case formats.WFDB:
            from rhythmlab.records.wfdb.signal import open_wfdb as reader
        case formats.EDF:
            from rhythmlab.records.edf import open_edf as reader
        case formats.ISHNE:
            from rhythmlab.records.ishne import open_ishne as reader
        case formats.NUMPY:
            from rhythmlab.records.array_files import open_npy as reader
        case formats.MATLAB:
            from rhythmlab.records.array_files import open_mat as reader
        case formats.MOVESENSE_JSON:
            from rhythmlab.records.text.makers.movesense_json import open_movesense_json as reader
        case _:
            from rhythmlab.records.text.signal import open_text_signal as reader
    return reader(source)


def open_channel(
    file: SignalFile, index: int, rate_hz: float | None, units: str | None
) -> RecordingStream:
    stream = file.stream(index, rate_hz, units)
    check_length(stream.length, stream.rate_hz, file.source)
    return stream


def _first_lead(
    file: SignalFile, channel: int | str | None, rate_hz: float | None, units: str | None
) -> tuple[int, RecordingStream]:
    if file.intervals(channel, units):
        is_guess = rate_hz and not units and all(map(is_unnamed, file.channels))
        raise InputError(
            f"{file.source}: it is a list of RR intervals, not an ECG. `rhythmlab variability` "
            "takes such a list; finding arrhythmias needs the ECG itself."
            + " Only if these values are an ECG's samples, say so with --units."
            * bool(is_guess)
        )
    index = choose_channel(channel, file.channels, file.source)
    stream = open_channel(file, index, rate_hz, units)
    if channel is None and not ecg_channels(file.channels) and not is_unnamed(file.channels[0]):
        stream.warnings.append(
            f"{file.source}: its only channel, {stream.lead!r}, is not named as an ECG. The "
            "result means nothing unless it is one."
        )
    return index, stream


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
    suffix, marked, beside = (
        path.suffix.lower(),
        formats.marked_format(path),
        path.with_suffix(".hea"),
    )
    if suffix in TEXT_SUFFIXES | _PACKED_TEXT_SUFFIXES or marked not in (None, formats.MATLAB):
        return path
    if beside.is_file() and (suffix != ".mat" or _names(beside, path)):
        return beside
    if suffix == ".hea":
        raise InputError(f"{path}: a WFDB header must end in .hea, in lower case. Rename it.")
    if suffix in _SIGNAL_SUFFIXES:
        return next((h for h in sorted(path.parent.glob("*.hea")) if _names(h, path)), path)
    return path


def _names(header: Path, signal_file: Path) -> bool:
    if not header.is_file():
        return False
    with header.open(errors="replace") as file:
        lines = file.read(2**16).splitlines()
    return any(line.split()[:1] == [signal_file.name] for line in lines)
