"""Reading scores that were made elsewhere, and checking that they cover the tested windows."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.errors import InputError, suggestion
from rhythmlab.experiment.compare.run import Run
from rhythmlab.learning.record_errors import most_errors
from rhythmlab.learning.shards import BY_PATIENT
from rhythmlab.learning.split_tables import RECORD, splits_of
from rhythmlab.learning.splits import TEST
from rhythmlab.records.text.cells import tidy
from rhythmlab.records.user_tables import open_table

_NUMBERS = ("split", "start_s", "score")
_COLUMNS = (*RECORD, *_NUMBERS)
# With these, a part of ``predictions.parquet`` is a table of scores too.
_OPTIONAL_TEXTS, _OPTIONAL_NUMBERS = ("model", "protocol"), ("label",)
# Lets a start be rounded to two decimals, or stored in 32 bits. No two windows are so close.
_ROUNDING_S = 0.01
_MOST_NAMES_OFFERED = 20


@dataclass(frozen=True, eq=False)
class OutsideScores:
    """`decisions` has a row per split, with NaN off its test windows. `notes` are for the user."""

    decisions: FloatArray
    notes: list[str]


def read_outside_scores(path: Path, run: Run, splits: int | None = None) -> OutsideScores:
    """Require one finite score for each tested window of each split, or of the first `splits`."""
    by_patient = splits_of(run.segments, run.splits, BY_PATIENT)
    total = len(by_patient)
    if splits is not None and splits > total:
        raise InputError(f"--splits is {splits}, but {run.name} has only {total}.")
    count = splits or total
    rows, notes = _read_rows(path)
    _refuse(
        path,
        rows[~rows["split"].isin(range(total))],
        f"are of a split that the run lacks. Its splits are numbered from 0 to {total - 1}",
    )
    if later := (rows["split"] >= count).sum():
        notes.append(f"{later:,} row(s) of later splits than the first {count} are left out.")
    rows = _with_the_runs_names(path, rows[rows["split"] < count], run.segments)
    split, window = rows["split"].to_numpy(np.int64), _window_numbers(path, rows, run.segments)

    is_tested = by_patient.roles[:count, by_patient.units] == TEST
    _refuse(
        path,
        rows[~is_tested[split, window]],
        "are of windows that their split trains on. Score only the records whose role is test in "
        "this run's splits.parquet",
    )
    _refuse(
        path,
        rows[pd.Index(split * len(run.segments) + window).duplicated()],
        "repeat a window of their split. Give each one score",
    )
    if "label" in rows:
        _refuse(
            path,
            rows[rows["label"] != by_patient.labels[window]],
            "have another label than the run gives the window. Score this run's own windows",
        )
    decisions = np.full(is_tested.shape, np.nan)
    decisions[split, window] = rows["score"]
    # Where the training windows lack a class, no model can be had, and no combination has scores.
    is_untrainable = np.isnan(most_errors(by_patient)[:count]).any(axis=(1, 2))
    missing = is_tested & np.isnan(decisions)
    missing[is_untrainable] = False
    if missing.any():
        raise _uncovered(path, missing, set(split), run.segments)
    return OutsideScores(decisions, notes)


def _read_rows(path: Path) -> tuple[pd.DataFrame, list[str]]:
    table = open_table(path, _COLUMNS)
    present = {tidy(name).casefold() for name in table.names}
    texts = [*RECORD, *(name for name in _OPTIONAL_TEXTS if name in present)]
    numbers = [*_NUMBERS, *(name for name in _OPTIONAL_NUMBERS if name in present)]
    spelled = {name: table.column(name) for name in (*texts, *numbers)}
    rows = table.read([spelled[name] for name in texts], [spelled[name] for name in numbers])
    rows = rows.rename(columns={theirs: ours for ours, theirs in spelled.items()})
    for name in texts:
        rows[name] = rows[name].map({text: tidy(text) for text in rows[name].unique()})
    notes = []
    if unread := [name for name in table.names if name and name not in spelled.values()]:
        notes.append(f"These columns are not read: {', '.join(unread)}.")
    if "model" in rows and (models := rows["model"].nunique()) > 1:
        raise InputError(f"{path}: its column model names {models} models. Give one in each file.")
    if "protocol" in rows and (others := (rows["protocol"] != BY_PATIENT).sum()):
        notes.append(f"{others:,} row(s) of other protocols than {BY_PATIENT} are left out.")
        rows = rows[rows["protocol"] == BY_PATIENT]
    if rows.empty:
        raise InputError(f"{path}: it has no scores of the splits by patient.")
    for name in _NUMBERS:
        cause = f"have a {name} that is missing or infinite. Give a finite number"
        _refuse(path, rows[~np.isfinite(rows[name])], cause)
    return rows, notes


def _with_the_runs_names(path: Path, rows: pd.DataFrame, segments: pd.DataFrame) -> pd.DataFrame:
    known = segments.groupby("database")["record"].unique()
    names = rows[RECORD].drop_duplicates()
    found = {}
    for place, database_as_given, record_as_given in names.itertuples():
        where = f"{path}, {rows.index.name} {place}"
        database = _known_name(database_as_given, known.index, f"{where}: the run has no database")
        refusal = f"{where}: the run has no window of {database}'s record"
        record = _known_name(record_as_given, known[database], refusal)
        found[database_as_given, record_as_given] = database, record
    renamed = rows.copy()
    renamed[RECORD] = pd.DataFrame(
        [found[key] for key in zip(rows["database"], rows["record"], strict=True)],
        index=rows.index,
        columns=RECORD,
        dtype="str",
    )
    return renamed


def _known_name(given: str, known: Collection[str], refusal: str) -> str:
    """A tool that takes names for numbers turns 100 into 100.0, and 00735 into 735."""
    if given in known:
        return given
    if number := re.fullmatch(r"([0-9]+)([.,]0+)?", given):
        alike = [name for name in known if name.lstrip("0") == number[1].lstrip("0")]
        if len(alike) == 1:
            return alike[0]
        if alike:
            raise InputError(f"{refusal} {given!r}, but {' and '.join(alike)}. Write it as text.")
    if len(known) > _MOST_NAMES_OFFERED:
        raise InputError(f"{refusal} {given!r}. Take the names from its segments.parquet.")
    raise InputError(f"{refusal} {given!r}. {suggestion(given, known)}")


def _window_numbers(path: Path, rows: pd.DataFrame, segments: pd.DataFrame) -> IntArray:
    """Return the place of each row's window in `segments`."""
    windows, numbers = segments.groupby(RECORD).indices, np.full(len(rows), -1)
    for record, places in rows.groupby(RECORD).indices.items():
        starts_s = pd.Index(segments["start_s"].to_numpy()[windows[record]])
        given_s = rows["start_s"].to_numpy()[places]
        nearest = starts_s.get_indexer(given_s, method="nearest", tolerance=_ROUNDING_S)
        numbers[places] = np.where(nearest >= 0, windows[record][nearest], -1)
    cause = "start where the run has no window. Take start_s, in seconds, from its segments.parquet"
    _refuse(path, rows[numbers < 0], cause)
    return numbers


def _refuse(path: Path, bad: pd.DataFrame, cause_and_remedy: str) -> None:
    if len(bad):
        first = bad.iloc[0]
        raise InputError(
            f"{path}: {len(bad):,} row(s) {cause_and_remedy}. The first is {bad.index.name} "
            f"{bad.index[0]}: {_named(first['split'], first)}."
        )


def _uncovered(
    path: Path, missing: np.ndarray, given_splits: Collection[int], segments: pd.DataFrame
) -> InputError:
    splits, windows = np.nonzero(missing)
    remedy = "Score every one, since leaving out hard windows would flatter the model."
    if given_splits and splits[0] > max(given_splits):
        remedy = f"To compare on the first {splits[0]} split(s) alone, give --splits {splits[0]}."
    return InputError(
        f"{path}: {len(splits):,} tested window(s) have no score. The first is "
        f"{_named(splits[0], segments.iloc[windows[0]])}. {remedy}"
    )


def _named(split: float, window: pd.Series) -> str:
    return f"split {split:g}, {window['database']}/{window['record']} at {window['start_s']:.10g} s"
