import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics

from rhythmlab.errors import InputError
from rhythmlab.learning.metrics import METRICS, score


def undefined(scores):
    return {name for name, value in zip(METRICS, scores, strict=True) if np.isnan(value)}


@given(st.integers(0, 999), st.integers(0, 150), st.floats(0, 1), st.sampled_from([0, 1, 9]))
def test_scores_equal_scikit_learns_with_and_without_ties(seed, rows, share, decimals):
    rng = np.random.default_rng(seed)
    labels = np.append(rng.random(rows) < share, [0, 1])
    decisions = np.append(rng.normal(labels[:-1]).round(decimals), 1.5)
    predicted = decisions > 1
    tn, fp, fn, tp = metrics.confusion_matrix(labels, predicted).ravel()
    shares = [
        tp / (tp + fn),
        tn / (tn + fp),
        tp / (tp + fp),
        np.mean(labels == predicted),
        1 - metrics.balanced_accuracy_score(labels, predicted),
        metrics.roc_auc_score(labels, decisions),
    ]
    expected = [tp, fp, tn, fn, *(100 * np.array(shares))]
    np.testing.assert_allclose(score(labels, decisions, threshold=1), expected, atol=1e-9)


def test_what_is_undefined_is_nan():
    assert undefined(score([0, 0], [-1, 1])) == {"SE", "BER", "AUC"}
    assert undefined(score([1, 1], [-1, 1])) == {"SP", "BER", "AUC"}
    assert undefined(score([0, 1], [-1, -1])) == {"PP"}
    assert undefined(score([], [])) == set(METRICS[4:])
    assert undefined(score([0, 1], [np.nan, 1])) == set(METRICS)


def test_infinite_decisions_are_ranked():
    assert score([0, 0, 1, 1], [-np.inf, np.inf, 0, np.inf])[-1] == 62.5


@pytest.mark.parametrize("labels", [[-1, 1], [0, 1, 1]])
def test_labels_that_do_not_fit_are_refused(labels):
    with pytest.raises(InputError, match=r"[Ll]abels"):
        score(labels, [0.5, 0.7])
