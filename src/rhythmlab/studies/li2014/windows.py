"""Which windows the study keeps, and its table of features."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhythmlab.errors import InputError
from rhythmlab.studies.li2014.names import AMPLITUDE, PAIR, in_catalogue

KEYS = ["database", "record", "channel", "window_s", "start_s", "label"]
KEPT = "kept"
REASONS = ("noise", "asystole", "transition")


@dataclass(frozen=True)
class Exclusions:
    """What is left out. A window counts as noise or asystole if at least half is annotated so.

    Attributes
    ----------
    asystole_mv
        Asystole is left out if it spans no more than this, peak to peak after filtering.
    transitions
        Whether windows that are 20 to 80 % VF are left out.
    """

    noise: bool = True
    asystole_mv: float = 0.15
    transitions: bool = False


def is_transition(windows: pd.DataFrame) -> pd.Series:
    return windows["va_share"].between(0.2, 0.8)


def fates(windows: pd.DataFrame, exclusions: Exclusions) -> pd.Series:
    """Say of each window that it is `KEPT`, or give the first of `REASONS` that applies."""
    applies = [
        (windows["noise_share"] >= 0.5) & exclusions.noise,
        (windows["asystole_share"] >= 0.5) & (windows[AMPLITUDE] <= exclusions.asystole_mv),
        is_transition(windows) & exclusions.transitions,
    ]
    return pd.Series(np.select(applies, REASONS, KEPT), windows.index)


def kept(windows: pd.DataFrame, exclusions: Exclusions) -> pd.DataFrame:
    return windows[fates(windows, exclusions) == KEPT]


def with_papers_names(windows: pd.DataFrame, features: Sequence[str]) -> pd.DataFrame:
    return windows.assign(**{name: windows[in_catalogue(name)] for name in features})


def features_table(
    windows: pd.DataFrame, features: Sequence[str], exclusions: Exclusions
) -> pd.DataFrame:
    """Return the kept windows, with Leakage, Count2 and the other `features`."""
    names = list(dict.fromkeys([*reversed(PAIR), *features]))
    table = with_papers_names(kept(windows, exclusions), names)[[*KEYS, *names]]
    for window_s in windows["window_s"].unique():
        if table.loc[table["window_s"] == window_s, "label"].nunique() < 2:
            raise InputError(
                f"li2014.databases: the {window_s:g} s windows of "
                f"{', '.join(windows['database'].unique())} that are kept lack VF or lack other "
                "rhythms. Add a database, or check its `rhythms` and `annotator`."
            )
    return table


def window_counts(
    windows: pd.DataFrame, halves: pd.DataFrame, exclusions: Exclusions
) -> pd.DataFrame:
    """Count windows by length and by half: those kept in each class, and those left out."""
    fate = fates(windows, exclusions)
    kind = fate.mask(fate == KEPT, np.where(windows["label"] == 1, "VF", "Other"))
    placed = windows.assign(kind=kind).merge(halves[["database", "record", "role"]])
    counts = placed.groupby(["window_s", "role", "kind"]).size().unstack(fill_value=0)
    counts = counts.reindex(columns=["VF", "Other", *REASONS], fill_value=0).reset_index()
    return counts.sort_values(["window_s", "role"], ascending=[True, False])
