"""Episodes from a file's own EDF+ annotations, among which are notes on anything else."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.edf import annotation_bytes
from rhythmlab.records.labels.episodes import Episode
from rhythmlab.records.rhythm_names import UNLABELLED, is_known, standard_name
from rhythmlab.records.rhythms import starts_rhythm

MAX_ANNOTATIONS = 1_000_000
_TIMES = re.compile(rb"([+-]\d{1,15}(?:\.\d*)?)(?:\x15(\d{1,15}(?:\.\d*)?)?)?")
_STARTS, _ENDS = "start|starts|onset|begin|begins", "end|ends|stop|stops|offset"
_EDGE = re.compile(
    rf"(?P<before>{_STARTS}|{_ENDS})[ _](?:of )?(?P<late>.+)|"
    rf"(?P<early>.+?)[ _](?P<after>{_STARTS}|{_ENDS})",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Note:
    """An annotation. Its time counts from the first sample, and its duration may be 0."""

    start_s: float
    duration_s: float
    text: str


def read_notes(path: Path) -> list[Note]:
    """Read the time-stamped annotation lists of section 2.2.2 of the EDF+ specification."""
    notes: list[Note] = []
    origin_s = None
    for content in annotation_bytes(path):
        for entry in filter(None, content.rstrip(b"\0").split(b"\0")):
            stamp, *texts = entry.split(b"\x14")
            if not (times := _TIMES.fullmatch(stamp)):
                raise InputError(f"{path}: one of its annotations has no time. Export it again.")
            onset_s, duration_s = float(times[1]), float(times[2] or 0)
            if origin_s is None:  # The first list gives the time of the first sample.
                origin_s = 0.0 if texts and texts[0] else onset_s
            notes += [Note(onset_s - origin_s, duration_s, _text(each)) for each in texts if each]
        if len(notes) > MAX_ANNOTATIONS:
            raise InputError(f"{path}: over the limit of {MAX_ANNOTATIONS:,} annotations.")
    return sorted((note for note in notes if note.text), key=lambda note: note.start_s)


def edf_episodes(path: Path, named: Collection[str] = ()) -> tuple[list[Episode], list[str]]:
    """Return the episodes, and the annotations that are passed over.

    A rhythm is one that is known, or among the standard names in `named`. Any other annotation
    with a duration is an episode too, but gives way to those.
    """

    def is_rhythm(text: str) -> bool:
        return is_known(text) or standard_name(text) in named or starts_rhythm("", text)

    episodes, passed = [], []
    for note in read_notes(path):
        start_s, end_s = max(note.start_s, 0.0), note.start_s + note.duration_s
        episode = Episode(start_s, end_s if note.duration_s else None, note.text, str(path))
        edge = _EDGE.fullmatch(note.text)
        if is_rhythm(note.text):
            episodes.append(episode)
        elif edge and is_rhythm(rhythm := edge["early"] or edge["late"]):
            starts = re.fullmatch(_STARTS, (edge["before"] or edge["after"]).lower())
            episodes.append(replace(episode, rhythm=rhythm if starts else UNLABELLED))
        elif note.duration_s:
            episodes.append(replace(episode, is_background=True))
        else:
            passed.append(note.text)
    return list(_without_empty_marks(episodes)), passed


def _without_empty_marks(episodes: list[Episode]) -> Iterator[Episode]:
    """Where one rhythm ends just as the next starts, the end says nothing."""
    starts = {each.start_s for each in episodes if each.rhythm != UNLABELLED}
    return (each for each in episodes if each.rhythm != UNLABELLED or each.start_s not in starts)


def _text(content: bytes) -> str:
    try:
        return content.decode().strip()
    except UnicodeDecodeError:
        return content.decode("latin-1").strip()
