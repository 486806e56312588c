"""Saying how this run learns, and what its tuning chose."""

import json
from collections.abc import Mapping
from typing import Any

from rhythmlab.experiment.report.outcome import Outcome
from rhythmlab.reports.blocks import Block, Table

_WEIGHTS = {"balanced": "balanced class costs", "none": "no class weights"}


def estimator_phrase(spec: Mapping[str, Any]) -> str:
    params = f" with {json.dumps(spec['params'], ensure_ascii=False)}" if spec["params"] else ""
    return f"{spec['estimator']}{params}"


def classifier_phrase(config: Mapping[str, Any]) -> str:
    if spec := config.get("classifier"):
        return estimator_phrase(spec)
    svm = config["svm"]
    weight = (
        _WEIGHTS.get(svm["class_weight"]) or f"a weight of {svm['class_weight']:g} on positives"
    )
    phrase = f"an RBF SVM with {_values('C', svm['C'])}, {_values('γ', svm['gamma'])} and {weight}"
    if isinstance(svm["C"], list) or isinstance(svm["gamma"], list):
        phrase += f", tuned by {config['inner_folds']} folds of the training patients"
    return phrase


def splits_text(outcome: Outcome) -> str:
    config = outcome.config
    text = (
        f"Each of {config['splits']} seeded splits tests on {100 * config['test_share']:g} % of "
        f"the patients. It trains on z-scores of the rest, using {classifier_phrase(config)}. "
        "All combinations share the splits."
    )
    if undefined := config["splits"] - outcome.by_record["splits"].max():
        text += f" The AUC leaves out {undefined} of them, in which one side lacks a class."
    return text


def tuning_tables(outcome: Outcome) -> list[Block]:
    if outcome.tuning is None:
        return []
    shares = 100 * outcome.tuning.value_counts(["C", "gamma"], normalize=True, sort=False)
    grid = shares.unstack(fill_value=0.0).sort_index().sort_index(axis=1)
    shown = grid.rename(index="{:g}".format, columns=lambda gamma: f"γ = {gamma}")
    caption = "How often each C and γ was chosen, in percent of the fits on the splits by patient."
    return [
        Table("tuning", caption, shares.round(4).reset_index(), shown.reset_index(), decimals=1)
    ]


def _values(name: str, values: Any) -> str:
    listed = [
        v if isinstance(v, str) else f"{v:g}"
        for v in (values if isinstance(values, list) else [values])
    ]
    return f"{name} = {listed[0]}" if len(listed) == 1 else f"{name} from {{{', '.join(listed)}}}"
