"""A WFDB header, as the manual page header(5) defines it.

The wfdb package is not used for reading. It refuses headers that the WFDB library reads, fills in
defaults for what it does not understand, and takes a second to import.
"""

import codecs
import math
import re
from dataclasses import dataclass, replace
from pathlib import Path

from rhythmlab.errors import InputError

DEFAULT_RATE_HZ = 250.0
NO_FILE = "~"
_DEFAULT_GAIN = 200.0
_MAX_BYTES = 2**22
_MAX_SIGNALS = 10_000
_LONGEST_NAME = 200
_LONGEST_FILE_NAME = 250
_MAX_SKEW = 100_000
_NUMBER = r"[-+]?(?:\d{1,30}(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d{1,3})?"
_RECORD_LINE = re.compile(
    rf"(?P<name>\S+) (?P<signals>\d{{1,9}})"
    rf"(?: (?P<rate>{_NUMBER})(?:[/(]\S*)?(?: (?P<frames>{_NUMBER}))?)?",
    re.ASCII,
)
_FORMAT = re.compile(r"(\d{1,3})((?:[x:+]\d{1,18})*)", re.ASCII)
_GAIN = re.compile(rf"({_NUMBER})?(?:\(({_NUMBER})?\))?(?:/(\S*))?", re.ASCII)


@dataclass(frozen=True)
class Signal:
    """A signal line. `skew` is the number of its stored samples that precede sample 0."""

    file: str
    format: int
    per_frame: int
    skew: int
    offset: int
    gain: float
    baseline: float
    unit: str
    initial: float
    name: str


@dataclass(frozen=True)
class Header:
    """`rate_hz` and `frames` are None where the header leaves them out.

    A multi-segment header has `segments`, each a name and a number of frames, and no `signals`.
    """

    path: Path
    rate_hz: float | None
    frames: int | None
    signals: list[Signal]
    segments: list[tuple[str, int]]
    comments: list[str]

    @property
    def files(self) -> list[str]:
        """The signal files, or the segments' headers, relative to this header's folder."""
        named = [signal.file for signal in self.signals if signal.file != NO_FILE]
        named += [f"{name}.hea" for name, _ in self.segments if name != NO_FILE]
        return list(dict.fromkeys(named))


def read_header(path: Path) -> Header:
    if not path.is_file():
        raise InputError(f"{path}: no such file.")
    if path.stat().st_size > _MAX_BYTES:
        raise InputError(f"{path}: over {_MAX_BYTES:,} bytes, so not a WFDB header.")
    content = path.read_bytes().removeprefix(codecs.BOM_UTF8).rstrip(b"\0\x1a")
    every = [_decoded(line).strip() for line in content.splitlines()]
    comments = [line.lstrip("# \t") for line in every if line.startswith("#")]
    first, *lines = [line for line in every if line and not line.startswith("#")] or [""]
    record = _RECORD_LINE.fullmatch(" ".join(first.split()[:4]))
    numbers = [float(record[name] or 0) for name in ("rate", "frames")] if record else []
    if not record or b"\0" in content or not all(0 <= number < 1e30 for number in numbers):
        raise InputError(
            f"{path}: not a valid WFDB header. It must be plain text, and start with the record's "
            "name, its number of signals, its sampling rate and its number of samples."
        )
    rate_hz, frames = numbers[0] or None, int(numbers[1]) or None
    folder, segment_count = _around_the_name(record["name"], path)
    kind = "segments" if segment_count else "signals"
    count = segment_count or int(record["signals"])
    if len(lines) < count:
        raise InputError(f"{path}: it does not describe each of its {count} {kind}. Copy it again.")
    if any(len(line.split(None, 1)[0].encode()) > _LONGEST_FILE_NAME for line in lines[:count]):
        raise InputError(f"{path}: a file's name in it is too long to be one. Correct the header.")
    if kind == "segments":
        segments = [_segment(line, path) for line in lines[:count]]
        return Header(path, rate_hz, frames, [], segments, comments)
    if count > _MAX_SIGNALS:
        raise InputError(f"{path}: over the limit of {_MAX_SIGNALS:,} signals. Split the record.")
    signals = [_signal(line, f"{path}: signal {i}") for i, line in enumerate(lines[:count])]
    # Such a header may name its files from the folder in which it was written.
    if folder and not (path.parent / folder.lstrip("/")).is_dir():
        signals = [replace(each, file=each.file.removeprefix(f"{folder}/")) for each in signals]
    return Header(path, rate_hz, frames, signals, [], comments)


def _around_the_name(name: str, path: Path) -> tuple[str, int]:
    """Return the folder before a record's name, and the number of segments after it.

    The WFDB library reads ``data/r1`` as a record with no segments.
    """
    before, _, last = name.rpartition("/")
    # In ``data/100``, the number is the record's own name, unless it stands before it too.
    is_name = last == path.stem != before.rpartition("/")[2]
    if before and re.fullmatch(r"[0-9]{1,9}", last) and not is_name:
        return before.rpartition("/")[0], int(last)
    return before, 0


def _decoded(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        return line.decode("latin-1")


def _segment(line: str, path: Path) -> tuple[str, int]:
    found = re.match(r"(\S+)\s+([0-9]{1,18})(\s|$)", line)
    if not found:
        raise InputError(f"{path}: {line[:60]!r} is not a segment's name and length. Correct it.")
    return found[1].removesuffix(".hea"), int(found[2])


def _signal(line: str, where: str) -> Signal:
    file, stored, scale, rest = [*line.split(None, 3), "", "", ""][:4]
    if not (form := _FORMAT.fullmatch(stored)):
        raise InputError(f"{where} has no valid format. Write it as 16 or 212, after the file.")
    marks = {mark: int(number) for mark, number in re.findall(r"([x:+])(\d+)", form[2])}
    if marks.get(":", 0) > _MAX_SKEW:
        raise InputError(f"{where} has a skew over the limit of {_MAX_SKEW:,} samples.")
    # The resolution, the zero, the first value, the checksum and the block size, then the name.
    fields: list[float] = []
    while len(fields) < 5 and (field := re.match(rf"({_NUMBER})(\s+|$)", rest, re.ASCII)):
        fields.append(float(field[1]))
        rest = rest[field.end() :]
    zero = fields[1] if len(fields) > 1 else 0.0
    initial = fields[2] if len(fields) > 2 else zero
    calibration = _GAIN.fullmatch(scale)
    gain, baseline, unit = calibration.groups() if calibration else ("nan", None, None)
    gain, baseline = float(gain or 0) or _DEFAULT_GAIN, float(baseline or zero)
    if not (1e-30 < abs(gain) < math.inf and abs(baseline) + abs(initial) < 1e30):
        raise InputError(f"{where} has no valid gain. Write it as 200.5/mV.")
    layout = marks.get("x") or 1, marks.get(":", 0), marks.get("+", 0)
    return Signal(
        file, int(form[1]), *layout, gain, baseline, unit or "mV", initial, rest[:_LONGEST_NAME]
    )
