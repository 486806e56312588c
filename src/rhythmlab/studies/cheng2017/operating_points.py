"""Our specificity at the paper's sensitivity, for the combinations of its Tables 6 and 7.

The class weight moves a classifier along its ROC curve, so the two specificities can be compared
only at the same sensitivity.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.learning.sweep import Sweep
from rhythmlab.learning.validation import Learner
from rhythmlab.studies.cheng2017.published import published_among

MATCHED_SP = "SP_at_published_SE"
# The paper rounds to two decimals, so its 97.47 may be 97.465.
_ROUNDING = 0.005


def matched_specificities(
    sweep: Sweep, features: Sequence[str], size: int, learner: Learner
) -> pd.DataFrame:
    """Tabulate ``protocol``, ``features`` and `MATCHED_SP`, for the largest `size` swept."""
    rows = []
    for protocol, splits in sweep.protocols.items():
        if protocol != "records":
            for row in published_among(features, protocol, size).itertuples():
                (decisions,) = sweep.decisions(row.features.split("+"), protocol, learner)
                matched = specificity_at(splits.labels, decisions, row.SE)
                rows.append((protocol, row.features, matched))
    table = pd.DataFrame(rows, columns=["protocol", "features", MATCHED_SP])
    return table.astype({"protocol": "str", "features": "str", MATCHED_SP: float})


def specificity_at(labels: IntArray, decisions: FloatArray, sensitivity: float) -> float:
    """Return SP at the highest threshold that reaches a sensitivity. NaN decisions are left out."""
    tested = ~np.isnan(decisions)
    negatives, positives = (decisions[tested & (labels == label)] for label in (0, 1))
    if not (len(negatives) and len(positives)):
        return np.nan
    needed = int(np.ceil((sensitivity - _ROUNDING) / 100 * len(positives)))
    return float(100 * np.mean(negatives < np.sort(positives)[-needed]))
