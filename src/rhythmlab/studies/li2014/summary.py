"""Scores under the paper's names, averaged over splits."""

from collections.abc import Sequence

import pandas as pd

SCORES = ["Ac", "Se", "Sp", "AcB", "AUC"]


def summarised(scores: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Return each of `SCORES` and its ``_sd``, indexed by `keys`. Undefined scores are skipped.

    AcB is eq. 10, which with the weight of eq. 9 is the mean of Se and Sp.
    """
    named = scores.assign(Ac=scores["ACC"], Se=scores["SE"], Sp=scores["SP"])
    groups = named.assign(AcB=100 - scores["BER"]).groupby(list(keys), sort=False)[SCORES]
    return groups.mean().join(groups.std().add_suffix("_sd"))
