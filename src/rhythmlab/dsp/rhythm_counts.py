"""The table that shows which rhythm got which role."""

from collections.abc import Sequence

import pandas as pd

from rhythmlab.records.rhythm_census import Census
from rhythmlab.records.rhythm_names import BRACKETED, standard_name
from rhythmlab.records.roles import EXCLUDED, NEGATIVE, POSITIVE


def rhythm_counts(windows: pd.DataFrame, censuses: Sequence[Census]) -> pd.DataFrame:
    """Count the rows of `task_windows` by ``database``, ``rhythm`` and ``role``.

    A rhythm too brief to decide any window has a row with 0. Windows of several lengths are
    counted apart, under a further column ``window_s``.
    """
    by_length = [
        _counts(rows, censuses).assign(window_s=window_s)
        for window_s, rows in windows.groupby("window_s")
    ]
    table = pd.concat(by_length, ignore_index=True)
    return table if len(by_length) > 1 else table.drop(columns="window_s")


def _counts(windows: pd.DataFrame, censuses: Sequence[Census]) -> pd.DataFrame:
    rows = []
    for census in censuses:
        own = windows[windows["database"] == census.database]
        counts = own.groupby([own["counted_as"].map(_shown), "role"]).size().to_dict()
        counted = {rhythm for rhythm, _ in counts}
        for rhythm in census.records:
            if _shown(rhythm) not in counted:
                counts[_shown(rhythm), census.roles.of(rhythm)] = 0
        for role in (POSITIVE, NEGATIVE, EXCLUDED):
            in_role = [(rhythm, n) for (rhythm, its), n in counts.items() if its == role]
            in_role.sort(key=lambda pair: (-pair[1], pair[0]))
            rows += [(census.database, rhythm, role, n) for rhythm, n in in_role]
    return pd.DataFrame(rows, columns=["database", "rhythm", "role", "windows"])


def _shown(rhythm: str) -> str:
    return standard_name(rhythm) if rhythm == BRACKETED else rhythm
