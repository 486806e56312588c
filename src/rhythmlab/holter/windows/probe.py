"""Telling whether today's code still computes what a model was trained on.

A model stores one number for each of its inputs: a weighted mean of that input over the windows of
`probe_signal`. A few more stand for the steps around the classifier.
Behaviour is compared and not source code, so that a model outlives a rewrite that changes nothing.
"""

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.additive_scorer import AdditiveScorer, Memory
from rhythmlab.holter.windows.blending_scorer import ORDINARY, BlendingScorer
from rhythmlab.holter.windows.faults import REASONS, Fault
from rhythmlab.holter.windows.forest import as_trees_see
from rhythmlab.holter.windows.measuring import Measured, Measurer, WindowFeatures
from rhythmlab.holter.windows.probe_signal import PROBE_RATE_HZ, probe_signal
from rhythmlab.holter.windows.scoring import Evidence
from rhythmlab.holter.windows.stored_numbers import AXES, CLASSIFIERS

READABILITY, SCORING = "the rules on unreadable windows", "the arithmetic of a score"
BEAT_TRAIN, BLENDING = "the search for a train of beats", "the blending of trees and network"
# Far over the rounding of another CPU or of single precision, and far under any edit.
_TOLERANCE = 1e-6


def probe_inputs(
    names: Iterable[str], features: WindowFeatures | None, strict: bool
) -> dict[str, float]:
    """Summarise the named measures, or `features` in their place, and the windows' faults."""
    windows = _measured(features, strict) if features else _measured_by_the_detector(strict)
    faults = [_number_of(window.fault) for window in windows]
    inputs = {name: _summary([window.measures[name] for window in windows]) for name in names}
    inputs[BEAT_TRAIN] = _summary([window.has_beat_train() for window in windows])
    return inputs | {READABILITY: _summary(faults)}


def probe_scoring(kind: str) -> dict[str, float]:
    """Summarise the scores of a small made-up classifier. It must never change."""
    rng = np.random.RandomState(0)
    parts = {
        name: rng.uniform(0.2, 1, [3] * len(axes)) for name, axes in sorted(AXES[kind].items())
    }
    rows = rng.standard_normal((60, 3)) * np.geomspace(0.1, 10, 60)[:, None]
    numbers: dict[str, Any] = {name: part[()] for name, part in parts.items()}
    outputs = CLASSIFIERS[kind](**numbers).decision(rows) + 4 * rng.standard_normal(len(rows))
    scorer = AdditiveScorer(Memory(persistence=0.5, habituation=0.5), beat_train_cap=None)
    scores = [
        scorer.score(Evidence(output, math.nan, index % 7 == 6, lambda: False))
        for index, output in enumerate(outputs.tolist())
    ]
    return {SCORING: _summary(np.nan_to_num(scores))}


def probe_blending() -> dict[str, float]:
    """Summarise the scores of made-up outputs that rise into VA and fall out of it again."""
    rng = np.random.RandomState(0)
    course = 5 * np.sin(np.arange(200) / 6) - 1
    of_network, of_trees = as_trees_see(course + 2 * rng.standard_normal((2, len(course))))
    scorer, scores = BlendingScorer(ORDINARY), []
    for index, outputs in enumerate(zip(of_network.tolist(), of_trees.tolist(), strict=True)):
        fatal, has_beat_train = index % 7 == 6, partial(bool, index % 5 == 0)
        scores.append(scorer.score(Evidence(*outputs, fatal, has_beat_train)))
    return {BLENDING: _summary(np.nan_to_num(scores))}


def changed(
    then: Mapping[str, float], now: Mapping[str, float], scales: Mapping[str, float]
) -> list[str]:
    """Name what differs. `scales` are the inputs' spreads in training."""
    return [
        name
        for name, value in then.items()
        if name in now
        and not math.isclose(
            value, now[name], rel_tol=_TOLERANCE, abs_tol=_TOLERANCE * scales.get(name, 1)
        )
    ]


def probe_of_format_1(kind: str, settings: Mapping[str, Any]) -> dict[str, float]:
    """Return what the version that wrote format 1 computed, since those files do not hold it."""
    stored = json.loads(Path(__file__).with_name("format_1_probe.json").read_bytes())
    if kind == "network":
        return stored[kind]
    defaults = {"reading": "scaled", "peak": "maximum", "adaptive": False}
    template = " ".join(str(settings.get(f"template_{k}", v)) for k, v in defaults.items())
    return stored[kind] | stored.get(f"{kind} {template}", {})


def _measured(features: WindowFeatures | None, strict: bool) -> list[Measured]:
    return list(Measurer(PROBE_RATE_HZ, features, strict).push(probe_signal()))


@cache
def _measured_by_the_detector(strict: bool) -> list[Measured]:
    return _measured(None, strict)


def _number_of(fault: Fault) -> int:
    place = REASONS.index(fault.reason)
    return len(REASONS) + place if fault.fatal else place


def _summary(values: Sequence[float] | FloatArray) -> float:
    """Unequal weights keep changes in two windows from cancelling."""
    weights = np.sqrt(np.arange(len(values)) + 2)
    return float(f"{np.average(values, weights=weights):.9g}")
