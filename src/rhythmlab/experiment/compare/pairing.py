"""Refusing runs whose scores are not from the same windows and splits."""

import pandas as pd

from rhythmlab.errors import InputError
from rhythmlab.experiment.compare.run import WINDOW, Run
from rhythmlab.learning.split_tables import RECORD


def require_paired(before: Run, after: Run) -> None:
    if cause := _of_the_windows(before, after) or _of_the_splits(before, after):
        raise InputError(f"{before.name} and {after.name} cannot be paired: {cause}")


def _of_the_windows(before: Run, after: Run) -> str | None:
    first, second = before.segments, after.segments
    lengths = first["window_s"].iloc[0], second["window_s"].iloc[0]
    if lengths[0] != lengths[1]:
        return "their windows are {:g} s and {:g} s long. Run both with one window_s.".format(
            *lengths
        )
    if len(records := _unmatched(first, second, RECORD)):
        return (
            f"their windows differ, since {len(records)} record(s) are in only one of them, such "
            f"as {'/'.join(records.iloc[0])}. Run both on the same databases and records."
        )
    if len(windows := _unmatched(first, second, WINDOW)):
        return (
            f"{len(windows):,} window(s) are in only one of them, the first in "
            f"{'/'.join(windows[RECORD].iloc[0])}. Run both on the same recordings."
        )
    if len(windows := _unmatched(first, second, [*WINDOW, "label"])):
        return (
            f"{len(windows) // 2:,} window(s) have different labels, the first in "
            f"{'/'.join(windows[RECORD].iloc[0])}. Use the same annotations and min_va_share."
        )
    if len(records := _unmatched(first, second, [*RECORD, "patient"])):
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
    if len(_unmatched(before.splits, after.splits, ["split", *RECORD, "role"])):
        return "their splits test on different patients. Run both with one seed and test_share."
    return None


def _unmatched(first: pd.DataFrame, second: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """Return the distinct rows that only one of the tables has."""
    both = pd.concat(table[columns].drop_duplicates() for table in (first, second))
    return both.drop_duplicates(keep=False)
