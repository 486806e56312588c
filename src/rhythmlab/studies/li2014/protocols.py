"""The study's splits. Each assigns whole patients, so a record's channels stay together."""

import numpy as np
import pandas as pd

from rhythmlab.errors import InputError
from rhythmlab.learning.split_tables import RECORD, splits_frame
from rhythmlab.learning.splits import TEST, TRAIN, fold_splits

HALVES = "odd_even"
"""The first, third, … patients of each database train, and the others test."""
CHOICE = "choice"
"""Folds within the training half, on which the best combinations are chosen."""
FOLDS = "folds"
"""Folds over all patients."""

# Ranking hundreds of combinations on the same few folds needs less precision than a result does.
_MOST_CHOICE_REPEATS = 4


def study_splits(segments: pd.DataFrame, folds: int, repeats: int, seed: int) -> pd.DataFrame:
    """Tabulate the three protocols. `segments` lists records in their database's order."""
    records = segments[[*RECORD, "patient"]].drop_duplicates()
    place = records.groupby("database")["patient"].transform(
        lambda patients: patients.factorize()[0]
    )
    # A patient whose recording is in two databases goes by the first.
    is_odd = place.groupby(records["patient"].to_numpy()).transform("first").to_numpy(int) % 2 == 0
    patients = records["patient"].to_numpy(str)
    training = len(set(patients[is_odd]))
    if training < 2 or is_odd.all() or len(set(patients)) < folds:
        raise InputError(
            f"li2014.databases: {len(set(patients))} patients are too few. The study needs "
            f"{max(folds, 3)}, and two in one database. Add records, or lower li2014.folds."
        )
    inner = min(folds, training), min(repeats, _MOST_CHOICE_REPEATS)
    return pd.concat(
        [
            splits_frame(HALVES, records, np.where(is_odd, TRAIN, TEST).astype(np.int8)[None]),
            splits_frame(CHOICE, records[is_odd], fold_splits(patients[is_odd], *inner, seed)),
            splits_frame(FOLDS, records, fold_splits(patients, folds, repeats, seed)),
        ]
    )


def halves_of(splits: pd.DataFrame) -> pd.DataFrame:
    return splits[splits["protocol"] == HALVES]


def training_half(windows: pd.DataFrame, splits: pd.DataFrame) -> pd.DataFrame:
    halves = halves_of(splits)
    return windows.merge(halves.loc[halves["role"] == "train", RECORD])
