"""Who is trained on and who is tested, in each split of the target `detector`."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rhythmlab.experiment.protocols import records_of, study_splits
from rhythmlab.holter.windows.study.protocols import BY_PATIENT
from rhythmlab.learning.split_tables import splits_frame
from rhythmlab.learning.splits import TEST, TRAIN, fold_splits

# Five splits then test every patient once, each after training on most of the others.
FOLDS = 5


def patient_splits(
    windows: pd.DataFrame, count: int, test_share: float | None, seed: int, held_out: Sequence[str]
) -> pd.DataFrame:
    """Split as the main study does, but by repeated folds unless there is a `test_share`."""
    splits = study_splits(windows, count, test_share or 1 / FOLDS, seed, held_out)
    if test_share:
        return splits
    records = records_of(windows)
    folds = min(FOLDS, records["patient"].nunique())
    repeats = math.ceil(count / folds)
    roles = fold_splits(records["patient"].to_numpy(str), folds, repeats, seed)[:count]
    of_databases = splits[splits["protocol"] != BY_PATIENT]
    return pd.concat([splits_frame(BY_PATIENT, records, roles), of_databases])


def with_handheld(splits: pd.DataFrame, handheld: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Add the handheld recordings. However few the splits by patient are, they test each one."""
    records, tables = records_of(handheld), [splits]
    for protocol, count in (splits.groupby("protocol")["split"].max() + 1).items():
        roles = np.full((count, len(records)), TRAIN, dtype=np.int8)
        if protocol == BY_PATIENT:
            folds = min(FOLDS, count)
            fold_of_record = np.random.default_rng(seed).permutation(len(records)) % folds
            roles[np.arange(count)[:, None] % folds == fold_of_record] = TEST
        tables.append(splits_frame(str(protocol), records, roles))
    return pd.concat(tables)
