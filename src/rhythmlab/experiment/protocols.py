"""The study's ways of splitting records into training and test sets."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rhythmlab.errors import InputError
from rhythmlab.learning.nested import inner_splits
from rhythmlab.learning.split_tables import RECORD, splits_frame, splits_of
from rhythmlab.learning.splits import TEST, TRAIN, random_splits


def records_of(segments: pd.DataFrame) -> pd.DataFrame:
    return segments[[*RECORD, "patient"]].drop_duplicates()


def study_splits(
    segments: pd.DataFrame, count: int, test_share: float, seed: int, held_out: Sequence[str]
) -> pd.DataFrame:
    """Draw the protocol ``records``, and add ``test_<database>`` for each held-out database."""
    if segments["label"].nunique() < 2:
        kind = "every" if segments["label"].any() else "no"
        raise InputError(
            f"databases: {kind} window of {', '.join(segments['database'].unique())} is VA, and "
            "the study needs both classes. Add a database, or check its `rhythms` and `annotator`."
        )
    records = records_of(segments)
    roles = {"records": random_splits(records["patient"].to_numpy(str), count, test_share, seed)}
    for database in held_out:
        tested = (records["database"] == database).to_numpy()
        _refuse_shared_patients(records, database)
        roles[f"test_{database}"] = np.where(tested, TEST, TRAIN).astype(np.int8)[None]
    return pd.concat(splits_frame(name, records, roles[name]) for name in roles)


def _refuse_shared_patients(records: pd.DataFrame, database: str) -> None:
    """A patient is in two databases only if they hold the same recording."""
    inside = records["database"] == database
    shared = records[inside].merge(records[~inside], on="patient", suffixes=("", "_other"))
    if len(shared):
        first = shared.iloc[0]
        raise InputError(
            f"held_out: {database}/{first['record']} and {first['database_other']}/"
            f"{first['record_other']} are the same recording, or of one patient through a copy, so "
            f"a test on {database} would include training data. Leave the copy out with the "
            f"source's `records`, or take {database} off held_out."
        )


def nested_splits(
    segments: pd.DataFrame, splits: pd.DataFrame, folds: int, seed: int
) -> pd.DataFrame:
    """Draw the protocol ``inner`` inside the training sets of the protocol ``records``."""
    records, outer = records_of(segments), splits_of(segments, splits, "records").roles
    inner = inner_splits(records["patient"].to_numpy(str), outer, folds, seed)
    return splits_frame("inner", records, inner)
