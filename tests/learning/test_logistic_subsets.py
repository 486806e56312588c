import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression

from rhythmlab import InputError
from rhythmlab.learning.logistic_subsets import MAX_FEATURES, members, subset_errors


@pytest.fixture
def sample():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(400, 4))
    x[:, 3] = rng.standard_t(2, 400)
    labels = (2 * x[:, 0] - x[:, 1] + rng.logistic(size=400) > 1).astype(int)
    return x, labels


def test_every_subset_has_the_error_of_scikit_learns_fit(sample):
    x, labels = sample
    errors = subset_errors(x, labels)
    assert errors[0] == pytest.approx(labels.std())
    for subset in range(1, 16):
        columns = x[:, members(subset)]
        model = LogisticRegression(C=1e12, solver="newton-cholesky", tol=1e-10).fit(columns, labels)
        expected = np.sqrt(np.mean((model.predict_proba(columns)[:, 1] - labels) ** 2))
        assert errors[subset] == pytest.approx(expected, abs=1e-7)


def test_units_do_not_matter(sample):
    x, labels = sample
    rescaled = x * [1e6, 1e-6, -1, 3] + 5
    np.testing.assert_allclose(subset_errors(rescaled, labels), subset_errors(x, labels), atol=1e-7)


def test_constant_and_copied_columns_add_nothing(sample):
    x, labels = sample
    errors = subset_errors(np.column_stack([x[:, 0], x[:, 0], np.full(400, 0.1)]), labels)
    assert errors[0b111] == pytest.approx(errors[0b001], abs=1e-7)
    assert errors[0b100] == pytest.approx(errors[0], abs=1e-7)


def test_separable_classes_have_almost_no_error(sample):
    x, labels = sample
    errors = subset_errors(np.column_stack([labels + x[:, 2] / 100, x[:, 3]]), labels)
    assert errors[0b01] < 1e-4
    assert errors[0b11] < 1e-4


def test_one_class_or_too_many_features_are_refused(sample):
    x, labels = sample
    with pytest.raises(InputError, match="both classes"):
        subset_errors(x, np.zeros(400))
    with pytest.raises(InputError, match=f"at most {MAX_FEATURES}"):
        subset_errors(np.zeros((400, MAX_FEATURES + 1)), labels)
