"""Episodes from a sheet: one for a whole cohort, or one beside each recording."""

import math
import re
import warnings
from collections.abc import Callable
from pathlib import Path

from rhythmlab.errors import InputError, InputWarning, in_record
from rhythmlab.records.labels.episodes import Episode
from rhythmlab.records.labels.matching import RecordNames
from rhythmlab.records.labels.patient_sheets import PATIENT_HEADINGS
from rhythmlab.records.labels.sheet import Row, Sheet, read_sheet
from rhythmlab.records.labels.times import TimeReader, time_reader
from rhythmlab.records.rhythm_names import as_written
from rhythmlab.records.text.cells import is_value

_TIMES = {
    "start": ("start", "onset", "begin", "starttime", "onsettime", "episodestart", "from", "time"),
    "end": ("end", "stop", "finish", "endtime", "stoptime", "episodeend", "offset", "to", "until"),
    "duration": ("duration", "length"),
}
_RHYTHM = (
    "rhythm", "arrhythmia", "label", "annotation", "diagnosis", "event", "trialtype", "class",
    "type", "description", "text",
)  # fmt: skip
_HEADINGS = {**_TIMES, "rhythm": _RHYTHM}
_ABOUT_TIME = re.compile(r"start|onset|begin", re.IGNORECASE)
# No episode is as brief, but a spreadsheet's fraction of a day is, when it is taken for seconds.
_BRIEFEST_S = 0.05


def read_cohort_sheet(path: Path) -> Sheet:
    return read_sheet(path, {**PATIENT_HEADINGS, **_HEADINGS}, ["record", "rhythm"])


def has_times(sheet: Sheet) -> bool:
    return "start" in sheet.units


def cohort_episodes(
    sheet: Sheet, names: RecordNames, longest_s: Callable[[], float]
) -> dict[str, list[Episode]]:
    """Return the episodes of each record that the sheet names."""
    if not sheet.rows:
        raise InputError(f"{sheet.path}: it has no row under its headings.")
    by_record: dict[str, list[Episode]] = {}
    for row, episode in zip(sheet.rows, _episodes(sheet, longest_s), strict=True):
        with in_record(sheet.place(row)):
            record = names.find(row.cells["record"])
        if record is not None and (episode or has_times(sheet)):
            by_record.setdefault(record, []).extend([episode] if episode else [])
    return by_record


def record_episodes(path: Path, duration_s: Callable[[], float]) -> list[Episode]:
    """Read the sheet that lies beside one recording."""
    sheet = read_sheet(path, _HEADINGS, ["start", "rhythm"])
    return [episode for episode in _episodes(sheet, duration_s) if episode]


def _episodes(sheet: Sheet, longest_s: Callable[[], float]) -> list[Episode | None]:
    """Return an episode for each row, or None where a row only names a record."""
    if not has_times(sheet):
        _check_whole_files(sheet)
    elif not _has_ends(sheet) and (numbers := _number_columns(sheet)):
        _warn(
            f"{sheet.path}: it has no column end_s, so each rhythm lasts until the next. If "
            f"{numbers[0]} holds the ends, name it end_s."
        )
    times = time_reader(sheet, [column for column in _TIMES if column in sheet.units], longest_s)
    episodes = []
    for row in sheet.rows:
        with in_record(sheet.place(row)):
            episodes.append(_episode(sheet, row, times))
    lengths_s = [each.stop_s - each.start_s for each in episodes if each and not each.is_background]
    if max(filter(math.isfinite, lengths_s), default=math.inf) < _BRIEFEST_S:
        raise InputError(
            f"{sheet.path}: no episode lasts {_BRIEFEST_S} s, so its times look like fractions of "
            "a day. Format their cells as h:mm:ss, and save it again."
        )
    return episodes


def _episode(sheet: Sheet, row: Row, times: TimeReader) -> Episode | None:
    rhythm, place = row.cells["rhythm"], sheet.place(row)
    given = {key: row.cells[key] for key in _TIMES if has_times(sheet) and row.cells.get(key)}
    if not as_written(rhythm) or rhythm.startswith("#"):
        if given or rhythm:
            raise InputError(f"its rhythm is {rhythm or 'empty'}. Name one, or remove the row.")
        return None
    if not given:
        return Episode(0.0, math.inf, rhythm, place, is_background=True)
    if "start" not in given:
        raise InputError("it has no start.")
    start_s = times.seconds(given["start"], sheet.units["start"])
    ends_s = []
    if given.get("end", "").casefold() == "end":
        ends_s.append(math.inf)
    elif "end" in given:
        ends_s.append(times.seconds(given["end"], sheet.units["end"]))
    elif "duration" in given:
        ends_s.append(start_s + times.seconds(given["duration"], sheet.units["duration"]))
    elif _has_ends(sheet):
        raise InputError("it has no end. Give one, or write 'end' there for the record's end.")
    end_s = ends_s[0] if ends_s else None
    if end_s is not None and end_s <= start_s:
        raise InputError(
            f"the {rhythm} of {row.cells.get('record', sheet.path.stem)} ends at {end_s:,.10g} s, "
            f"which is not after its start at {start_s:,.10g} s."
        )
    return Episode(start_s, end_s, rhythm, place)


def _check_whole_files(sheet: Sheet) -> None:
    """Times under a heading that is not known must not turn an episode into a whole file."""
    about_time = [name for name in sheet.rows[0].others if _ABOUT_TIME.search(name)]
    if about_time or "end" in sheet.units:
        raise InputError(
            f"{sheet.path}: it has {f'the column {about_time[0]!r}' if about_time else 'ends'}, "
            "but no column start_s. Name the times start_s and end_s, or remove them to give each "
            "file one label."
        )
    if len(numbers := _number_columns(sheet)) > 1:
        _warn(
            f"{sheet.path}: each row labels a whole file. If {' and '.join(numbers[:2])} are "
            "times, name them start_s and end_s."
        )


def _has_ends(sheet: Sheet) -> bool:
    return "end" in sheet.units or "duration" in sheet.units


def _number_columns(sheet: Sheet) -> list[str]:
    """Name the columns that are not read, and hold only numbers or times."""
    others = sheet.rows[0].others if sheet.rows else ()
    return [name for name in others if all(is_value(row.others[name]) for row in sheet.rows)]


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=1)
