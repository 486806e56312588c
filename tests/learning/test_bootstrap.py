import numpy as np
from sklearn.metrics import recall_score, roc_auc_score, roc_curve

from rhythmlab.learning.bootstrap import patient_weights, weighted_means
from rhythmlab.learning.roc import mean_roc

RNG = np.random.default_rng(0)
PATIENTS = np.repeat(np.arange(12), 30)
LABELS = RNG.integers(0, 2, len(PATIENTS))
# Rounded, so that there are ties. Each of two splits tests eight of the patients.
DECISIONS = np.round(LABELS - 0.5 + RNG.normal(size=(2, len(LABELS))), 1)
DECISIONS[0, PATIENTS < 4] = DECISIONS[1, PATIENTS >= 8] = np.nan


def test_a_replicate_equals_scoring_the_drawn_patients_with_scikit_learn():
    weights = patient_weights(12, 5, seed=1)
    assert (weights[0] == 1).all() and (weights.sum(axis=1) == 12).all()
    ours = weighted_means(LABELS, PATIENTS, DECISIONS, weights)
    for drawn, means in zip(weights, ours, strict=True):
        rows = np.repeat(np.arange(len(LABELS)), drawn[PATIENTS].astype(int))
        expected = []
        for values in DECISIONS[:, rows]:
            y, score = LABELS[rows][~np.isnan(values)], values[~np.isnan(values)]
            recalls = recall_score(y, score > 0, labels=[1, 0], average=None)
            expected.append([*recalls, roc_auc_score(y, score)])
        np.testing.assert_allclose(means, 100 * np.mean(expected, axis=0))


def test_the_mean_roc_averages_scikit_learns_curves():
    grid, ours = mean_roc(LABELS, DECISIONS)
    expected = []
    for values in DECISIONS:
        tested = ~np.isnan(values)
        false, true, _ = roc_curve(LABELS[tested], values[tested], drop_intermediate=False)
        expected.append(true[np.searchsorted(false, grid / 100, "right") - 1])
    np.testing.assert_allclose(ours, 100 * np.mean(expected, axis=0))
