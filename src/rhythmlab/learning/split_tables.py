"""Splits as a table: ``protocol, split, database, record, role``."""

import numpy as np
import pandas as pd

from rhythmlab.learning.splits import TEST, TRAIN, UNUSED, Roles
from rhythmlab.learning.validation import Splits

RECORD = ["database", "record"]
_ROLES = {"train": TRAIN, "test": TEST}


def splits_frame(protocol: str, records: pd.DataFrame, roles: Roles) -> pd.DataFrame:
    """Tabulate roles whose columns are the rows of `records`. Unused records get no row."""
    split, unit = np.nonzero(roles != UNUSED)
    frame = records[RECORD].iloc[unit].reset_index(drop=True)
    frame.insert(0, "split", split)
    frame.insert(0, "protocol", protocol)
    return frame.assign(role=np.where(roles[split, unit] == TEST, "test", "train"))


def splits_of(windows: pd.DataFrame, splits: pd.DataFrame, protocol: str) -> Splits:
    """Apply one protocol's splits to labelled windows. Units number the records as they appear."""
    units, records = pd.MultiIndex.from_frame(windows[RECORD]).factorize()
    own = splits[splits["protocol"] == protocol]
    unit = records.get_indexer(pd.MultiIndex.from_frame(own[RECORD]))
    roles = np.full((own["split"].max() + 1, len(records)), UNUSED, dtype=np.int8)
    own = own[unit >= 0]
    roles[own["split"], unit[unit >= 0]] = own["role"].map(_ROLES)
    return Splits(windows["label"].to_numpy(np.int64), units.astype(np.int64), roles)
