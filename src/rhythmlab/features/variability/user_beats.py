"""The beats of a stretch of a user's recording."""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import wfdb

from rhythmlab.dsp.pan_tompkins import MIN_RATE_HZ
from rhythmlab.errors import InputError
from rhythmlab.features.variability.beats import (
    Beats,
    annotated_beats,
    detected_beats,
)
from rhythmlab.records.recording import Recording
from rhythmlab.records.stream import MAX_SAMPLES_AT_ONCE, RecordingStream, settle_rate
from rhythmlab.records.user_files import locate, open_recording
from rhythmlab.records.wfdb_files import read_annotations

MIN_BEATS = 3
_AMPLITUDE_BLOCK_S = 2.0
_FOREVER = 2**62


@dataclass(frozen=True)
class Span:
    """The part of a recording to use. No duration means up to its end."""

    start_s: float = 0.0
    duration_s: float | None = None

    def __post_init__(self) -> None:
        if not math.isfinite(self.start_s + (self.duration_s or 0)):
            raise InputError("--start and --duration take a finite number of seconds.")

    def samples(self, rate_hz: float) -> tuple[int, int]:
        stop_s = math.inf if self.duration_s is None else self.start_s + self.duration_s
        return round(min(self.start_s * rate_hz, _FOREVER)), round(min(stop_s * rate_hz, _FOREVER))


@dataclass(frozen=True)
class UserBeats:
    """`recording` is None for a WFDB record that comes with annotations and no signal."""

    beats: Beats
    recording: Recording | None

    @property
    def duration_s(self) -> float:
        if self.recording is not None:
            return self.recording.duration_s
        return float(self.beats.samples[-1] / self.beats.rate_hz)


def read_beats(
    path: Path,
    channel: str | None,
    rate_hz: float | None,
    units: str | None,
    span: Span,
    detector: str,
    annotator: str | None,
) -> UserBeats:
    """Take the beats from the record's `annotator` if one is named, else from the `detector`."""
    source = locate(path)
    if annotator is None:
        stream = open_recording(path, channel, rate_hz, units)
        if stream.rate_hz < MIN_RATE_HZ:
            raise InputError(
                f"{source}: {stream.rate_hz:g} Hz times beats too coarsely. Use a recording of at "
                f"least {MIN_RATE_HZ:g} Hz."
            )
        recording = _read(stream, span)
        found = UserBeats(detected_beats(recording, detector), recording)
    else:
        found = _annotated(source, channel, rate_hz, units, span, annotator)
    if len(found.beats.samples) < MIN_BEATS:
        raise InputError(
            f"{source}: only {len(found.beats.samples)} beats were found. Check that this is an "
            "ECG, and check --channel, --units, --start and --duration."
        )
    return found


def _annotated(
    source: Path,
    channel: str | None,
    rate_hz: float | None,
    units: str | None,
    span: Span,
    annotator: str,
) -> UserBeats:
    if source.suffix != ".hea":
        raise InputError(f"{source}: not a WFDB record, so it has no annotator. Leave that out.")
    record = source.with_suffix("")
    try:
        header = wfdb.rdheader(str(record.absolute()))
    except Exception as error:  # wfdb raises many kinds on a malformed header.
        raise InputError(f"{source}: not a valid WFDB header ({error}).") from error
    annotations = read_annotations(record, annotator)
    if not isinstance(header, wfdb.MultiRecord) and not any(
        (source.parent / name).exists() for name in header.file_name or ()
    ):
        rate_hz = settle_rate(header.fs, rate_hz, source)
        return UserBeats(annotated_beats(annotations, rate_hz, *span.samples(rate_hz)), None)
    recording = _read(open_recording(source, channel, rate_hz, units), span)
    # Annotations count frames, and a lead may have several samples in each.
    samples = annotations.samples * max(round(recording.rate_hz / header.fs), 1)
    start, _ = span.samples(recording.rate_hz)
    beats = annotated_beats(
        replace(annotations, samples=samples),
        recording.rate_hz,
        start,
        start + len(recording.millivolts),
    )
    return UserBeats(beats, recording)


def _read(stream: RecordingStream, span: Span) -> Recording:
    start, stop = span.samples(stream.rate_hz)
    held, position = bytearray(), 0  # Grows in place, where joining arrays would need two copies.
    for chunk in stream.chunks():
        held += chunk[max(start - position, 0) : stop - position].tobytes()
        position += len(chunk)
        if min(stop, max(stream.length, position)) - start > MAX_SAMPLES_AT_ONCE:
            raise InputError(
                f"{stream.source}: over the limit of {MAX_SAMPLES_AT_ONCE:,} samples. Choose a "
                "part of it with --start and --duration."
            )
        if position >= stop:
            break
    if not held:
        raise InputError(
            f"{stream.source}: it ends at {position / stream.rate_hz:g} s. Lower --start."
        )
    values = np.frombuffer(held)
    if stream.units == "counts":
        # The detectors' floors are in millivolts, so make a typical beat 1 mV tall.
        width = round(_AMPLITUDE_BLOCK_S * stream.rate_hz)
        heights = np.array([np.ptp(values[i : i + width]) for i in range(0, len(values), width)])
        if (heights > 0).any():
            values /= np.median(heights[heights > 0])
    return Recording(values, stream.rate_hz, stream.lead)
