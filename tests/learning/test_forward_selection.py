import numpy as np
from sklearn.feature_selection import SequentialFeatureSelector
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from rhythmlab.learning.forward_selection import select_forward
from rhythmlab.learning.splits import TEST, TRAIN, fold_splits

FOLDS = fold_splits(np.arange(100), 5, 1, seed=0)


def test_choices_equal_scikit_learns_and_start_with_the_strongest():
    x = np.random.default_rng(0).normal(size=(100, 5))
    labels = (2 * x[:, 3] + x[:, 1] > 0).astype(int)
    reference = SequentialFeatureSelector(
        make_pipeline(StandardScaler(), SVC(kernel="linear")),
        tol=1e-9,
        cv=[(np.flatnonzero(roles == TRAIN), np.flatnonzero(roles == TEST)) for roles in FOLDS],
    ).fit(x, labels)
    chosen = select_forward(x, labels, FOLDS, 1.0, balanced=False)
    assert chosen[:2] == [3, 1]
    assert sorted(chosen) == reference.get_support(indices=True).tolist()


def test_a_copy_of_a_chosen_column_is_not_added():
    labels = np.arange(100) % 2
    assert select_forward(np.c_[labels, labels] * 1.0, labels, FOLDS, 1.0, balanced=False) == [0]


def test_balanced_selection_values_the_rare_class():
    rows = np.arange(100)
    labels = (rows < 10).astype(int)
    misses_six, twelve_false_alarms = rows < 4, rows < 22
    x = np.c_[misses_six, twelve_false_alarms] * 1.0
    assert select_forward(x, labels, FOLDS, 1.0, balanced=False)[0] == 0
    assert select_forward(x, labels, FOLDS, 1.0, balanced=True)[0] == 1
