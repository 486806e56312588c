import numpy as np
import pytest
from sklearn.datasets import make_moons
from sklearn.utils.estimator_checks import check_estimator

from rhythmlab.errors import InputError
from rhythmlab.learning.sonfin import SonfinClassifier

X, Y = make_moons(200, noise=0.15, random_state=0)


def test_it_passes_scikit_learns_checks_of_a_classifier():
    results = check_estimator(SonfinClassifier(width=3, epochs=2), on_skip=None)
    assert sum(result["status"] == "passed" for result in results) > 40


def test_it_learns_a_curved_boundary():
    assert SonfinClassifier(epochs=20).fit(X[:100], Y[:100]).score(X[100:], Y[100:]) > 0.93


@pytest.mark.parametrize("coverage", [0.01, 0.1, 0.7])
def test_a_rule_is_created_at_each_row_that_the_earlier_rules_do_not_cover(coverage):
    centres = []
    for row in X:
        if all(np.exp(-((row - centre) ** 2).sum() / 0.36) < coverage for centre in centres):
            centres.append(row)
    network = SonfinClassifier(coverage, epochs=0).fit(X, Y)
    assert np.array_equal(network.premises_.centres, centres)


def test_gradient_descent_moves_the_premises_and_lowers_the_error():
    fixed, tuned = (SonfinClassifier(width=1.2, epochs=n).fit(X, Y) for n in (0, 60))
    errors = [((n.outputs(X) - (2 * np.eye(2)[Y] - 1)) ** 2).mean() for n in (fixed, tuned)]
    assert errors[1] < 0.7 * errors[0]
    assert np.all(np.diff(tuned.loss_curve_) < 0)
    assert np.ptp(tuned.premises_.widths) > 0.1


@pytest.mark.parametrize(
    "setting", [{"coverage": 1}, {"width": 0}, {"epochs": 1.5}, {"ridge": np.nan}]
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        SonfinClassifier(**setting).fit(X, Y)


@pytest.mark.parametrize(("distinct", "limit"), [(2100, "1000 rules"), (200, "at most 2000")])
def test_a_network_too_large_to_train_is_refused(distinct, limit):
    x = np.resize(np.random.default_rng(0).normal(0, 10, (distinct, 12)), (2100, 12))
    with pytest.raises(InputError, match=limit):
        SonfinClassifier().fit(x, np.arange(2100) % 2)
