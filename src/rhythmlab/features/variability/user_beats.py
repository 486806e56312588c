"""The beats of a part of a user's recording."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from rhythmlab.arrays import BoolArray
from rhythmlab.dsp.pan_tompkins import MIN_RATE_HZ
from rhythmlab.errors import InputError
from rhythmlab.features.variability.beats import (
    Beats,
    annotated_beats,
    detected_beats,
)
from rhythmlab.features.variability.heart_rate import Intervals, rr_intervals
from rhythmlab.features.variability.metrics import unbroken_intervals
from rhythmlab.records.annotations import Annotations, overrun_warnings, read_annotations
from rhythmlab.records.intervals import POSSIBLE_S
from rhythmlab.records.recording import Recording
from rhythmlab.records.stream import MAX_SAMPLES_AT_ONCE, RecordingStream, settle_rate
from rhythmlab.records.user_files import locate, open_recording
from rhythmlab.records.wfdb.header import DEFAULT_RATE_HZ, read_header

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
    """Beats, and the intervals between them.

    Attributes
    ----------
    recording
        None for a WFDB record that comes with annotations and no signal.
    unbroken
        Which intervals are whole enough for their shapes to be compared.
    causes
        For each reason why an interval may not be NN, the intervals that it applies to.
    uncounted_s
        The time in which no beats could be counted, by reason, if the beats' source tells.
    af
        The start and end of each episode of atrial fibrillation, if the signal was searched for it.
    annotations
        All those of the file that the beats came from, if they came from one.
    """

    beats: Beats
    recording: Recording | None
    warnings: list[str]
    intervals: Intervals
    unbroken: BoolArray
    causes: dict[str, BoolArray]
    doubtful_marks: int = 0
    uncounted_s: dict[str, float] = field(default_factory=dict)
    second_lead: str | None = None
    af: Sequence[tuple[float, float]] | None = None
    annotations: Annotations | None = None

    @property
    def count(self) -> int:
        return len(self.beats.samples) - self.doubtful_marks

    @property
    def duration_s(self) -> float:
        if self.recording is not None:
            return self.recording.duration_s
        return float(self.beats.samples[-1] / self.beats.rate_hz)


def unlabelled_beats(stream: RecordingStream, span: Span, detector: str) -> UserBeats:
    """Take the beats from one of the detectors that count every mark as a normal beat."""
    check_rate(stream)
    recording = read_part(stream, span)
    found = _with_intervals(detected_beats(recording, detector), recording, stream.warnings)
    longest_s = found.intervals.length_s[found.intervals.nn].max(initial=0)
    if longest_s > POSSIBLE_S[1]:
        found.warnings.append(
            f"{stream.source}: {detector} found no beat for {longest_s:.1f} s, and that counts as "
            "an NN interval unless --filter drops it. Leave out --detector to skip such parts."
        )
    return found


def check_rate(stream: RecordingStream) -> None:
    if stream.rate_hz < MIN_RATE_HZ:
        raise InputError(
            f"{stream.source}: {stream.rate_hz:g} Hz times beats too coarsely. Use a recording of "
            f"at least {MIN_RATE_HZ:g} Hz."
        )


def check_count(found: UserBeats, path: Path) -> None:
    if found.count < MIN_BEATS:
        lost = "".join(f" ({reason}: {s:,.0f} s)" for reason, s in found.uncounted_s.items())
        raise InputError(
            f"{locate(path)}: only {found.count} beats were found{lost}. Check that this is an "
            "ECG, and check --channel, --units, --start and --duration."
        )


def _with_intervals(beats: Beats, recording: Recording | None, warnings: list[str]) -> UserBeats:
    every = np.ones(len(beats.samples[1:]), dtype=bool)
    unbroken = every if recording is None else unbroken_intervals(recording, beats)
    causes = {"unreadable": ~unbroken, "ectopic": every}
    return UserBeats(beats, recording, warnings, rr_intervals(beats, unbroken), unbroken, causes)


def beats_of_annotator(
    path: Path,
    channel: str | None,
    rate_hz: float | None,
    units: str | None,
    span: Span,
    annotator: str,
) -> UserBeats:
    source = locate(path)
    record = source.with_suffix("")
    if source.suffix == ".hea":
        header = read_header(source)
        if not any((source.parent / name).exists() for name in header.files):
            rate_hz = settle_rate(header.rate_hz or rate_hz or DEFAULT_RATE_HZ, rate_hz, source)
            annotations = read_annotations(record, annotator, rate_hz)
            beats = annotated_beats(annotations, rate_hz, *span.samples(rate_hz))
            return replace(_with_intervals(beats, None, []), annotations=annotations)
    elif Path(f"{source}.{annotator}").is_file():
        record = source  # As in r01.edf.qrs.
    elif not Path(f"{record}.{annotator}").is_file():
        raise InputError(
            f"{source}: not a WFDB record, and no annotation file {record.name}.{annotator} is "
            "beside it. Supply that, or leave out --annotator."
        )
    stream = open_recording(source, channel, rate_hz, units)
    annotations = read_annotations(record, annotator, stream.rate_hz)
    recording = read_part(stream, span)
    start, _ = span.samples(stream.rate_hz)
    beats = annotated_beats(annotations, stream.rate_hz, start, start + len(recording.millivolts))
    warnings = stream.warnings + overrun_warnings(annotations, stream)
    return replace(_with_intervals(beats, recording, warnings), annotations=annotations)


def read_part(stream: RecordingStream, span: Span) -> Recording:
    start, stop = span.samples(stream.rate_hz)
    if min(stop, stream.length) - start > MAX_SAMPLES_AT_ONCE:
        raise InputError(
            f"{stream.source}: over the limit of {MAX_SAMPLES_AT_ONCE:,} samples. Choose a "
            "part of it with --start and --duration."
        )
    values = stream.read(start, stop).millivolts
    if not len(values):
        raise InputError(f"{stream.source}: it ends at {stream.duration_s:g} s. Lower --start.")
    if stream.units == "counts":
        # The detectors' floors are in millivolts, so make a typical beat 1 mV tall.
        width = round(_AMPLITUDE_BLOCK_S * stream.rate_hz)
        heights = np.array([np.ptp(values[i : i + width]) for i in range(0, len(values), width)])
        if (heights > 0).any():
            values /= np.median(heights[heights > 0])
    return Recording(values, stream.rate_hz, stream.lead)
