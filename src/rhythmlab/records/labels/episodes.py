"""A record's episodes, and the changes of rhythm that they amount to."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from rhythmlab.errors import InputError
from rhythmlab.records.rhythm_names import NOISE_RHYTHM, UNLABELLED, standard_name
from rhythmlab.records.roles import POSITIVE, Roles

# Times are often written to the nearest second.
ROUNDING_S = 1.0

Change = tuple[float, str]
"""A time, and the rhythm from then on."""


@dataclass(frozen=True)
class Episode:
    """A stretch of one rhythm.

    Attributes
    ----------
    end_s
        Infinity for the record's end. None for a bare mark, which lasts until the next episode.
    place
        Where it is written, for messages.
    is_background
        Whether it fills only the time that other episodes leave.
    """

    start_s: float
    end_s: float | None
    rhythm: str
    place: str
    is_background: bool = False

    @property
    def stop_s(self) -> float:
        return math.inf if self.end_s is None else self.end_s


def outside_warnings(record: str, episodes: Sequence[Episode], duration_s: float) -> Iterator[str]:
    """Refuse an episode that lies outside its record, and name each that partly does."""
    for each in (each for each in episodes if not each.is_background):
        what = f"{each.place}: the {each.rhythm} of {record}"
        latest_s = duration_s + (ROUNDING_S if each.end_s is None else 0)
        if each.start_s < 0 or each.start_s >= latest_s:
            raise InputError(
                f"{what} starts at {each.start_s:,.10g} s, outside the record, which lasts "
                f"{duration_s:,.10g} s. Count times from the record's start, not by the clock."
            )
        if duration_s + ROUNDING_S < each.stop_s < math.inf:
            yield (
                f"{what} ends at {each.stop_s:,.10g} s, after the record, which lasts "
                f"{duration_s:,.10g} s. It is cut there."
            )


def open_end_warnings(record: str, episodes: Sequence[Episode]) -> Iterator[str]:
    """A bare mark of VA may be meant as a moment's event, and not as all the rest of a record."""
    marks = [each for each in episodes if not each.is_background]
    last = max(marks, key=lambda each: each.start_s, default=None)
    if last and last.end_s is None and Roles().of(last.rhythm) == POSITIVE:
        yield (
            f"{last.place}: the {last.rhythm} of {record} at {last.start_s:,.10g} s has no end and "
            "no rhythm follows, so it lasts for the rest of the record."
        )


def overlap_warnings(record: str, episodes: Sequence[Episode]) -> Iterator[str]:
    """Name each episode that lies within another rhythm's, and refuse two that contradict."""
    spans = [each for each in episodes if each.end_s is not None and not each.is_background]
    running: dict[str, Episode] = {}
    for later in sorted(spans, key=lambda each: (each.start_s, -each.stop_s)):
        name = standard_name(later.rhythm)
        running = {key: each for key, each in running.items() if each.stop_s > later.start_s}
        for other, earlier in running.items():
            is_same_span = (earlier.start_s, earlier.stop_s) == (later.start_s, later.stop_s)
            is_within = later.stop_s <= earlier.stop_s and not is_same_span
            is_rounding = earlier.stop_s - later.start_s <= ROUNDING_S and not is_same_span
            if other == name or (is_rounding and not is_within):
                continue
            what = (
                f"{later.place}: the {later.rhythm} of {record} at {later.start_s:,.10g} s "
                f"overlaps its {earlier.rhythm} from {earlier.start_s:,.10g} s"
            )
            if is_same_span or not (is_within or NOISE_RHYTHM in (name, other)):
                raise InputError(f"{what}. Give each moment one rhythm.")
            yield f"{what}. The shorter one counts there."
        if name not in running or later.stop_s > running[name].stop_s:
            running[name] = later


def changes_of(episodes: Sequence[Episode]) -> list[Change]:
    """Lay shorter episodes over longer ones. Time that none covers is unlabelled."""
    ordered = sorted(episodes, key=lambda each: each.start_s)
    starts = [each.start_s for each in ordered if not each.is_background]
    following = dict(pairwise([*dict.fromkeys(starts), math.inf]))
    closed = [
        replace(each, end_s=following[each.start_s]) if each.end_s is None else each
        for each in ordered
    ]
    closed.sort(key=lambda each: (not each.is_background, each.start_s - each.stop_s))
    edges = np.unique([0.0, *(time for each in closed for time in (each.start_s, each.stop_s))])
    edges = edges[np.isfinite(edges)]
    owners = np.zeros(len(edges), dtype=int)
    for number, each in enumerate(closed, start=1):
        owners[slice(*np.searchsorted(edges, [each.start_s, each.stop_s]))] = number
    names = [UNLABELLED, *(each.rhythm for each in closed)]
    return [(edge, names[owner]) for edge, owner in zip(edges.tolist(), owners, strict=True)]
