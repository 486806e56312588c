"""Refusing runs that do not put one question to the same patients."""

from typing import Any

import pandas as pd

from rhythmlab.errors import InputError
from rhythmlab.experiment.compare.run import Run
from rhythmlab.experiment.predictions import WINDOW
from rhythmlab.learning.split_tables import RECORD
from rhythmlab.records.roles import standard_names


def require_paired(before: Run, after: Run) -> None:
    if cause := _cause(before, after):
        raise InputError(f"{before.name} and {after.name} cannot be paired: {cause}")


def window_settings_that_differ(before: Run, after: Run) -> list[str]:
    """Name the settings by which two runs make other windows or labels from the same records."""
    first, second = _window_settings(before), _window_settings(after)
    return [name for name in first if first[name] != second[name]]


def _window_settings(run: Run) -> dict[str, Any]:
    config = run.config
    task = config["task"]
    return {
        **{name: config[name] for name in ("window_s", "hop_s", "min_va_share")},
        "task.negative": task["negative"] and standard_names(task["negative"]),
        "task.exclude": standard_names(task["exclude"]),
        "task.max_noise_share": task["max_noise_share"],
    }


def _cause(before: Run, after: Run) -> str | None:
    if cause := _of_the_question(before, after):
        return cause
    if not window_settings_that_differ(before, after):
        cause = _of_the_records(before, after) or _of_the_windows(before, after)
    elif not _read_the_same_files(before, after):
        cause = _of_the_records(before, after)
    return cause or _of_the_patients(before, after) or _of_the_splits(before, after)


def _of_the_question(before: Run, after: Run) -> str | None:
    first, second = before.config["task"], after.config["task"]
    if first["labeller"] == second["labeller"] and standard_names(
        first["positive"]
    ) == standard_names(second["positive"]):
        return None
    return (
        f"they ask different questions, of {first['name']} and of {second['name']}. Run both "
        "with the same task.positive and task.labeller."
    )


def _read_the_same_files(before: Run, after: Run) -> bool:
    """Then a record that is in only one run is one of which the other kept no window."""
    first, second = ((run.described or {}).get("data") for run in (before, after))
    return bool(first) and first == second


def _of_the_records(before: Run, after: Run) -> str | None:
    first, second = before.segments, after.segments
    if len(records := _unmatched(first, second, RECORD)):
        return (
            f"their windows differ, since {len(records)} record(s) are in only one of them, such "
            f"as {'/'.join(records.iloc[0])}. Run both on the same databases and records."
        )
    return None


def _of_the_windows(before: Run, after: Run) -> str | None:
    first, second = before.segments, after.segments
    if len(windows := _unmatched(first, second, WINDOW)):
        return (
            f"{len(windows):,} window(s) are in only one of them, the first in "
            f"{'/'.join(windows[RECORD].iloc[0])}. Run both on the same recordings."
        )
    if len(windows := _unmatched(first, second, [*WINDOW, "label"])):
        return (
            f"{len(windows) // 2:,} window(s) have different labels, the first in "
            f"{'/'.join(windows[RECORD].iloc[0])}. Use the same annotations and labeller."
        )
    return None


def _of_the_patients(before: Run, after: Run) -> str | None:
    records = _unmatched(before.segments, after.segments, [*RECORD, "patient"])
    if len(records := records[records.duplicated(RECORD)]):
        return (
            f"their splits are of different patients, since {'/'.join(records[RECORD].iloc[0])} "
            "belongs to another one in each. Run both with the same `patients` under sources."
        )
    return None


def _of_the_splits(before: Run, after: Run) -> str | None:
    counts = before.splits["split"].nunique(), after.splits["split"].nunique()
    if counts[0] != counts[1]:
        return (
            f"they have {counts[0]} and {counts[1]} splits. Run both with splits={max(counts)}; "
            "the splits that are done come from the cache."
        )
    if before.patients == after.patients:
        differ = len(_unmatched(_roles(before), _roles(after), ["split", "patient", "role"])) > 0
    else:
        differ = any(before.config[name] != after.config[name] for name in ("seed", "test_share"))
    if differ:
        return "their splits test on different patients. Run both with one seed and test_share."
    return None


def _roles(run: Run) -> pd.DataFrame:
    return run.splits.merge(run.segments[[*RECORD, "patient"]].drop_duplicates())


def _unmatched(first: pd.DataFrame, second: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Return the distinct rows that only one of the tables has."""
    both = pd.concat(table[columns].drop_duplicates() for table in (first, second))
    return both.drop_duplicates(keep=False)
