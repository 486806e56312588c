"""Giving a database's records the labels and the patients that sheets or EDF+ files hold."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from rhythmlab.errors import InputError, InputWarning
from rhythmlab.records.database import Database
from rhythmlab.records.labels.edf_episodes import edf_episodes
from rhythmlab.records.labels.episode_sheets import (
    cohort_episodes,
    has_times,
    read_cohort_sheet,
    record_episodes,
)
from rhythmlab.records.labels.episodes import (
    Episode,
    changes_of,
    open_end_warnings,
    outside_warnings,
    overlap_warnings,
)
from rhythmlab.records.labels.matching import RecordNames
from rhythmlab.records.labels.patient_sheets import patients_of, read_patient_sheet
from rhythmlab.records.labels.stored import write_changes
from rhythmlab.records.rhythm_census import some_of
from rhythmlab.records.rhythm_names import standard_name
from rhythmlab.records.roles import standard_names
from rhythmlab.records.study_records import duration_of
from rhythmlab.store.content import file_digest

_MOST_WARNINGS = 10


def with_cohort_sheet(
    database: Database, path: Path, names: RecordNames, *, takes_patients: bool
) -> Database:
    """Label the records from one sheet, which may also say whom they are of."""
    sheet = read_cohort_sheet(path)
    longest_s = cache(lambda: max(duration_of(database.folder / each) for each in database.records))
    episodes = cohort_episodes(sheet, names, longest_s)
    if not episodes:
        raise InputError(f"{path}: it labels none of the records {some_of(database.records)}.")
    if absent := [record for record in database.records if record not in episodes]:
        if has_times(sheet):
            _warn([f"{path}: it has no row for {some_of(absent)}, where all time is unlabelled."])
        else:
            _warn([f"{path}: it has no label for {some_of(absent)}. Such a record is left out."])
            files = {record: each for record, each in database.files.items() if record in episodes}
            database = replace(database, files=files)
    if takes_patients and "patient" in sheet.units:
        database = replace(database, patients=patients_of(sheet, names, database.records))
    return _with_episodes(database, episodes)


def with_own_sheets(database: Database, sheets: Mapping[str, Path]) -> Database:
    """Label each record from the sheet that lies beside it."""
    episodes = {
        record: record_episodes(path, partial(duration_of, database.folder / record))
        for record, path in sheets.items()
    }
    return _with_episodes(database, episodes)


def with_edf_annotations(database: Database, files: Mapping[str, Path]) -> Database:
    """Label each record from the annotations within its own file."""
    episodes = {}
    passed: dict[str, list[str]] = {}
    for record, path in files.items():
        episodes[record], texts = edf_episodes(path, standard_names(database.rhythms))
        for text in texts:
            passed.setdefault(text, []).append(record)
    _warn(
        f"{database.name}: the annotation {text[:80]!r} in {some_of(records)} has no duration and "
        f"is no known rhythm, so it is passed over. If it is one, list it under "
        f"sources.{database.name}.rhythms."
        for text, records in passed.items()
    )
    if bare := [record for record in files if not episodes[record]]:
        _warn([f"{database.name}: no rhythm is annotated in {some_of(bare)}: all is unlabelled."])
    return _with_episodes(database, episodes)


def with_patient_sheet(database: Database, path: Path, names: RecordNames) -> Database:
    patients = patients_of(read_patient_sheet(path), names, database.records)
    return replace(database, patients=patients)


def _with_episodes(database: Database, episodes: Mapping[str, Sequence[Episode]]) -> Database:
    files = {}
    messages: list[str] = []
    for record, digests in database.files.items():
        own = episodes.get(record, ())
        _refuse_two_labels(record, own)
        if own:
            messages += outside_warnings(record, own, duration_of(database.folder / record))
        messages += [*overlap_warnings(record, own), *open_end_warnings(record, own)]
        path = write_changes(database.folder / record, changes_of(own))
        files[record] = digests | {path.relative_to(database.folder).as_posix(): file_digest(path)}
    _warn(messages)
    return replace(database, files=files)


def _refuse_two_labels(record: str, episodes: Sequence[Episode]) -> None:
    whole = [each for each in episodes if each.is_background and each.stop_s == float("inf")]
    for other in whole[1:]:
        if standard_name(other.rhythm) != standard_name(whole[0].rhythm):
            raise InputError(
                f"{other.place}: all of {record} is labelled both {whole[0].rhythm} and "
                f"{other.rhythm}. Keep one, or give each a start_s and an end_s."
            )


def _warn(messages: Iterable[str]) -> None:
    listed = list(messages)
    if len(listed) > _MOST_WARNINGS:
        listed[_MOST_WARNINGS - 1] += f" There are {len(listed) - _MOST_WARNINGS:,} more like it."
    for message in listed[:_MOST_WARNINGS]:
        warnings.warn(message, InputWarning, stacklevel=1)
