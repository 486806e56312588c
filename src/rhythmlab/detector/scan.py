"""Running the detector over a file."""

from dataclasses import dataclass

from tqdm import tqdm

from rhythmlab.detector.decisions import Decision, Episode, episodes
from rhythmlab.detector.model import Model
from rhythmlab.detector.scoring import UNREADABLE, VA
from rhythmlab.detector.stream import Detector
from rhythmlab.detector.strips import Strip, StripKeeper
from rhythmlab.errors import InputError
from rhythmlab.records.stream import RecordingStream

TOTALS = ("lead", "rate_hz", "duration_s", "episodes", "va_s", "unreadable_s")
_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


@dataclass(frozen=True, eq=False)
class Scan:
    """What the detector made of a recording. `samples` were read, gaps included."""

    stream: RecordingStream
    model: Model
    samples: int
    decisions: list[Decision]
    episodes: list[Episode]
    strips: list[Strip]

    @property
    def duration_s(self) -> float:
        return self.samples / self.stream.rate_hz

    def seconds(self, verdict: str) -> float:
        return float(sum(d.end_s - d.start_s for d in self.decisions if d.verdict == verdict))

    def totals(self) -> dict[str, object]:
        about = (self.stream.lead, self.stream.rate_hz, round(self.duration_s, 3))
        found = (len(self.episodes), self.seconds(VA), self.seconds(UNREADABLE))
        return dict(zip(TOTALS, about + found, strict=True))


def scan_recording(stream: RecordingStream, model: Model, progress: str | None = None) -> Scan:
    """Decide every window, in one pass. `progress` is the title of a progress bar, if any."""
    try:
        detector = Detector(stream.rate_hz, model)
    except InputError as error:
        raise InputError(f"{stream.source}: {error}") from error
    keeper = StripKeeper(stream.rate_hz)
    decisions: list[Decision] = []
    samples = 0
    with tqdm(desc=progress, total=stream.length, disable=not progress, bar_format=_BAR) as bar:
        for chunk in stream.chunks():
            decided = detector.push(chunk)
            keeper.add(chunk, decided)
            decisions += decided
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
    return Scan(stream, model, samples, decisions, episodes(decisions), keeper.strips())
