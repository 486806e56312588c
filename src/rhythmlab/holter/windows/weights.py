"""How much each window counts in training."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.holter.windows import view_names as view
from rhythmlab.records.challenges import NOISY

# The network judges a window against its recording's past, so it sees only views that have one.
# A copy counts for less than the record itself, and for least where copies overlap. Standstills
# are few, and nearly the only examples of asystole.
_NETWORK_VIEWS = {
    view.ORIGINAL: 1.0,
    view.OTHER_LEAD: 0.5,
    view.STRETCHED: 0.5,
    view.WITH_ARTEFACTS: 0.3,
    view.WITH_MOVEMENT: 0.3,
    view.STANDSTILL: 1.0,
    view.ONSET: 0.15,
}
# The trees alone judge a first window, so windows with little or no past count most for them.
_TREE_VIEWS = _NETWORK_VIEWS | {
    view.ALONE: 2.0,
    view.STRIPS: 1.0,
    view.HANDHELD: 3.0,
    view.OVERLOAD: 0.5,
}
# VA is a twelfth of the windows, and missing it is the worse error.
_VA_WEIGHT = 3.0
# Of non-VA windows. Plainly orderly ones teach little, and under "noise" there may well be VA.
_ORDERLY, _ORDERLY_WEIGHT = 0.3, 0.25
_NOISY_SHARE, _NOISY_WEIGHT = 0.3, 0.25
# Clipping cuts the QRS complexes off any rhythm, and few windows show what tells them apart then.
_CLIPPED_SHARE, _CLIPPED_WEIGHT = 0.1, 6.0
# Noisy handheld recordings are few, and the only real noise that is known to hide no VA.
_NOISY_HANDHELD_WEIGHT = 20.0
# Of the weight of all other windows. More, and the trees would learn the device and not the noise.
_MOST_HANDHELD_SHARE = 1 / 3


def network_weights(windows: pd.DataFrame) -> FloatArray:
    return _weights(windows, _NETWORK_VIEWS)


def tree_weights(windows: pd.DataFrame) -> FloatArray:
    weights = _weights(windows, _TREE_VIEWS)
    handheld = (windows["view"] == view.HANDHELD).to_numpy()
    noisy = handheld & (windows["rhythm"] == NOISY).to_numpy()
    return np.where(noisy, _NOISY_HANDHELD_WEIGHT * weights, weights)


def with_handheld_limited(weights: FloatArray, handheld: BoolArray) -> FloatArray:
    """Scale the handheld windows down, if there are so many that they would swamp the rest."""
    total, most = weights[handheld].sum(), _MOST_HANDHELD_SHARE * weights[~handheld].sum()
    if total <= most:
        return weights
    return np.where(handheld, weights * most / total, weights)


def _weights(windows: pd.DataFrame, of_views: Mapping[str, float]) -> FloatArray:
    orderly = np.where(windows["order"] > _ORDERLY, _ORDERLY_WEIGHT, 1)
    noisy = np.where(windows["noise_share"] > _NOISY_SHARE, _NOISY_WEIGHT, 1)
    by_class = np.where(windows["label"] == 1, _VA_WEIGHT, orderly * noisy)
    clipped = np.where(windows["clipped"] > _CLIPPED_SHARE, _CLIPPED_WEIGHT, 1)
    by_view = windows["view"].map(of_views).to_numpy(np.float64, na_value=0.0)
    return np.where(windows["fatal"], 0.0, by_view * by_class * clipped)
