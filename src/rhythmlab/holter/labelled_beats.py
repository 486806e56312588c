"""The beats of a part of a user's recording, with NN intervals from the beat finder's labels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.errors import InputError
from rhythmlab.features.variability.beats import Beats
from rhythmlab.features.variability.heart_rate import Intervals
from rhythmlab.features.variability.metrics import unbroken_intervals
from rhythmlab.features.variability.morphology import QRS_REACH_S
from rhythmlab.features.variability.user_beats import Span, UserBeats, check_rate, read_part
from rhythmlab.holter.beats.findings import DOUBTFUL, NORMAL, Findings
from rhythmlab.holter.beats.intervals import are_nn, are_too_long, are_unbroken
from rhythmlab.holter.beats.network import BeatModel
from rhythmlab.holter.beats.rate_range import rate_warnings, too_fast_s
from rhythmlab.holter.beats.stream import DELAY_S, BeatFinder
from rhythmlab.holter.leads import columns_of, warnings_of
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.rhythms.episodes import af_episodes
from rhythmlab.holter.rhythms.irregularity import AtrialIntervals
from rhythmlab.holter.rhythms.model import AfModel
from rhythmlab.holter.rhythms.waves import REACH_S, WaveMeter, Waves
from rhythmlab.holter.screening import va_spans
from rhythmlab.holter.spans import overlap, seconds_by_reason, set_aside
from rhythmlab.holter.timing_faults import dropouts, on_steps
from rhythmlab.holter.windows.scoring import VA
from rhythmlab.records.recording import Recording
from rhythmlab.records.stream import CHUNK_SAMPLES, RecordingStream


def labelled_beats(
    leads: Sequence[RecordingStream], span: Span, model: BeatModel, af_model: AfModel
) -> UserBeats:
    """Label the beats in one or two `leads`, leave out the episodes of VA, and find those of AF."""
    check_rate(leads[0])
    recording = read_part(leads[0], span)
    found, waves = _findings(leads, recording, span.samples(recording.rate_hz)[0], model)
    if too_fast_s(found) > recording.duration_s / 2:
        raise InputError(f"{leads[0].source}: {' '.join(rate_warnings(found))}")
    episodes = va_spans(recording, found)
    found = set_aside(found, episodes, VA)
    found = set_aside(found, dropouts(recording, found), "flat")
    time_s, sure, normal = found.time_s, found.labels != DOUBTFUL, found.labels == NORMAL
    steady = ~on_steps(recording, found)
    readable, between_beats = are_unbroken(found) & steady[:-1] & steady[1:], sure[:-1] & sure[1:]
    too_long = are_too_long(found)
    samples = np.rint(time_s * recording.rate_hz).clip(0, len(recording.millivolts) - 1)
    beats = Beats(samples.astype(np.int64), normal, recording.rate_hz)
    return UserBeats(
        beats,
        recording,
        [*warnings_of(leads), *(f"{leads[0].source}: {each}" for each in rate_warnings(found))],
        # Marks lie between samples, so the intervals come from their times.
        Intervals(time_s[1:], np.diff(time_s), are_nn(found) & readable),
        unbroken=readable & between_beats & _shown_by(recording, beats),
        causes={
            "va": overlap(episodes, time_s[:-1], time_s[1:]),
            "unreadable": ~readable,
            "doubtful": ~between_beats,
            # An N beat that may be ventricular ends no NN interval either.
            "ectopic": ~(normal[:-1] & normal[1:]) | ~too_long,
            "pause": too_long,
        },
        doubtful_marks=int(np.sum(~sure)),
        uncounted_s=seconds_by_reason(found),
        second_lead=leads[1].lead if len(leads) > 1 else None,
        af=af_episodes(af_model, AtrialIntervals.of(found), waves, recording.duration_s),
    )


def _shown_by(first: Recording, beats: Beats) -> BoolArray:
    """Tell which intervals the `first` lead shows itself, as MV needs, and not only the second."""
    reach = round(QRS_REACH_S * first.rate_hz)
    at = np.add.outer(beats.samples, [-reach, 0, reach])
    around = first.millivolts.take(at, mode="clip")
    moves = np.ptp(around, axis=1) != 0
    return unbroken_intervals(first, beats) & moves[:-1] & moves[1:]


def _findings(
    leads: Sequence[RecordingStream], first: Recording, start: int, model: BeatModel
) -> tuple[Findings, Waves]:
    """Find the beats in the `first` lead, which is in memory, and in the same part of any other."""
    edges = range(CHUNK_SAMPLES, len(first.millivolts), CHUNK_SAMPLES)
    parts = [replace(leads[0], chunks=lambda: iter(np.split(first.millivolts, edges)))]
    parts += [replace(lead, chunks=partial(_chunks_from, lead, start)) for lead in leads[1:]]
    finder = BeatFinder(first.rate_hz, len(leads), model)
    recent = RecentSignal(first.rate_hz, len(leads), DELAY_S + REACH_S)
    meter, found = WaveMeter(recent), []
    for chunk in columns_of(parts):
        recent.add(chunk)
        found.append(finder.push(chunk))
        meter.add(found[-1])
    found.append(finder.finish())
    meter.add(found[-1])
    return Findings.join(found), meter.waves()


def _chunks_from(lead: RecordingStream, start: int) -> Iterator[FloatArray]:
    if lead.chunks_from:
        yield from lead.chunks_from(start)
        return
    for chunk in lead.chunks():
        if start < len(chunk):
            yield chunk[max(start, 0) :]
        start -= len(chunk)
