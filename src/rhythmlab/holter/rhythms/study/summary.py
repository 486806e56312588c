"""Figures over each database, with an interval by patient and the spread over seeds."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from rhythmlab.learning.bootstrap import patient_weights, percentile_interval
from rhythmlab.records.challenges import HANDHELD_AF, NOISY

KEYS = ["database", "leads", "evidence", "figure"]
_REPLICATES = 2000
_Ratios = dict[str, tuple[pd.Series, pd.Series]]
"""For each figure in percent: what each record adds to its count, and to its total."""


def summary_of(scores: pd.DataFrame) -> pd.DataFrame:
    """Give each figure, in percent, for the first seed, and its least and most over all seeds.

    ``low`` and ``high`` bound the middle 95 % of the replicates of the patients.
    """
    rows = [
        (*keys, *figure)
        for keys, records in scores.groupby(["seed", "database", "leads", "evidence"], sort=False)
        for figure in _figures(records)
    ]
    by_seed = pd.DataFrame(rows, columns=["seed", *KEYS, "value", "low", "high", "count", "of"])
    spread = by_seed.groupby(KEYS)["value"].agg(seeds_least="min", seeds_most="max")
    first = by_seed[by_seed["seed"] == scores["seed"].iloc[0]].drop(columns="seed")
    return first.join(spread, on=KEYS).reset_index(drop=True)


def _of_long_records(records: pd.DataFrame) -> _Ratios:
    true, missed, false = records["TP_s"], records["FN_s"], records["FP_s"]
    return {
        "SE": (true, true + missed),
        "PP": (true, true + false),
        "F1": (2 * true, 2 * true + missed + false),
        "PP, flutter left out": (true, true + false - records["FP_in_flutter_s"]),
        "Other time called AF": (false, records["duration_s"] - true - missed),
        "Episodes SE": (records["episodes_found"], records["episodes_annotated"]),
        "Episodes PP": (records["episodes_true"], records["episodes_reported"]),
        "Pauses SE": (records["pauses_found"], records["pauses_annotated"]),
        "Pauses PP": (records["pauses_true"], records["pauses_reported"]),
    }


def _of_strips(records: pd.DataFrame) -> _Ratios:
    called = (records["episodes_reported"] > 0).astype(int)
    af, noisy = ((records["label"] == label).astype(int) for label in (HANDHELD_AF, NOISY))
    rest = 1 - af - noisy
    return {
        "SE": (called * af, af),
        "PP": (called * af, called),
        "F1": (2 * called * af, called + af),
        "Noisy called AF": (called * noisy, noisy),
        "Others called AF": (called * rest, rest),
    }


def _figures(records: pd.DataFrame) -> Iterator[tuple[str | float, ...]]:
    ratios = _of_strips(records) if records["label"].ne("").all() else _of_long_records(records)
    weights = patient_weights(records["patient"].nunique(), _REPLICATES, seed=0)
    for name, parts in ratios.items():
        count, total = (
            weights @ part.groupby(records["patient"]).sum().to_numpy(np.float64) for part in parts
        )
        if total[0]:
            values = 100 * count[total > 0] / total[total > 0]
            yield name, values[0], *percentile_interval(values), count[0], total[0]
