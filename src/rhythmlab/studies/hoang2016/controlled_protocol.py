"""The controlled protocol: standardised stretches, folds by person, selection inside the folds."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.features.variability.names import HRV_METRICS, MV_METRICS
from rhythmlab.learning.bootstrap import (
    RESAMPLED,
    patient_weights,
    percentile_interval,
    weighted_means,
)
from rhythmlab.learning.splits import TEST, TRAIN, Roles, fold_splits
from rhythmlab.studies.hoang2016.learner import Learner, figures
from rhythmlab.studies.hoang2016.published import CANDIDATES, RATES

RISK = "at risk or healthy"
NESTED = "selected features"
EVERY = "all features"
HRV = "HRV alone"
MV = "MV alone"
HEART_RATE = "heart rate alone"
CONFOUNDERS = "duration and rate as recorded"
MAJORITY = "majority class"
# None stands for forward selection within each training set.
MODELS: dict[str, Sequence[str] | None] = {
    NESTED: None,
    EVERY: CANDIDATES,
    HRV: [name for name in CANDIDATES if name in HRV_METRICS],
    MV: list(MV_METRICS),
    HEART_RATE: ["AVNN"],
    CONFOUNDERS: ["recorded_duration_s", "recorded_rate_hz"],
    MAJORITY: [],
}
WITH_INTERVALS = ("AUC", "ACC", "SE", "SP", "Youden")
MIN_PEOPLE = 3
_KEPT = ["database", "record", "patient", "start_s", "label"]


def person_folds(table: pd.DataFrame, folds: int, repeats: int, seed: int) -> Roles:
    """Split each class's people into folds; into fewer, if a class has too few to go round."""
    folds = min(folds, _fewest_people(table))
    roles = np.empty((repeats * folds, len(table)), dtype=np.int8)
    for rows in table.groupby("label").indices.values():
        roles[:, rows] = fold_splits(table["patient"].to_numpy()[rows], folds, repeats, seed)
    return roles


def controlled_protocol(
    table: pd.DataFrame, learner: Learner, folds: int, repeats: int
) -> pd.DataFrame:
    """Return the held-out decision on every stretch, by `question`, `model` and `repeat`.

    After the question of risk come those that should have no answer if the features saw risk
    alone: which of two databases of one class a stretch is from.
    """
    if _fewest_people(table) < MIN_PEOPLE:
        raise InputError(
            f"hoang2016.controlled: it needs {MIN_PEOPLE} healthy and {MIN_PEOPLE} at-risk people "
            "whose segments are long enough. Add records, or lower its duration_s."
        )
    asked = [(RISK, model, table) for model in MODELS]
    for _, one_class in table.groupby("label"):
        for first, second in combinations(sorted(set(one_class["database"])), 2):
            pair = one_class[one_class["database"].isin([first, second])]
            pair = pair.assign(label=(pair["database"] == first).astype(np.int64))
            if _fewest_people(pair) >= MIN_PEOPLE:
                asked.append((f"{first} or {second}", EVERY, pair))
    found = []
    for question, model, rows in asked:
        splits = person_folds(rows, folds, repeats, learner.seed)
        for split, roles in enumerate(splits):
            training, test = rows[roles == TRAIN], rows[roles == TEST]
            names = MODELS[model]
            if names is None:
                names = learner.select(training, training["patient"])
            repeat, fold = divmod(split, len(splits) // repeats)
            decided = test[_KEPT].assign(decision=learner.decide(training, test, names))
            notes = {"question": question, "model": model, "repeat": repeat, "fold": fold}
            found.append(decided.assign(**notes, features="+".join(names)))
    return pd.concat(found, ignore_index=True)


def scores_with_intervals(decisions: pd.DataFrame, draws: int, seed: int) -> pd.DataFrame:
    """Return `question, model, figure, value, low, high`: means over repeats, and 95 % intervals.

    Only the figures in `WITH_INTERVALS` have an interval.
    """
    found = []
    for (question, model), rows in decisions.groupby(["question", "model"], sort=False):
        wide = rows.pivot(index=_KEPT, columns="repeat", values="decision")
        stretches, values = wide.index.to_frame(index=False), wide.to_numpy().T
        means = pd.DataFrame(figures(stretches["label"].to_numpy(), one) for one in values).mean()
        replicates = _resampled(stretches, values, draws, seed).reindex(columns=RATES)
        ends = dict(zip(RATES, percentile_interval(replicates).T, strict=True))
        found += [(question, model, name, means[name], *ends[name]) for name in RATES]
    return pd.DataFrame(found, columns=["question", "model", "figure", "value", "low", "high"])


def _resampled(stretches: pd.DataFrame, values: FloatArray, draws: int, seed: int) -> pd.DataFrame:
    """Score draws of people, each with all their stretches. A class keeps its number of people."""
    labels = stretches["label"].to_numpy()
    people = stretches.groupby(["label", "patient"]).ngroup().to_numpy()
    sizes = stretches.groupby("label")["patient"].nunique()
    weights = np.hstack([patient_weights(n, draws, seed + label)[1:] for label, n in sizes.items()])
    drawn = pd.DataFrame(weighted_means(labels, people, values, weights), columns=RESAMPLED)
    positive_share = weights[:, people] @ labels / weights[:, people].sum(axis=1)
    return drawn.assign(
        AUC=drawn["AUC"] / 100,
        ACC=positive_share * drawn["SE"] + (1 - positive_share) * drawn["SP"],
        Youden=(drawn["SE"] + drawn["SP"]) / 100 - 1,
    )


def _fewest_people(table: pd.DataFrame) -> int:
    return min(table.loc[table["label"] == label, "patient"].nunique() for label in (0, 1))
