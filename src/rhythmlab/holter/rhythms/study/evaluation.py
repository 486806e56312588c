"""Fitting the weights of the waves, and testing each record with a model that has not seen it."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.holter.rhythms.episodes import SHORTEST_EPISODE_S, episodes_from
from rhythmlab.holter.rhythms.model import AfModel, interval_odds_of, weighed_rows
from rhythmlab.holter.rhythms.study.cases import Case
from rhythmlab.holter.rhythms.training import WaveExamples, train_weights
from rhythmlab.holter.spans import Spans, edges_of, overlap, shared_s, total_s
from rhythmlab.holter.trees import Trees

WITH_WAVES, INTERVALS_ALONE = "intervals and waves", "intervals alone"


def train_and_test(
    trees: Trees,
    trained_on: Sequence[str],
    cases: Sequence[Case],
    folded: Collection[str],
    folds: int,
    seed: int,
) -> tuple[AfModel, pd.DataFrame]:
    """Return the model from all patients of the `folded` databases, and the scores of all cases.

    A patient of those is scored with weights from the other folds, and any other with the model.
    """
    odds = {case: interval_odds_of(trees, case.intervals) for case in cases}
    # The last case of a record is the one with all its leads.
    training = {(c.database, c.record): c for c in cases if c.database in folded}.values()
    examples = {
        case: WaveExamples(weighed_rows(odds[case], time_s, case.waves), time_s, case.reference)
        for case in training
        if case.waves and len(time_s := case.intervals.step_time_s)
    }
    fold_of = patient_folds(list(training), folds, seed)

    def model_without(fold: int | None) -> AfModel:
        kept = [rows for case, rows in examples.items() if fold_of[case.patient] != fold]
        return AfModel(trees, *train_weights(kept), (*trained_on, *folded))

    models = {fold: model_without(fold) for fold in (None, *sorted(set(fold_of.values())))}
    rows = []
    for case in cases:
        fold = fold_of.get(case.patient)
        with_waves = {WITH_WAVES: case.waves} if case.waves else {}
        for evidence, waves in (*with_waves.items(), (INTERVALS_ALONE, None)):
            found = episodes_from(models[fold], case.intervals, odds[case], waves, case.duration_s)
            rows.append({"seed": seed, "fold": fold, "evidence": evidence, **_counts(case, found)})
    return models[None], pd.DataFrame(rows).astype({"fold": "Int64"})


def patient_folds(cases: Sequence[Case], folds: int, seed: int) -> dict[str, int]:
    """Deal the patients out, so that each fold gets its share of each database's AF and noise."""
    kinds = {case.patient: (case.database, case.label, False) for case in cases}
    kinds |= {c.patient: (c.database, c.label, True) for c in cases if c.reference.af}
    shuffled = np.random.default_rng(seed).permutation(sorted(kinds)).tolist()
    return {patient: i % folds for i, patient in enumerate(sorted(shuffled, key=kinds.__getitem__))}


def _counts(case: Case, found: Spans) -> dict[str, Any]:
    af, true_s = case.reference.af, shared_s(found, case.reference.af)
    long_enough = [(start, end) for start, end in af if end - start >= SHORTEST_EPISODE_S]
    pauses = case.pauses if case.annotated_pauses is not None else []
    annotated_pauses = case.annotated_pauses or []
    return {
        "database": case.database,
        "record": case.record,
        "patient": case.patient,
        "leads": case.leads,
        "label": case.label,
        "duration_s": case.duration_s,
        "TP_s": true_s,
        "FN_s": total_s(af) - true_s,
        "FP_s": total_s(found) - true_s,
        "FP_in_flutter_s": shared_s(found, case.reference.flutter),
        "episodes_annotated": len(long_enough),
        "episodes_found": _touched(long_enough, found),
        "episodes_reported": len(found),
        "episodes_true": _touched(found, af),
        "pauses_annotated": len(annotated_pauses),
        "pauses_found": _touched(annotated_pauses, pauses),
        "pauses_reported": len(pauses),
        "pauses_true": _touched(pauses, annotated_pauses),
    }


def _touched(spans: Spans, others: Spans) -> int:
    return int(overlap(others, *edges_of(spans)).sum())
