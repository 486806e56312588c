"""Running the window detector and the beat finder over a file, in one pass."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from tqdm import tqdm

from rhythmlab.errors import InputError, in_record
from rhythmlab.holter.beats.findings import NORMAL, SUPRAVENTRICULAR, VENTRICULAR, Findings
from rhythmlab.holter.beats.gallery import BeatTemplate
from rhythmlab.holter.beats.network import BeatModel
from rhythmlab.holter.beats.stream import BeatFinder
from rhythmlab.holter.ectopy import Ectopy, ectopy_of
from rhythmlab.holter.fibrillation import FIBRILLATION, FibrillationWatch
from rhythmlab.holter.leads import columns_of, description_of, warnings_of
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.run_strips import HELD_S, RunStrip, RunStripKeeper
from rhythmlab.holter.spans import seconds_by_reason, set_aside
from rhythmlab.holter.window_strips import Strip, StripKeeper
from rhythmlab.holter.windows.decisions import Decision, Episode, episodes
from rhythmlab.holter.windows.model import Model
from rhythmlab.holter.windows.scoring import UNREADABLE, VA
from rhythmlab.holter.windows.stream import Detector
from rhythmlab.records.stream import RecordingStream

_LEAST_KEPT_SHARE = 0.9
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


@dataclass(frozen=True, eq=False)
class Scan:
    """What was made of a recording. `samples` were read, gaps included.

    The windows are those of the first of the `leads`, and the beats are `found` in all of them.
    The `templates` of the `spoilt_labels` are of the beats before the first episode alone.
    """

    leads: Sequence[RecordingStream]
    model: Model
    beat_model: BeatModel
    samples: int
    decisions: list[Decision]
    episodes: list[Episode]
    strips: list[Strip]
    found: Findings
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
        return warnings_of(self.leads)

    @cached_property
    def ectopy(self) -> Ectopy:
        return ectopy_of(self.found)

    def seconds(self, verdict: str) -> float:
        return float(sum(d.end_s - d.start_s for d in self.decisions if d.verdict == verdict))

    def totals(self) -> dict[str, object]:
        """Return the recording's row of the summary."""
        runs = self.found.runs
        return {
            "lead": self.stream.lead,
            "rate_hz": self.stream.rate_hz,
            "duration_s": round(self.duration_s, 3),
            "episodes": len(self.episodes),
            "va_s": self.seconds(VA),
            "unreadable_s": self.seconds(UNREADABLE),
            "warnings": " ".join(self.warnings),
            "second_lead": self.leads[1].lead if len(self.leads) > 1 else None,
            "beats": self.ectopy.beats,
            "mean_rate_bpm": round(self.ectopy.mean_rate_bpm, 1),
            "s_beats": self.ectopy.marks[SUPRAVENTRICULAR],
            "v_beats": self.ectopy.marks[VENTRICULAR],
            "couplets": len(self.ectopy.couplet_start_s),
            "runs": len(runs),
            "longest_run_beats": max((run.beats for run in runs), default=None),
            "fastest_run_bpm": max((round(run.rate_bpm, 1) for run in runs), default=None),
            "uncounted_s": round(sum(seconds_by_reason(self.found).values(), 0.0), 3),
        }


def scan_recording(
    leads: Sequence[RecordingStream],
    model: Model,
    beat_model: BeatModel,
    progress: str | None = None,
) -> Scan:
    """Decide every window and label every beat. `progress` is the title of a progress bar."""
    stream = leads[0]
    with in_record(str(stream.source)):
        detector = Detector(stream.rate_hz, model)
        finder = BeatFinder(stream.rate_hz, len(leads), beat_model)
    recent = RecentSignal(stream.rate_hz, len(leads), HELD_S)
    window_strips, run_strips = StripKeeper(stream.rate_hz), RunStripKeeper(recent)
    fibrillation = FibrillationWatch(recent)
    decisions: list[Decision] = []
    parts: list[Findings] = []
    before_va: list[BeatTemplate] | None = None
    samples = 0
    with tqdm(desc=progress, total=stream.length, disable=not progress, bar_format=_BAR) as bar:
        for chunk in columns_of(leads):
            decided = detector.push(chunk[:, 0])
            alarm_s = next((d.end_s for d in decided if d.verdict == VA), None)
            if before_va is None and alarm_s is not None:
                # The beat finder lags by over a window, so at the alarm it has yet to reach the VA.
                cut = max(round(alarm_s * stream.rate_hz) - samples, 0)
                early = finder.push(chunk[:cut])
                before_va = finder.templates()
                found = Findings.join([early, finder.push(chunk[cut:])])
            else:
                found = finder.push(chunk)
            recent.add(chunk)
            window_strips.add(chunk[:, 0], decided)
            run_strips.add(decided, found.runs)
            fibrillation.add(decided, found)
            decisions += decided
            parts.append(found)
            samples += len(chunk)
            # The length of a text file is an estimate, which may be on either side.
            bar.total = max(bar.total, samples)
            bar.update(len(chunk))
        bar.total = samples
    if not decisions:
        raise InputError(
            f"{stream.source}: its {samples:,} samples at {stream.rate_hz:g} Hz last "
            f"{samples / stream.rate_hz:.4g} s, which is shorter than the detector's window of "
            f"{detector.window_s:g} s. Give a longer recording."
        )
    last = finder.finish()
    run_strips.add([], last.runs)
    fibrillation.add([], last, finished=True)
    marked = Findings.join([*parts, last])
    found = set_aside(marked, fibrillation.spans, FIBRILLATION)
    spoilt = _spoilt_labels(marked, found)
    templates = [shape for shape in finder.templates() if shape.label not in spoilt]
    templates += [shape for shape in before_va or [] if shape.label in spoilt]
    return Scan(
        leads,
        model,
        beat_model,
        samples,
        decisions,
        episodes(decisions),
        window_strips.strips(),
        found,
        templates,
        spoilt,
        run_strips.strips(found.runs),
    )


def _spoilt_labels(marked: Findings, kept: Findings) -> list[str]:
    """Return the labels of which so many marks were fibrillation that their templates show it."""
    return [
        label
        for label in (NORMAL, SUPRAVENTRICULAR, VENTRICULAR)
        if (kept.labels == label).sum() < _LEAST_KEPT_SHARE * (marked.labels == label).sum()
    ]
