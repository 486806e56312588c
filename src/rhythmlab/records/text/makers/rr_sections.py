"""Sports watches' files of RR intervals in ``[sections]``: Polar's .hrm and Suunto's .sdf."""

from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.leads import Channel
from rhythmlab.records.text.layout import layout_of
from rhythmlab.records.text.table import Column, SampleTable

# By the section that a file starts with: the one that holds its intervals, which comes last.
_INTERVALS_UNDER = {"[params]": "[hrdata]", "[header]": "[custom1]"}
# Any other value is the seconds between heart rates, or a mode that keeps only laps.
_POLAR_BEAT_TO_BEAT = "interval=238"


def table_of(path: Path, lines: list[str]) -> SampleTable | None:
    spelt = ["".join(line.casefold().split()) for line in lines]
    section = _INTERVALS_UNDER.get(next(filter(None, spelt), ""))
    if section not in spelt:
        return None
    first = spelt.index(section) + 1
    if section == "[hrdata]" and _POLAR_BEAT_TO_BEAT not in spelt[:first]:
        raise InputError(
            f"{path}: this Polar file holds heart rates, not RR intervals, as it lacks "
            "Interval=238. Record with the watch set to R-R."
        )
    layout = layout_of(path, [""] * first + lines[first:])
    return SampleTable(layout, [Column(0, Channel("RR", "ms"))], None)
