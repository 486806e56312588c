"""Training the detector, and choosing its threshold, on some patients alone."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.errors import InputError
from rhythmlab.holter.windows.blending_scorer import ORDINARY
from rhythmlab.holter.windows.forest import as_trees_see, mean_of_trees
from rhythmlab.holter.windows.measuring import measure_names
from rhythmlab.holter.windows.model import Model, Outputs
from rhythmlab.holter.windows.network import average
from rhythmlab.holter.windows.network_fitting import fit_network, scaling_of
from rhythmlab.holter.windows.scoring import Evidence
from rhythmlab.holter.windows.tree_fitting import fit_to_a_draw
from rhythmlab.holter.windows.view_names import HANDHELD, ORIGINAL
from rhythmlab.holter.windows.weights import network_weights, tree_weights, with_handheld_limited

# Each leaves out a fifth of the patients, and so is nearly as good as one that is trained on all.
MEMBERS = 5
_THRESHOLD_DECIMALS = 4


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
    """Measured windows, each with its ``patient``, and each view in order of time."""

    def __init__(self, windows: pd.DataFrame) -> None:
        self.measures = np.ascontiguousarray(windows[list(measure_names())].to_numpy(np.float32))
        self.labels = windows["label"].to_numpy() == 1
        self.views = windows["view"].to_numpy(str)
        self.clean = is_clean(windows)
        self._patients = pd.factorize(windows["patient"], sort=True)[0]
        self._fatal = windows["fatal"].to_numpy()
        self._beat_train = windows["beat_train"].to_numpy()
        self._first = windows["first"].to_numpy()
        self._network_weights = network_weights(windows)
        self._tree_weights = tree_weights(windows)

    def train(self, chosen: BoolArray, specificity: float, seed: int) -> Trained:
        """Train on the `chosen` rows. Each member of the model leaves out a fold of the patients.

        So every training patient gets scores as a stranger, and the threshold rests on those.
        """
        rng = np.random.default_rng(seed)
        usable = chosen & (self._network_weights > 0)
        if len(set(self._patients[usable & self.labels])) < 2 or self.labels[usable].all():
            raise InputError(
                "The detector needs readable non-VA windows, and VA windows from at least two "
                "patients, in every training set. Add records, or set a lower detector.test_share."
            )
        scaling = scaling_of(self.measures[usable])
        rows = np.flatnonzero(chosen & (self.views == ORIGINAL))
        folds = self._folds(chosen, rng)
        networks, trees = [], []
        outputs = Outputs(np.zeros(len(rows)), np.zeros(len(rows)))
        for fold in np.unique(folds[rows]):
            seen = chosen & (folds != fold)
            weights = np.where(seen, self._network_weights, 0)
            networks.append(fit_network(self.measures, self.labels, weights, scaling, rng))
            weights = np.where(seen, self._tree_weights, 0)
            weights = with_handheld_limited(weights, self.views == HANDHELD)
            trees.append(fit_to_a_draw(self.measures, self.labels, weights, rng))
            left_out = folds[rows] == fold
            strangers = self.measures[rows[left_out]]
            outputs.classifier[left_out] = networks[-1].decision(strangers)
            outputs.trees[left_out] = trees[-1](as_trees_see(strangers))
        # A window with a train of the patient's beats counts as an ordinary rhythm. This is a rule
        # because the network, given the train as one more input, takes too little notice of it.
        model = Model(
            measure_names(),
            average(networks),
            threshold=0.0,
            beat_train_cap=ORDINARY,
            trees=mean_of_trees(trees),
        )
        scores = self._scores(model, outputs, rows)
        threshold = threshold_for(scores[~self.labels[rows]], specificity)
        model = replace(model, threshold=round(threshold, _THRESHOLD_DECIMALS))
        return Trained(model, rows, scores)

    def score(self, model: Model, rows: IntArray) -> FloatArray:
        """Give whole recordings' rows the scores that a live detector gives them."""
        return self._scores(model, model.outputs(self.measures[rows]), rows)

    def _scores(self, model: Model, outputs: Outputs, rows: IntArray) -> FloatArray:
        scores, scorer = [], model.scorer()
        for row, output, trees_output in zip(rows, outputs.classifier, outputs.trees, strict=True):
            if self._first[row]:
                scorer = model.scorer()
            has_beat_train = partial(bool, self._beat_train[row])
            evidence = Evidence(output, trees_output, self._fatal[row], has_beat_train)
            scores.append(scorer.score(evidence))
        return np.array(scores)

    def _folds(self, chosen: BoolArray, rng: np.random.Generator) -> IntArray:
        """Deal the chosen patients into folds, so that each gets its share of every kind."""
        patients = rng.permutation(np.unique(self._patients[chosen]))
        without_va = ~np.isin(patients, self._patients[chosen & self.labels & ~self._fatal])
        handheld = np.isin(patients, self._patients[self.views == HANDHELD])
        fold_of = np.full(self._patients.max() + 1, -1)
        fold_of[patients[np.lexsort([without_va, handheld])]] = np.arange(len(patients)) % MEMBERS
        return fold_of[self._patients]
