"""Each model's scores and each question's answer, with 95 % intervals from resampling people."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.bootstrap import (
    RESAMPLED,
    patient_weights,
    percentile_interval,
    weighted_means,
)
from rhythmlab.learning.patient_errors import REPLICATES
from rhythmlab.studies.prediction.candidates import QUESTIONS

METRICS = (*RESAMPLED, "ACC")
EVERY_LEAD = "mean"


def estimates_of(
    predictions: pd.DataFrame, folds: int, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the scores by lead time, model and metric, and the differences that `QUESTIONS` ask.

    Models of the same people share their resamplings, so differences and means over the lead times
    are paired. ``least`` and ``most`` are the range over the repeats of the folds.
    """
    replicates, repeats, scores = {}, {}, []
    for (ahead_s, model), tested in predictions.groupby(["ahead_s", "model"], sort=False):
        replicates[model, ahead_s], repeats[model, ahead_s] = _resampled(tested, folds, seed)
        for column, metric in enumerate(METRICS):
            figures = _figures(
                replicates[model, ahead_s][:, column], repeats[model, ahead_s][:, column]
            )
            scores.append({"ahead_s": ahead_s, "model": model, "metric": metric, **figures})
    leads = predictions["ahead_s"].unique().tolist()
    return pd.DataFrame(scores), pd.DataFrame(_answers(replicates, repeats, leads))


def _resampled(tested: pd.DataFrame, folds: int, seed: int) -> tuple[FloatArray, FloatArray]:
    """Return the `METRICS` of the sample and then of each resampling, and those of each repeat."""
    table = tested.pivot(index="split", columns="record", values="score")
    series = tested.drop_duplicates("record").set_index("record").loc[table.columns]
    labels = series["label"].to_numpy()
    patients, names = pd.factorize(series["patient"], sort=True)
    weights = patient_weights(len(names), REPLICATES, seed)

    def means(decisions: pd.DataFrame, weights: FloatArray) -> FloatArray:
        rates = weighted_means(labels, patients, decisions.to_numpy(), weights)
        share = np.average(
            np.broadcast_to(labels, (len(weights), len(labels))), 1, weights[:, patients]
        )
        se, sp = (rates[:, RESAMPLED.index(name)] for name in ("SE", "SP"))
        return np.column_stack([rates, share * se + (1 - share) * sp])

    by_repeat = [means(part, weights[:1]) for _, part in table.groupby(table.index // folds)]
    return means(table, weights), np.vstack(by_repeat)


def _figures(replicates: FloatArray, repeats: FloatArray) -> dict[str, float]:
    low, high = percentile_interval(replicates[1:])
    return {
        "value": replicates[0], "low": low, "high": high,
        "least": repeats.min(), "most": repeats.max(),
    }  # fmt: skip


def _answers(
    replicates: dict[Any, FloatArray], repeats: dict[Any, FloatArray], leads: list[int]
) -> Iterator[dict[str, Any]]:
    auc = METRICS.index("AUC")
    for question, (model, baseline) in QUESTIONS.items():
        if (model, leads[0]) not in replicates:
            continue
        for name, averaged in {EVERY_LEAD: leads, **{str(lead): [lead] for lead in leads}}.items():
            gains = (
                np.mean([of[model, s][:, auc] - of[baseline, s][:, auc] for s in averaged], axis=0)
                for of in (replicates, repeats)
            )
            about = {"question": question, "model": model, "baseline": baseline, "ahead_s": name}
            yield about | _figures(*gains)


def summary_of(scores: pd.DataFrame) -> pd.DataFrame:
    """Tabulate ``ahead_s, features, AUC, low, high``."""
    auc = scores[scores["metric"] == "AUC"].rename(columns={"model": "features", "value": "AUC"})
    return auc[["ahead_s", "features", "AUC", "low", "high"]].round(2)
