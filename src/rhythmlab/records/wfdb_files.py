"""Reading WFDB signals and annotations, with damage reported by file and cause."""

import codecs
import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import wfdb

from rhythmlab.arrays import IntArray
from rhythmlab.errors import InputError
from rhythmlab.records.recording import Recording, channel_index
from rhythmlab.records.units import COUNTS, MILLIVOLTS_PER, voltage_unit

BEAT_SYMBOLS = frozenset("NLRBAaJSVrFejnE/fQ?")
_MAX_HEADER_BYTES = 2**22
_MAX_SKEW = 100_000
_GAIN = re.compile(rb"[-+\d.e]*(\(-?\d*\))?(/\S*)?")
_RECORD_LINE = re.compile(rb"[^\s\0]+ \d+( (\d+(\.\d*)?|\.\d+)(/\S+)?( \d+)?)?")
_BYTES_PER_SAMPLE: dict[str, int | Fraction] = {
    "8": 1, "80": 1, "16": 2, "61": 2, "160": 2, "24": 3, "32": 4,
    "212": Fraction(3, 2), "310": Fraction(4, 3), "311": Fraction(4, 3),
}  # fmt: skip


@dataclass(frozen=True)
class Annotations:
    """The annotations of one record, in time order. Notes have no trailing NUL."""

    samples: IntArray
    symbols: tuple[str, ...]
    subtypes: tuple[int, ...]
    notes: tuple[str, ...]

    def beats(self) -> "Annotations":
        kept = [i for i, symbol in enumerate(self.symbols) if symbol in BEAT_SYMBOLS]
        return Annotations(
            self.samples[kept],
            tuple(self.symbols[i] for i in kept),
            tuple(self.subtypes[i] for i in kept),
            tuple(self.notes[i] for i in kept),
        )


def read_header(record: Path) -> Any:
    """Return wfdb's header of `record`, a path with no extension, once its files are seen whole.

    It also has ``states_rate``, false where ``fs`` is only the format's default. A multi-segment
    header has the headers of its ``segments``, with None for a gap.
    """
    header = _parse_header(record)
    if isinstance(header, wfdb.MultiRecord):
        names = [name for name in dict.fromkeys(header.seg_name) if name != "~"]
        parsed = {name: _parse_header(record.parent / name) for name in names}
        if any(isinstance(segment, wfdb.MultiRecord) for segment in parsed.values()):
            raise InputError(f"{record}.hea: one of its segments has segments of its own.")
        header.segments = [parsed.get(name) for name in header.seg_name]
        header.sig_name = parsed[names[0]].sig_name if names else []
    return header


def _parse_header(record: Path) -> Any:
    path = Path(f"{record}.hea")
    if not path.is_file():
        raise InputError(f"{path}: no such file.")
    if path.stat().st_size > _MAX_HEADER_BYTES:
        raise InputError(f"{path}: over {_MAX_HEADER_BYTES:,} bytes, so not a WFDB header.")
    content = path.read_bytes().removeprefix(codecs.BOM_UTF8)
    lines = [line.split() for line in content.splitlines() if line.strip()[:1] not in (b"", b"#")]
    # wfdb reads as much of a line as it understands, and fills in the rest from defaults.
    if not lines or not _RECORD_LINE.fullmatch(b" ".join(lines[0][:4])):
        raise InputError(
            f"{path}: not a valid WFDB header. It must be plain text, and start with the record's "
            "name, its number of signals, its sampling rate and its number of samples."
        )
    try:
        header = wfdb.rdheader(str(record.absolute()))
    except Exception as error:  # wfdb raises many kinds on a malformed header.
        raise InputError(f"{path}: not a valid WFDB header ({error}).") from error
    header.states_rate = len(lines[0]) > 2
    if not isinstance(header, wfdb.MultiRecord) and header.n_sig:
        if len(header.file_name or ()) != header.n_sig:
            raise InputError(f"{path}: it does not describe each of its {header.n_sig} signals.")
        _check_signal_files(header, path)
        for signal, fields in enumerate(lines[1 : header.n_sig + 1]):
            gain = b"".join(fields[2:3])
            if not _GAIN.fullmatch(gain):
                raise InputError(
                    f"{path}: signal {signal} has no valid gain. Write it as 200.5/mV."
                )
            # wfdb drops what is not ASCII, which turns µV into V.
            if gain.endswith((b"\xb5V", b"\xbcV")):
                header.units[signal] = "uV"
    header.sig_name = [name or "" for name in header.sig_name or ()]
    return header


def frames_held(header: Any, signal: int, folder: Path) -> int | None:
    """Return the frames that a signal's file has room for, or None if it is compressed."""
    if header.fmt[signal] not in _BYTES_PER_SAMPLE:
        return None
    name = header.file_name[signal]
    counts = zip(header.file_name, header.samps_per_frame, strict=True)
    samples_per_frame = sum(count or 1 for file, count in counts if file == name)
    size = (folder / name).stat().st_size - (header.byte_offset[signal] or 0)
    return max(0, size // (samples_per_frame * _BYTES_PER_SAMPLE[header.fmt[signal]]))


def _check_signal_files(header: Any, path: Path) -> None:
    if max(skew or 0 for skew in header.skew) > _MAX_SKEW:
        raise InputError(f"{path}: a signal's skew is over the limit of {_MAX_SKEW:,} samples.")
    for name in dict.fromkeys(header.file_name):
        if name == "~":
            continue
        file = path.parent / name
        if not file.is_file():
            raise InputError(f"{file}: no such file, though {path.name} names it.")
        held = frames_held(header, header.file_name.index(name), path.parent)
        if held is not None and held < (header.sig_len or 0):
            raise InputError(
                f"{file}: truncated. It holds {held} samples of each signal and {path.name} "
                f"claims {header.sig_len}. Copy the record again."
            )


def read_signal(record: Path, signal: int, start: int, stop: int | None, **options: Any) -> Any:
    """Return wfdb's record of one signal, between two frames."""
    try:
        return wfdb.rdrecord(str(record.absolute()), start, stop, channels=[signal], **options)
    except Exception as error:
        raise InputError(f"{record}.hea: its signal cannot be read ({error}).") from error


def read_recording(
    record: Path, channel: int | str = 0, start: int = 0, stop: int | None = None
) -> Recording:
    """Read one channel, from sample `start` up to `stop`. Units that are no voltage stay."""
    header = read_header(record)
    index = channel_index(channel, header.sig_name, f"{record}.hea")
    read = read_signal(record, index, start, stop)
    units = read.units[0] if isinstance(header, wfdb.MultiRecord) else header.units[index]
    scale = MILLIVOLTS_PER[voltage_unit(units or "mV") or COUNTS]
    return Recording(read.p_signal[:, 0] * scale, float(read.fs), header.sig_name[index])


def read_annotations(record: Path, annotator: str = "atr") -> Annotations:
    path = Path(f"{record}.{annotator}")
    if not path.is_file():
        raise InputError(f"{path}: no such annotation file. Supply it, or set `annotator`.")
    if not path.read_bytes().endswith(b"\0\0"):
        raise InputError(f"{path}: truncated, or not a WFDB annotation file. Copy it again.")
    try:
        read = wfdb.rdann(str(record.absolute()), annotator)
    except Exception as error:
        raise InputError(f"{path}: not a valid WFDB annotation file ({error}).") from error
    return Annotations(
        np.asarray(read.sample, dtype=np.int64),
        tuple(map(str, read.symbol)),
        tuple(map(int, read.subtype)),
        tuple((note or "").rstrip("\0").strip() for note in read.aux_note),
    )
