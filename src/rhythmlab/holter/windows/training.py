"""Training the detector, and choosing its threshold, on some patients alone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.errors import InputError
from rhythmlab.holter.windows import views
from rhythmlab.holter.windows.measuring import measure_names
from rhythmlab.holter.windows.model import Model
from rhythmlab.holter.windows.network import average, fit_network
from rhythmlab.holter.windows.scoring import LEAST_REMEMBERED, Memory, Scorer

# A recording starts as if after an ordinary rhythm, or its first window would alarm most easily of
# all, just when the electrodes are settling.
MEMORY = Memory(persistence=0.8, habituation=0.7, first_recent=LEAST_REMEMBERED)
MEMBERS = 5
# A window with a train of the patient's beats counts as an ordinary rhythm. This is a rule because
# the network, given the train as one more input among 208, takes too little notice of it.
BEAT_TRAIN_CAP = LEAST_REMEMBERED
_VIEW_WEIGHTS = {
    views.ORIGINAL: 1.0,
    views.OTHER_LEAD: 0.5,
    views.STRETCHED: 0.5,
    views.WITH_ARTEFACTS: 0.3,
    views.WITH_MOVEMENT: 0.3,
    views.STANDSTILL: 1.0,
    views.ONSET: 0.15,
}
_VA_WEIGHT = 3.0
# Of non-VA windows. Plainly orderly ones teach little, and under "noise" there may well be VA.
_ORDERLY, _ORDERLY_WEIGHT = 0.3, 0.25
_NOISY_SHARE, _NOISY_WEIGHT = 0.3, 0.25
# Clipping cuts the QRS complexes off any rhythm, and few windows show what tells them apart then.
_CLIPPED_SHARE, _CLIPPED_WEIGHT = 0.1, 6.0


@dataclass(frozen=True)
class Trained:
    """A model, and its scores on the training rows from members that did not see their patients."""

    model: Model
    rows: IntArray
    scores: FloatArray


def is_clean(windows: pd.DataFrame) -> BoolArray:
    """Mark windows that are all VA or free of it, and touch no annotated noise or asystole."""
    undisturbed = (windows["noise_share"] == 0) & (windows["asystole_share"] == 0)
    return (windows["va_share"].isin([0, 1]) & undisturbed).to_numpy()


def threshold_for(scores: FloatArray, specificity: float) -> float:
    """Return the lowest threshold that passes this percentage of the scores of non-VA windows."""
    scored = scores[~np.isnan(scores)]
    allowed = int(len(scores) * (100 - specificity) / 100)
    return float(np.sort(scored)[max(len(scored) - 1 - allowed, 0)]) if len(scored) else 0.0


class Corpus:
    """Windows as `views` gives them, each with its ``patient``, and each view in order of time."""

    def __init__(self, windows: pd.DataFrame, features: tuple[str, ...] | None = None) -> None:
        self.features = features or measure_names()
        self.x = np.ascontiguousarray(windows[list(self.features)].to_numpy(np.float32))
        self.labels = windows["label"].to_numpy() == 1
        self.original = (windows["view"] == views.ORIGINAL).to_numpy()
        self.clean = is_clean(windows)
        self._patients = pd.factorize(windows["patient"], sort=True)[0]
        self._fatal = windows["fatal"].to_numpy()
        self._beat_train = windows["beat_train"].to_numpy()
        self._first = windows["start_s"].to_numpy() == 0
        self._weights = _weights_of(windows)

    def train(self, chosen: BoolArray, specificity: float, seed: int) -> Trained:
        """Train on the `chosen` rows. Each member of the model leaves out a fifth of the patients.

        So every training patient gets scores as a stranger, and the threshold rests on those.
        """
        rng = np.random.default_rng(seed)
        usable = chosen & ~self._fatal
        if len(set(self._patients[usable & self.labels])) < 2 or self.labels[usable].all():
            raise InputError(
                "The detector needs readable non-VA windows, and VA windows from at least two "
                "patients, in every training set. Add records, or lower detector.test_share."
            )
        x = self.x[usable]
        scaling = _short(x.mean(axis=0, dtype=np.float64)), _short(x.std(axis=0) + 1e-4)
        rows = np.flatnonzero(chosen & self.original)
        folds, outputs, members = self._folds(chosen, rng), np.zeros(len(rows)), []
        for fold in np.unique(folds[rows]):
            weights = self._weights * (chosen & (folds != fold))
            members.append(fit_network(self.x, self.labels, weights, scaling, rng))
            left_out = folds[rows] == fold
            outputs[left_out] = members[-1].decision(self.x[rows[left_out]])
        scores = self._scores(outputs, rows, MEMORY, BEAT_TRAIN_CAP)
        threshold = round(threshold_for(scores[~self.labels[rows]], specificity), 4)
        model = Model(
            self.features, average(members), threshold, MEMORY, beat_train_cap=BEAT_TRAIN_CAP
        )
        return Trained(model, rows, scores)

    def score(self, model: Model, rows: IntArray) -> FloatArray:
        """Give whole recordings' rows the scores that a live detector gives them."""
        outputs = model.classifier.decision(self.x[rows])
        return self._scores(outputs, rows, model.memory, model.beat_train_cap)

    def _scores(
        self, outputs: FloatArray, rows: IntArray, memory: Memory, cap: float | None
    ) -> FloatArray:
        if cap is not None:
            outputs = np.where(self._beat_train[rows], outputs.clip(max=cap), outputs)
        scores, scorer = [], Scorer(memory)
        columns = outputs.tolist(), self._fatal[rows].tolist(), self._first[rows].tolist()
        for output, fatal, first in zip(*columns, strict=True):
            scorer = Scorer(memory) if first else scorer
            scores.append(scorer.score(output, fatal))
        return np.array(scores)

    def _folds(self, chosen: BoolArray, rng: np.random.Generator) -> IntArray:
        """Sort the chosen patients into folds, those with VA first, so that each fold has some."""
        patients = rng.permutation(np.unique(self._patients[chosen]))
        without_va = ~np.isin(patients, self._patients[chosen & self.labels & ~self._fatal])
        fold_of = np.full(self._patients.max() + 1, -1)
        fold_of[patients[np.argsort(without_va, kind="stable")]] = (
            np.arange(len(patients)) % MEMBERS
        )
        return fold_of[self._patients]


def _weights_of(windows: pd.DataFrame) -> FloatArray:
    orderly = np.where(windows["order"] > _ORDERLY, _ORDERLY_WEIGHT, 1)
    noisy = np.where(windows["noise_share"] > _NOISY_SHARE, _NOISY_WEIGHT, 1)
    by_class = np.where(windows["label"] == 1, _VA_WEIGHT, orderly * noisy)
    clipped = np.where(windows["clipped"] > _CLIPPED_SHARE, _CLIPPED_WEIGHT, 1)
    by_view = windows["view"].map(_VIEW_WEIGHTS)
    return (by_view * by_class * clipped * ~windows["fatal"]).to_numpy(np.float64)


def _short(values: FloatArray) -> FloatArray:
    return np.array([float(f"{value:.5g}") for value in values])
