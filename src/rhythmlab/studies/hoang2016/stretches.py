"""From one record to rows of the feature tables."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
from scipy import signal

from rhythmlab.dsp.gaps import bridge_gaps
from rhythmlab.errors import InputError
from rhythmlab.features.variability.beats import Beats, annotated_beats, detected_beats
from rhythmlab.features.variability.metrics import variability
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.database import Database, require_annotator
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythms import rhythms_of
from rhythmlab.records.study_channels import chosen_channels
from rhythmlab.records.study_records import open_lead, read_lead


@dataclass(frozen=True)
class Cut:
    """How a database's records are cut and their beats found: see the ``hoang2016`` config."""

    starts_s: list[float]
    duration_s: float | None
    reference_beats: bool
    episode_free: bool
    channel: int
    annotator: str | None


@dataclass(frozen=True)
class Stretch:
    start_s: float
    recording: Recording
    reference_beats: Beats | None
    has_episode: bool

    def beats(self, detector: str) -> Beats:
        return self.reference_beats or detected_beats(self.recording, detector)


def cut_of(database: Database, record: str, config: Mapping[str, Any]) -> Cut:
    """Complete the `config` of a database's cut with what the database says of itself."""
    channel, *others = chosen_channels(database, record, config["channel"])
    if others:
        raise InputError(f"{database.name}: hoang2016 reads one channel. Give its number or name.")
    for key in ("reference_beats", "episode_free"):
        if config[key]:
            require_annotator(database.name, database.annotator, f"hoang2016.{key}")
    return Cut(**{**config, "channel": channel}, annotator=database.annotator)


def stretches_of(record: Path, cut: Cut) -> Iterator[Stretch]:
    """Yield the record's stretches. One that the record's end cuts short is kept as it is."""
    lead = open_lead(record, cut.channel)
    annotations = None
    if cut.annotator and (cut.reference_beats or cut.episode_free):
        annotations = read_annotations(record, cut.annotator, lead.rate_hz)
    for start_s in cut.starts_s:
        start, stop = round(start_s * lead.rate_hz), None
        if cut.duration_s is not None:
            stop = start + round(cut.duration_s * lead.rate_hz)
        recording = read_lead(record, cut.channel, start, stop)
        if not len(recording.millivolts):
            raise InputError(
                f"{lead.source}: it lasts {lead.duration_s:g} s, so no segment starts at "
                f"{start_s:g} s. Change hoang2016.stretches.starts_s."
            )
        stop = start + len(recording.millivolts)
        beats, has_episode = None, False
        if annotations is not None and cut.reference_beats:
            beats = annotated_beats(annotations, recording.rate_hz, start, stop)
        if annotations is not None and cut.episode_free:
            has_episode = bool(rhythms_of(annotations, stop).va[start:].any())
        yield Stretch(start_s, recording, beats, has_episode)


def standardised(stretch: Stretch, rate_hz: int, duration_s: float) -> Stretch | None:
    """Return its last `duration_s` at `rate_hz`, without reference beats; None if too short."""
    source = stretch.recording
    length = round(duration_s * source.rate_hz)
    if length > len(source.millivolts):
        return None
    tail = source.millivolts[-length:]
    ratio = Fraction(rate_hz / source.rate_hz).limit_denominator(1000)
    resampled = signal.resample_poly(
        bridge_gaps(tail), ratio.numerator, ratio.denominator, padtype="line"
    )
    nearest = np.arange(len(resampled)) * ratio.denominator // ratio.numerator
    resampled[~np.isfinite(tail[nearest])] = np.nan
    recording = Recording(resampled, float(rate_hz), source.lead)
    start_s = stretch.start_s + source.duration_s - duration_s
    return Stretch(start_s, recording, None, stretch.has_episode)


def rows_of(
    record: Path,
    cut: Cut,
    standard: Mapping[str, Any] | None,
    detector: str,
    filter_outliers: bool,
) -> list[dict[str, Any]]:
    """Return a row of metrics for each stretch, as recorded or `standardised` to a `standard`."""
    rows = []
    for recorded in stretches_of(record, cut):
        stretch: Stretch | None = recorded
        if standard is not None:
            stretch = None if recorded.has_episode else standardised(recorded, **standard)
        if stretch is None:
            continue
        beats = stretch.beats(detector)
        rows.append(
            variability(beats, stretch.recording, filter_outliers)
            | {
                "start_s": float(stretch.start_s),
                "duration_s": stretch.recording.duration_s,
                "rate_hz": stretch.recording.rate_hz,
                "beats": len(beats.samples),
                "has_episode": stretch.has_episode,
                "recorded_duration_s": recorded.recording.duration_s,
                "recorded_rate_hz": recorded.recording.rate_hz,
            }
        )
    return rows
