import numpy as np
import pytest
from sklearn.impute import SimpleImputer
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from rhythmlab.learning.linear import fit_linear


@pytest.mark.parametrize("balanced", [False, True])
def test_decisions_equal_a_scikit_learn_pipeline(balanced):
    rng = np.random.default_rng(0)
    labels = (rng.random(120) < 0.75).astype(int)
    x = (rng.normal(size=(120, 3)) + labels[:, None]) * [1, 100, 1e-4]
    x[rng.random(x.shape) < 0.1] = np.nan
    svm = SVC(kernel="linear", C=2, class_weight="balanced" if balanced else None)
    reference = make_pipeline(SimpleImputer(), StandardScaler(), svm).fit(x[:80], labels[:80])
    ours = fit_linear(x[:80], labels[:80], 2, balanced).decision(x[80:])
    np.testing.assert_allclose(ours, reference.decision_function(x[80:]), atol=1e-2)


@pytest.mark.parametrize("majority", [0, 1])
def test_with_only_constant_or_missing_columns_it_predicts_the_majority(majority):
    x = np.tile([0.1, np.nan, 0.0], (7, 1))
    labels = np.where(np.arange(7) < 5, majority, 1 - majority)
    decisions = fit_linear(x, labels, 1, True).decision(np.array([[5, 5, 5], [0, np.nan, -5]]))
    assert decisions.tolist() == [2 * majority - 1] * 2
