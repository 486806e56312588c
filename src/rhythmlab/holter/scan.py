"""Running the models of windows, beats and AF over a file, in one pass."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from tqdm import tqdm

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError, in_record
from rhythmlab.holter.beats.findings import NORMAL, SUPRAVENTRICULAR, VENTRICULAR, Findings
from rhythmlab.holter.beats.gallery import BeatTemplate
from rhythmlab.holter.beats.rate_range import rate_warnings
from rhythmlab.holter.beats.stream import BeatFinder
from rhythmlab.holter.ectopy import Ectopy, ectopy_of
from rhythmlab.holter.leads import columns_of, description_of, warnings_of
from rhythmlab.holter.models import Models
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.rhythms.episodes import without_s_beats
from rhythmlab.holter.rhythms.stream import RhythmFinder, RhythmFindings
from rhythmlab.holter.run_strips import HELD_S, RunStrip, RunStripKeeper
from rhythmlab.holter.spans import set_aside, spans_of
from rhythmlab.holter.ventricular_fibrillation import VF, VfWatch
from rhythmlab.holter.window_strips import Strip, StripKeeper
from rhythmlab.holter.windows.decisions import Decision, Episode, episodes
from rhythmlab.holter.windows.scoring import VA
from rhythmlab.holter.windows.stream import Detector
from rhythmlab.records.stream import RecordingStream

# A template is a mean, so it keeps its shape if up to a tenth of its marks are waves of VF.
_LEAST_KEPT_SHARE = 0.9
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


@dataclass(frozen=True, eq=False)
class Scan:
    """What was made of a recording. `samples` were read, gaps included.

    The windows are those of the first of the `leads`, and the beats are `found` in all of them.
    The `templates` of the `spoilt_labels` are of the beats before the first episode of VA alone.
    """

    leads: Sequence[RecordingStream]
    models: Models
    samples: int
    decisions: list[Decision]
    episodes: list[Episode]
    strips: list[Strip]
    found: Findings
    rhythms: RhythmFindings
    templates: list[BeatTemplate]
    spoilt_labels: list[str]
    run_strips: list[RunStrip]

    @property
    def stream(self) -> RecordingStream:
        return self.leads[0]

    @property
    def duration_s(self) -> float:
        return self.samples / self.stream.rate_hz

    @property
    def description(self) -> str:
        return description_of(self.leads, self.samples)

    @property
    def warnings(self) -> list[str]:
        of_rate = (f"{self.stream.source}: {warning}" for warning in rate_warnings(self.found))
        return [*warnings_of(self.leads), *of_rate]

    @cached_property
    def ectopy(self) -> Ectopy:
        return ectopy_of(self.found)

    @property
    def af_burden(self) -> float:
        """The percentage of the time with beats that is in AF, or NaN if none could be judged."""
        return float(self.rhythms.af_burden(np.array([0, self.duration_s]))[0])

    def seconds(self, verdict: str) -> float:
        return float(sum(d.end_s - d.start_s for d in self.decisions if d.verdict == verdict))


def scan_recording(
    leads: Sequence[RecordingStream], models: Models, progress: str | None = None
) -> Scan:
    """Decide every window and label every beat. `progress` is the title of a progress bar."""
    with in_record(str(leads[0].source)):
        scanner = _Scanner(leads, models)
    for chunk in _with_bar(columns_of(leads), leads[0].length, progress):
        scanner.push(chunk)
    return scanner.finish()


class _Scanner:
    """Hands each chunk to the models, and what they settle to those that keep track of it."""

    def __init__(self, leads: Sequence[RecordingStream], models: Models) -> None:
        self._leads, self._models, self._rate_hz = leads, models, leads[0].rate_hz
        self._detector = Detector(self._rate_hz, models.windows)
        self._finder = BeatFinder(self._rate_hz, len(leads), models.beats)
        self._recent = RecentSignal(self._rate_hz, len(leads), HELD_S)
        self._window_strips = StripKeeper(self._rate_hz)
        self._run_strips = RunStripKeeper(self._recent)
        self._vf = VfWatch(self._recent)
        self._rhythms = RhythmFinder(self._recent, models.af)
        self._decisions: list[Decision] = []
        self._found: list[Findings] = []
        self._templates_before_va: list[BeatTemplate] | None = None
        self._samples = 0

    def push(self, chunk: FloatArray) -> None:
        decided = self._detector.push(chunk[:, 0])
        found = self._beats_in(chunk, decided)
        self._samples += len(chunk)
        self._recent.add(chunk)
        self._window_strips.add(chunk[:, 0], decided)
        self._note(decided, found)

    def finish(self) -> Scan:
        if not self._decisions:
            raise InputError(
                f"{self._leads[0].source}: its {self._samples:,} samples at {self._rate_hz:g} Hz "
                f"last {self._samples / self._rate_hz:.4g} s, which is shorter than the "
                f"detector's window of {self._detector.window_s:g} s. Give a longer recording."
            )
        self._note([], self._finder.finish(), finished=True)
        va, marked = episodes(self._decisions), Findings.join(self._found)
        outside_vf = set_aside(marked, self._vf.spans, VF)
        rhythms = self._rhythms.finish(outside_vf, spans_of(va))
        found = without_s_beats(outside_vf, rhythms.af)
        spoilt = _spoilt_labels(marked, outside_vf)
        templates = [shape for shape in self._finder.templates() if shape.label not in spoilt]
        templates += [shape for shape in self._templates_before_va or [] if shape.label in spoilt]
        if (found.labels != outside_vf.labels).any():  # The S templates hold beats of AF.
            templates = [shape for shape in templates if shape.label != SUPRAVENTRICULAR]
        return Scan(
            leads=self._leads,
            models=self._models,
            samples=self._samples,
            decisions=self._decisions,
            episodes=va,
            strips=self._window_strips.strips(),
            found=found,
            rhythms=rhythms,
            templates=templates,
            spoilt_labels=spoilt,
            run_strips=self._run_strips.strips(found.runs),
        )

    def _beats_in(self, chunk: FloatArray, decided: Sequence[Decision]) -> Findings:
        """Find the beats, and keep the templates as they are at the first alarm."""
        alarm_s = next((window.end_s for window in decided if window.verdict == VA), None)
        if alarm_s is None or self._templates_before_va is not None:
            return self._finder.push(chunk)
        # The beat finder lags by over a window, so at the alarm it has yet to reach the VA.
        cut = max(round(alarm_s * self._rate_hz) - self._samples, 0)
        early = self._finder.push(chunk[:cut])
        self._templates_before_va = self._finder.templates()
        return Findings.join([early, self._finder.push(chunk[cut:])])

    def _note(self, decided: Sequence[Decision], found: Findings, finished: bool = False) -> None:
        self._run_strips.add(decided, found.runs)
        self._vf.add(decided, found, finished)
        self._rhythms.add(found)
        self._decisions += decided
        self._found.append(found)


def _with_bar(chunks: Iterator[FloatArray], length: int, title: str | None) -> Iterator[FloatArray]:
    with tqdm(desc=title, total=length, disable=not title, bar_format=_BAR) as bar:
        for chunk in chunks:
            yield chunk
            # The length of a text file is an estimate, which may be on either side.
            bar.total = max(bar.total, bar.n + len(chunk))
            bar.update(len(chunk))
        bar.total = bar.n


def _spoilt_labels(marked: Findings, kept: Findings) -> list[str]:
    """Return the labels of which so many marks were VF that their templates show it."""
    return [
        label
        for label in (NORMAL, SUPRAVENTRICULAR, VENTRICULAR)
        if (kept.labels == label).sum() < _LEAST_KEPT_SHARE * (marked.labels == label).sum()
    ]
