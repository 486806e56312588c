"""Reading WFDB signals and annotations, with damage reported by file and cause."""

import math
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import wfdb

from rhythmlab.arrays import IntArray
from rhythmlab.errors import InputError
from rhythmlab.records.recording import Recording, channel_index

BEAT_SYMBOLS = frozenset("NLRBAaJSVrFejnE/fQ?")
MILLIVOLTS_PER_UNIT = {"v": 1e3, "mv": 1.0, "uv": 1e-3, "µv": 1e-3, "μv": 1e-3}
_BYTES_PER_SAMPLE = {
    "8": 1, "80": 1, "16": 2, "61": 2, "160": 2, "24": 3, "32": 4,
    "212": 3 / 2, "310": 4 / 3, "311": 4 / 3,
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
    """Return wfdb's header of `record`, a path with no extension, once its files are seen whole."""
    path = Path(f"{record}.hea")
    if not path.is_file():
        raise InputError(f"{path}: no such file.")
    try:
        header = wfdb.rdheader(str(record.absolute()))
    except Exception as error:  # wfdb raises many kinds on a malformed header.
        raise InputError(f"{path}: not a valid WFDB header ({error}).") from error
    if isinstance(header, wfdb.MultiRecord):
        segments = [read_header(record.parent / name) for name in header.seg_name if name != "~"]
        header.sig_name = segments[0].sig_name if segments else []
    elif header.n_sig:
        if len(header.file_name or ()) != header.n_sig:
            raise InputError(f"{path}: it does not describe each of its {header.n_sig} signals.")
        _check_signal_files(header, path)
    header.sig_name = [name or "" for name in header.sig_name or ()]
    return header


def _check_signal_files(header: Any, path: Path) -> None:
    samples_per_frame: Counter[str] = Counter()
    for name, count in zip(header.file_name, header.samps_per_frame, strict=True):
        samples_per_frame[name] += count or 1
    for name, count in samples_per_frame.items():
        if name == "~":
            continue
        file = path.parent / name
        if not file.is_file():
            raise InputError(f"{file}: no such file, though {path.name} names it.")
        signal = header.file_name.index(name)
        samples = (header.sig_len or 0) * count
        needed = math.floor(samples * _BYTES_PER_SAMPLE.get(header.fmt[signal], 0))
        needed += header.byte_offset[signal] or 0
        if file.stat().st_size < needed:
            raise InputError(
                f"{file}: truncated. It has {file.stat().st_size} bytes and {path.name} needs "
                f"{needed}. Copy the record again."
            )


def read_recording(
    record: Path, channel: int | str = 0, start: int = 0, stop: int | None = None
) -> Recording:
    """Read one channel, from sample `start` up to `stop`. Units that are no voltage stay."""
    header = read_header(record)
    index = channel_index(channel, header.sig_name, f"{record}.hea")
    try:
        read = wfdb.rdrecord(str(record.absolute()), start, stop, channels=[index])
    except Exception as error:
        raise InputError(f"{record}.hea: its signal cannot be read ({error}).") from error
    scale = MILLIVOLTS_PER_UNIT.get((read.units[0] or "mV").lower(), 1.0)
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
