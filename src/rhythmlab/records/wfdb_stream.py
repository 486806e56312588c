"""Reading a WFDB record of any length in chunks, segment by segment."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import wfdb

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.leads import choose_channel
from rhythmlab.records.stream import RecordingStream, gap, settle_rate
from rhythmlab.records.units import MILLIVOLTS_PER, settle_units, voltage_unit
from rhythmlab.records.wfdb_files import frames_held, read_header, read_signal

# wfdb decodes every signal of a file to return one, so a read is sized by all of them.
_SAMPLES_PER_READ = 2**20
_MAX_SAMPLES_UNSTATED = 2**24


@dataclass(frozen=True)
class _Segment:
    """A stretch of the record. `signal` is the lead's place in it, or None if it lacks the lead."""

    record: Path
    header: Any
    signal: int | None
    frames: int


def open_wfdb(
    path: Path, channel: int | str | None, rate_hz: float | None, units: str | None
) -> RecordingStream:
    """Open the record whose header is `path`. A signal with several samples a frame keeps them."""
    header = read_header(path.with_suffix(""))
    index = choose_channel(channel, header.sig_name, path)
    segments = _segments(header, index, path)
    present = [segment for segment in segments if segment.signal is not None]
    if not present:
        raise InputError(f"{path}: channel {index} has no samples. Choose another with --channel.")
    rates = {(s.header.fs, s.header.samps_per_frame[s.signal] or 1) for s in present}
    frame_hz, per_frame = rates.pop()
    if rates or frame_hz != header.fs:
        raise InputError(f"{path}: its segments differ in sampling rate. Read them one by one.")
    rate_hz = settle_rate(frame_hz * per_frame if header.states_rate else None, rate_hz, path)

    def units_of(segment: _Segment) -> str:
        return settle_units(voltage_unit(segment.header.units[segment.signal] or "mV"), units, path)

    def chunks() -> Iterator[FloatArray]:
        for segment in segments:
            if segment.signal is None:
                yield from gap(segment.frames * per_frame)
            else:
                scale = MILLIVOLTS_PER[units_of(segment)]
                yield from (values * scale for values in _values(segment, segment.signal))

    length = sum(segment.frames for segment in segments) * per_frame
    simulated = any(comment.startswith("Simulated by rhythmlab") for comment in header.comments)
    lead = header.sig_name[index]
    return RecordingStream(path, rate_hz, lead, length, units_of(present[0]), chunks, simulated)


def _segments(header: Any, index: int, path: Path) -> list[_Segment]:
    if not isinstance(header, wfdb.MultiRecord):
        if header.file_name[index] == "~":
            return []
        return [_Segment(path.with_suffix(""), header, index, _frames(header, index, path))]
    segments = []
    for name, part, frames in zip(header.seg_name, header.segments, header.seg_len, strict=True):
        names = part.sig_name if part and frames else []
        if names and (part.sig_len or 0) < frames:
            raise InputError(
                f"{path}: it claims {frames} samples for segment {name}, whose own header gives "
                f"{part.sig_len or 'none'}. Copy the record again."
            )
        if header.layout == "fixed":
            signal = index if index < len(names) else None
        else:
            lead = header.sig_name[index]
            signal = names.index(lead) if lead in names else None
        segments.append(_Segment(path.parent / name, part, signal, int(frames)))
    return segments


def _frames(header: Any, index: int, path: Path) -> int:
    if header.sig_len:
        return int(header.sig_len)
    held = frames_held(header, index, path.parent)
    # Without a stated length, wfdb reads a record only in one piece.
    if header.sig_len is None and held and held * _frame_size(header) <= _MAX_SAMPLES_UNSTATED:
        return held
    raise InputError(
        f"{path}: it does not state its number of samples{f' ({held})' if held else ''}. "
        "Put that after the sampling rate on its first line."
    )


def _frame_size(header: Any) -> int:
    return sum(count or 1 for count in header.samps_per_frame)


def _values(segment: _Segment, signal: int) -> Iterator[FloatArray]:
    def read(start: int, stop: int | None) -> FloatArray:
        return read_signal(segment.record, signal, start, stop, smooth_frames=False).e_p_signal[0]

    header = segment.header
    if header.sig_len is None:
        yield read(0, None)
        return
    step = max(1, _SAMPLES_PER_READ // _frame_size(header))
    per_frame = header.samps_per_frame[signal] or 1
    last = 0.0
    for start in range(0, segment.frames, step):
        stop = min(start + step, segment.frames)
        if header.fmt[signal] == "8" and start:
            # This format stores differences, and wfdb sums them from wherever a read starts.
            values = read(start - 1, stop)
            values = values[per_frame:] + (last - values[per_frame - 1])
        else:
            values = read(start, stop)
        last = values[-1]
        yield values
