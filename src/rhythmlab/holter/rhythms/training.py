"""Training the AF model: its trees on annotated beats, and its weights on records with a signal."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import StandardScaler

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.errors import InputError
from rhythmlab.holter.boosting import fit_trees
from rhythmlab.holter.rhythms.annotated import AnnotatedBeats, Reference
from rhythmlab.holter.rhythms.irregularity import AtrialIntervals, measure_irregularity
from rhythmlab.holter.rhythms.model import LEAST_INTERVAL_ODDS, WEIGHED
from rhythmlab.holter.trees import Trees

# Each record gives as many excerpts, so that no patient outweighs another.
_EXCERPTS, _EXCERPT_BEATS = 120, 160
# A third of them are as short as a handheld strip.
_STRIP_SHARE, _STRIP_BEATS = 1 / 3, (10, 48)
# A quarter lie around an ectopic beat outside AF, which is what is most often taken for it.
_ECTOPIC_SHARE = 0.25
# Beats from a list or a plain detector have no labels, so V beats are sometimes left in.
_UNLABELLED_SHARE = 0.3
# In a quarter of the excerpts up to 6 % of the beats are lost, and as many false marks are added.
_FAULTY_SHARE, _MOST_FAULTS = 0.25, 0.06
# Half a sample at 128 Hz. It keeps the trees from learning the grid of the annotations.
_JITTER_S = 0.004
# Neighbouring steps share most of their intervals, so every other one is enough.
_STEPS_APART = 2
_TREES = {
    "num_iterations": 150,
    "learning_rate": 0.08,
    "num_leaves": 24,
    "min_data_in_leaf": 200,
    "feature_fraction": 0.3,
    "max_bin": 63,
    "lambda_l2": 10,
}
# A long record weighs no more than this many steps of one lead, or about fifteen strips.
_MOST_STEPS = 150
# The inverse strength of the penalty. Steps are far from independent, so it is strong.
_WEIGHTS_C = 0.1
_WEIGHT_DECIMALS = 4


@dataclass(frozen=True, eq=False)
class WaveExamples:
    """One record's `rows`, by lead, step and `WEIGHED`, with the time of each step."""

    rows: FloatArray
    time_s: FloatArray
    reference: Reference


def train_trees(records: Iterable[AnnotatedBeats], seed: int) -> Trees:
    """Fit the trees to excerpts of the records. Atrial flutter is left out."""
    rng = np.random.default_rng(seed)
    rows, labels = [], []
    for record in records:
        for intervals in _excerpts(record, rng):
            time_s = intervals.step_time_s[::_STEPS_APART]
            kept = ~record.reference.in_flutter(time_s)
            rows.append(measure_irregularity(intervals)[::_STEPS_APART][kept])
            labels.append(record.reference.in_af(time_s)[kept])
    in_af = _with_both_classes(labels, "rhythms.interval_databases")
    return fit_trees(np.vstack(rows), in_af, None, _TREES | {"seed": seed})


def train_weights(records: Sequence[WaveExamples]) -> tuple[FloatArray, float]:
    """Fit the weights and the bias, to the steps at which the intervals leave AF possible."""
    rows, labels, shares = [], [], []
    for record in records:
        possible = record.rows[..., WEIGHED.index("interval_odds")] >= LEAST_INTERVAL_ODDS
        kept = possible & np.isfinite(record.rows).all(axis=2)
        kept &= ~record.reference.in_flutter(record.time_s)
        count = int(kept.sum())
        rows.append(record.rows[kept])
        labels.append(np.broadcast_to(record.reference.in_af(record.time_s), kept.shape)[kept])
        shares.append(np.full(count, _MOST_STEPS / max(count, _MOST_STEPS)))
    in_af = _with_both_classes(labels, "rhythms.signal_databases")
    scaler = StandardScaler().fit(np.vstack(rows))
    regression = LogisticRegression(C=_WEIGHTS_C, solver="newton-cholesky", tol=1e-8)
    regression.fit(scaler.transform(np.vstack(rows)), in_af, np.concatenate(shares))
    weights = regression.coef_[0] / scaler.scale_
    bias = regression.intercept_[0] - weights @ scaler.mean_
    return weights.round(_WEIGHT_DECIMALS), round(float(bias), _WEIGHT_DECIMALS)


def _with_both_classes(labels: Sequence[BoolArray], setting: str) -> BoolArray:
    in_af = np.concatenate([np.empty(0, np.bool_), *labels])
    if in_af.all() or not in_af.any():
        lacking = "uneven rhythm other than AF" if in_af.any() else "AF"
        raise InputError(
            f"{setting}: the training records have no {lacking} to learn from. Name databases in "
            "which several patients have the rhythm AFIB, and several have ectopic beats."
        )
    return in_af


def _excerpts(record: AnnotatedBeats, rng: np.random.Generator) -> Iterator[AtrialIntervals]:
    count = len(record.time_s)
    ectopic = np.flatnonzero(record.ectopic & ~record.reference.in_af(record.time_s))
    # A short record is not drawn from over and over.
    for _ in range(min(_EXCERPTS, count // _STRIP_BEATS[0])):
        beats = rng.integers(*_STRIP_BEATS) if rng.random() < _STRIP_SHARE else _EXCERPT_BEATS
        at_ectopic = len(ectopic) and rng.random() < _ECTOPIC_SHARE
        centre = rng.choice(ectopic) if at_ectopic else rng.integers(count)
        first = max(0, min(centre - beats // 2, count - beats))
        part = slice(first, first + beats)
        time_s, conducted = record.time_s[part], record.conducted[part]
        time_s = time_s + rng.uniform(-_JITTER_S, _JITTER_S, len(time_s))
        if rng.random() < _UNLABELLED_SHARE:
            conducted = np.ones_like(conducted)
        if rng.random() < _FAULTY_SHARE:
            time_s, conducted = _with_faults(time_s, conducted, rng)
        yield AtrialIntervals.between(time_s, conducted)


def _with_faults(
    time_s: FloatArray, conducted: BoolArray, rng: np.random.Generator
) -> tuple[FloatArray, BoolArray]:
    """Lose some beats, and put a false mark into the middle half of some intervals."""
    lost_share, false_share = rng.uniform(0, _MOST_FAULTS, 2)
    kept = rng.random(len(time_s)) >= lost_share
    split = np.flatnonzero(rng.random(len(time_s) - 1) < false_share)
    false_s = time_s[split] + rng.uniform(0.25, 0.75, len(split)) * np.diff(time_s)[split]
    marks_s = np.concatenate([time_s[kept], false_s])
    order = np.argsort(marks_s)
    return marks_s[order], np.concatenate([conducted[kept], np.ones(len(split), np.bool_)])[order]
