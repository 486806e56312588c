"""Scoring combinations under the study's protocols, on held-out or on training windows."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rhythmlab.learning.cached_sweep import Cache, CachedSweep
from rhythmlab.learning.split_tables import splits_of
from rhythmlab.learning.splits import TEST, TRAIN, UNUSED
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.learning.sweep import Combination, scores_frame
from rhythmlab.learning.validation import Splits

IN_SAMPLE = "_in_sample"
"""After a protocol's name: its models, scored on the windows that they were trained on."""


def sweep_of(
    table: pd.DataFrame, splits: pd.DataFrame, protocol: str, features: Sequence[str]
) -> CachedSweep:
    """Prepare windows of one length for a protocol, which may end in `IN_SAMPLE`."""
    own = splits_of(table, splits, protocol.removesuffix(IN_SAMPLE))
    columns = {name: table[name].to_numpy(float) for name in features}
    if protocol.endswith(IN_SAMPLE):
        # Only test rows are scored, so each training record is tested as a copy of itself.
        roles = np.hstack([np.where(own.roles == TRAIN, role, UNUSED) for role in (TRAIN, TEST)])
        units = np.concatenate([own.units, own.units + own.roles.shape[1]])
        own = Splits(np.tile(own.labels, 2), units, roles.astype(np.int8))
        columns = {name: np.tile(column, 2) for name, column in columns.items()}
    return CachedSweep(columns, {protocol: own})


def scores_table(
    table: pd.DataFrame,
    splits: pd.DataFrame,
    protocol: str,
    combinations: Sequence[Combination],
    settings: SvmSettings,
    cached: Cache,
) -> pd.DataFrame:
    """Return a row per combination and split."""
    sweep = sweep_of(table, splits, protocol, sorted(set().union(*combinations)))
    results = {names: sweep.scores(names, [protocol], settings, cached) for names in combinations}
    return scores_frame(results, protocol)
