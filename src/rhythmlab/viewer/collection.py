"""The one form in which a study, a scan and a bare recording reach the page."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from rhythmlab.reports.clock import clock
from rhythmlab.viewer.signals import Signals
from rhythmlab.viewer.tracks import Track

FINDING_COLUMNS = ["record", "start_s", "end_s", "kind", "tone", "text", "weight"]
"""A finding is a row of the page's list. The higher its `weight`, the worse it is."""


def name_of(path: Path) -> str:
    """Return a file's or folder's name as text that a page can send back, whatever its bytes."""
    name = path.resolve().name if path.name in ("", "..") else path.name
    return name.encode(errors="replace").decode()


@dataclass(frozen=True, eq=False)
class Record:
    """An opened record.

    Attributes
    ----------
    annotations
        What came with the record, as against what a model made of it.
    files
        Those that it is read from.
    scored_lead
        The place among the leads of the one whose windows were scored, if that is known.
    expected_s
        The least and the most that it may last, if it is the recording that was scanned.
    """

    signals: Signals
    annotations: Sequence[Track]
    files: Sequence[Path]
    doubts: Sequence[str] = ()
    scored_lead: int | None = None
    expected_s: tuple[float, float] | None = None

    @property
    def duration_s(self) -> float:
        """A record with no signal lasts as long as its annotations."""
        annotated_s = (track.items["end_s"].max() for track in self.annotations)
        return self.signals.duration_s or float(max(annotated_s, default=0))

    @property
    def warnings(self) -> list[str]:
        warnings = [*self.doubts, *self.signals.warnings]
        if self.expected_s and self.signals.is_read:
            least_s, most_s = self.expected_s
            if not least_s <= self.duration_s <= most_s:
                warnings.append(
                    f"The scan's windows end at {clock(least_s)}, but this recording lasts "
                    f"{clock(self.duration_s)}. It is another recording, or is read at another "
                    "rate, so the findings do not belong to this ECG."
                )
        return warnings


@dataclass(frozen=True, eq=False)
class ModelOutput:
    """What one model made of the records: its errors or findings, and the tracks of each record."""

    title: str
    findings: pd.DataFrame
    tracks: Callable[[str], list[Track]]
    worst_first: bool = False


@dataclass(frozen=True, eq=False)
class Collection:
    """Records, and the models that have judged them. Each is read when it is first asked for.

    `files` are those that the models' outputs are read from.
    """

    name: str
    records: Sequence[str]
    open_record: Callable[[str], Record]
    models: Mapping[str, Callable[[], ModelOutput]] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    files: Sequence[Path] = ()
