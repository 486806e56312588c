"""The cohort: each series' class, person and onset, and which series are left out."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.database import Database
from rhythmlab.studies.prediction.onset import LAST_BEATS, onset_index

COPY, NO_ONSET, TOO_SHORT = "a copy", "no onset is found", "too short"
# Two series are one recording if they share this many intervals in a row, unless those take so
# few values that a pacemaker could have made both.
_SHARED_RUN, _FEWEST_VALUES = 100, 6
# Beats are read on a clock of 10 kHz, which any usual rate's times fit to within 0.05 ms.
_CLOCK_HZ = 10_000.0


def read_series(database: Database) -> dict[str, FloatArray]:
    """Return each record's intervals in seconds. The beats' labels are not used."""
    assert database.annotator
    beats = {
        record: read_annotations(database.path(record), database.annotator, _CLOCK_HZ).beats()
        for record in database.records
    }
    return {
        record: np.diff(np.unique(each.samples).astype(float)) / _CLOCK_HZ
        for record, each in beats.items()
    }


def cohort_of(
    database: Database, series: Mapping[str, FloatArray], naming: Mapping[str, str], needed_s: float
) -> pd.DataFrame:
    """Return a row per series. ``left_out`` gives the reason, or is empty.

    ``onset_s`` counts from the first beat, and a control's is its end. A series needs `needed_s`
    before that. `naming` has the patterns ``episodes``, ``controls`` and ``person``.
    """
    labels = {record: _label(record, naming) for record in series}
    named = {record: _person(database, record, naming["person"]) for record in series}
    originals = copies_in({r: series[r] for r in sorted(series, key=lambda r: -labels[r])})
    # Whatever links two records keeps their people on one side of a split: a shared series too.
    linked = [*database.patients.values(), *([first, copy] for copy, first in originals.items())]
    people = _joined(named, linked)
    rows = []
    for record, intervals_s in series.items():
        onset: int | None = len(intervals_s)
        if labels[record] and len(intervals_s) >= LAST_BEATS:
            onset = onset_index(intervals_s)
        onset_s = np.nan if onset is None else float(intervals_s[:onset].sum())
        reasons = {
            COPY: record in originals,
            NO_ONSET: onset is None,
            TOO_SHORT: onset_s < needed_s,
        }
        rows.append(
            {
                "database": database.name,
                "record": record,
                "patient": people[record],
                "named_patient": named[record],
                "label": labels[record],
                "intervals": len(intervals_s),
                "duration_s": float(intervals_s.sum()),
                "onset_s": onset_s,
                "left_out": next((reason for reason, holds in reasons.items() if holds), ""),
                "copy_of": originals.get(record, ""),
            }
        )
    return pd.DataFrame(rows)


def copies_in(series: Mapping[str, FloatArray]) -> dict[str, str]:
    """Map each record that repeats an earlier one, whole or in part, to that one."""
    first_with: dict[int, str] = {}
    originals = {}
    for record, intervals_s in series.items():
        prints = list(_fingerprints(intervals_s))
        if original := next((first_with[each] for each in prints if each in first_with), None):
            originals[record] = original
        else:
            first_with |= dict.fromkeys(prints, record)
    return originals


def _fingerprints(intervals_s: FloatArray) -> Iterator[int]:
    """Hash the whole series, and each of its runs that varies."""
    ticks = np.rint(intervals_s * _CLOCK_HZ).astype(np.int64)
    yield hash(tuple(ticks.tolist()))
    if len(ticks) >= _SHARED_RUN:
        runs = np.lib.stride_tricks.sliding_window_view(ticks, _SHARED_RUN)
        values = 1 + np.count_nonzero(np.diff(np.sort(runs), axis=1), axis=1)
        yield from map(hash, map(tuple, runs[values >= _FEWEST_VALUES].tolist()))


def _label(record: str, naming: Mapping[str, str]) -> int:
    is_episode, is_control = (bool(re.search(naming[k], record)) for k in ("episodes", "controls"))
    if is_episode == is_control:
        raise InputError(
            f"prediction: the record {record!r} must match either `episodes` or `controls`, and "
            f"matches {'both' if is_episode else 'neither'}. Correct them, or list the database's "
            "`records`."
        )
    return int(is_episode)


def _person(database: Database, record: str, pattern: str) -> str:
    if not (found := re.search(pattern, PurePosixPath(record).name)):
        raise InputError(
            f"prediction.person: it finds no person in the record's name {record!r}. Correct it, "
            "or set it to .+ and list the database's `patients`."
        )
    return f"{database.name}/{found[0]}"


def _joined(people: dict[str, str], linked: Iterable[Sequence[str]]) -> dict[str, str]:
    """Give the people of each group of `linked` records the least of their names."""
    for records in linked:
        if len(names := {people[record] for record in records if record in people}) > 1:
            people = {r: min(names) if name in names else name for r, name in people.items()}
    return people


def intervals_table(series: Mapping[str, FloatArray]) -> pd.DataFrame:
    """Tabulate ``record, interval_s``, in time order."""
    records = np.repeat(list(series), [len(each) for each in series.values()])
    return pd.DataFrame({"record": records, "interval_s": np.concatenate(list(series.values()))})


def series_in(table: pd.DataFrame) -> dict[str, FloatArray]:
    by_record = table.groupby("record", sort=False)["interval_s"]
    return {str(record): intervals_s.to_numpy() for record, intervals_s in by_record}
