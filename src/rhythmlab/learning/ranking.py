"""Summing up a sweep: each combination's mean over its splits, and its rank."""

import pandas as pd

from rhythmlab.learning.metrics import COUNTS, METRICS

RATES = METRICS[len(COUNTS) :]


def unordered(features: str) -> str:
    """Name a combination in a way that does not depend on the order of its features."""
    return "+".join(sorted(features.split("+")))


def rank(scores: pd.DataFrame) -> pd.DataFrame:
    """Rank by mean AUC within each protocol and size.

    Each rate has its mean and sample standard deviation (``_sd``) over the splits on which it is
    defined. ``splits`` counts those for the AUC.
    """
    grouped = scores.groupby(["protocol", "features"], sort=False)[list(RATES)]
    table = grouped.mean().join(grouped.std().add_suffix("_sd"))
    table = table[[rate + suffix for rate in RATES for suffix in ("", "_sd")]]
    table.insert(0, "splits", grouped.count()["AUC"])
    table = table.reset_index()
    table.insert(2, "size", table["features"].str.count(r"\+") + 1)
    table = table.assign(order=table["protocol"].factorize()[0]).sort_values(
        ["order", "size", "AUC"], ascending=[True, True, False], kind="stable", ignore_index=True
    )
    table.insert(3, "rank", table.groupby(["protocol", "size"]).cumcount() + 1)
    return table.drop(columns="order")
