"""What adding a personalised feature gains, paired on the same splits."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.bootstrap import (
    RESAMPLED,
    patient_weights,
    percentile_interval,
    weighted_means,
)

PERSONALISED = ("aveCC", "medianCC")
TEMPLATE_FEATURES = (*PERSONALISED, "devCC", "minCC", "maxCC")
# Fixed in advance: the paper's two best single features, what its winner adds aveCC to, and the
# pairs of the two earlier papers.
BASES = (("VFleak",), ("TCSC",), ("VFleak", "MEA"), ("TCSC", "SpEn"), ("VFleak", "Count2"))
REPLICATES = 2000
_COLUMNS = ["base", "added", "metric", "without", "with", "gain", "low", "high"]


def paired_gains(
    segments: pd.DataFrame,
    features: Collection[str],
    decisions: Callable[[Sequence[str]], FloatArray],
    seed: int,
) -> pd.DataFrame:
    """Return each gain with its 95 % percentile interval, for the bases that `features` allow."""
    patients, names = pd.factorize(segments["patient"], sort=True)
    weights = patient_weights(len(names), REPLICATES, seed)
    labels = segments["label"].to_numpy()
    additions = [name for name in PERSONALISED if name in features]
    rows = []
    for base in (base for base in BASES if additions and set(base) <= set(features)):
        before = weighted_means(labels, patients, decisions(base), weights)
        for added in additions:
            after = weighted_means(labels, patients, decisions([*base, added]), weights)
            for index, metric in enumerate(RESAMPLED):
                gain = after[:, index] - before[:, index]
                measured = before[0, index], after[0, index], gain[0]
                interval = percentile_interval(gain[1:])
                rows.append(("+".join(base), added, metric, *measured, *interval))
    return pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_COLUMNS[3:], np.float64))
