from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

from rhythmlab import Detector, InputError
from rhythmlab.holter.windows.forest import mean_of_trees
from rhythmlab.holter.windows.measuring import measure_names
from rhythmlab.holter.windows.model import save_model
from rhythmlab.holter.windows.network import average
from rhythmlab.holter.windows.network_fitting import fit_network
from rhythmlab.holter.windows.stream import shipped_model
from rhythmlab.holter.windows.training import Corpus, threshold_for
from rhythmlab.holter.windows.tree_fitting import fit_to_a_draw
from rhythmlab.holter.windows.views import augmented_windows
from rhythmlab.holter.windows.weights import with_handheld_limited
from rhythmlab.holter.windows.window_tables import measured_windows


@pytest.fixture(scope="module")
def windows(simulated_records):
    rng, tables = np.random.default_rng(0), []
    for patient, (lead, rhythms) in enumerate(simulated_records):
        views = [measured_windows(lead, rhythms), *augmented_windows(lead, lead, rhythms, rng)]
        tables.append(pd.concat(views).copy().assign(patient=patient))
    return pd.concat(tables, ignore_index=True)


def test_views_keep_their_labels_in_step_with_their_samples(windows):
    assert set(windows["view"]) == {
        "original",
        "lead",
        "stretched",
        "artefacts",
        "onset",
        "movement",
        "strips",
    }
    for _, view in windows[~windows["view"].isin(["artefacts", "movement"])].groupby("view"):
        assert roc_auc_score(view["label"], view["slope_fill_mid"]) > 0.95
    assert windows.query("view == 'onset' and start_s == 0")["label"].all()


def test_a_table_of_windows_alone_scores_as_a_new_detector_for_each_does(simulated_records):
    lead, rhythms = simulated_records[0]
    alone = measured_windows(lead, rhythms, restart_every=1).assign(patient=0)
    live = [Detector(250).push(window)[0].score for window in lead.millivolts.reshape(-1, 2000)]
    scores = Corpus(alone).score(shipped_model(), np.arange(len(alone)))
    np.testing.assert_allclose(scores, live, atol=1e-9)


def test_a_simulated_standstill_follows_an_ordinary_start_and_is_never_va(simulated_records):
    lead, rhythms = simulated_records[0]
    calm = replace(rhythms, va=np.zeros_like(rhythms.va))
    views = pd.concat(augmented_windows(lead, None, calm, np.random.default_rng(0)))
    still = views[views["view"] == "standstill"]
    assert (len(still), still["start_s"].min(), still["label"].sum()) == (24, 32, 0)
    assert still["power_0.3hz"].median() > views["power_0.3hz"].median() + 1


def test_nothing_of_a_test_patient_reaches_the_model_or_its_threshold(windows, tmp_path):
    def trained(table, name):
        chosen = (table["patient"] < 3).to_numpy()
        save_model(Corpus(table).train(chosen, 97, seed=0).model, tmp_path / name)
        return (tmp_path / name).read_bytes()

    def changed(patient):
        table, rows = windows.copy(), windows["patient"] == patient
        table.loc[rows, list(measure_names())] *= -2
        table.loc[rows, "label"] = 1 - table["label"]
        return table

    assert trained(changed(4), "a") == trained(windows, "b") != trained(changed(2), "c")


def test_training_needs_va_from_two_patients(windows):
    with pytest.raises(InputError, match="at least two patients"):
        Corpus(windows).train((windows["patient"] == 0).to_numpy(), 97, seed=0)


@given(st.lists(st.integers(-20, 20), min_size=1, max_size=200), st.integers(1, 100))
def test_the_threshold_is_the_lowest_that_gives_the_specificity(values, specificity):
    scores = np.array(values, dtype=float)
    threshold = threshold_for(scores, specificity)
    assert 100 * (scores <= threshold).sum() >= specificity * len(scores)
    assert 100 * (scores < threshold).sum() < specificity * len(scores)


def test_the_network_learns_what_a_linear_model_does_and_what_it_cannot():
    rng = np.random.default_rng(0)
    x, scaling = rng.standard_normal((6000, 4)), (np.zeros(4), np.ones(4))
    for logit, margin in ((3 * x[:, 0] - x[:, 1], -0.005), (4 * np.abs(x[:, 0]) - 3, 0.3)):
        labels, weights = rng.random(len(x)) < expit(logit), np.arange(len(x)) < 4000
        members = [fit_network(x, labels, weights, scaling, rng) for _ in range(2)]
        ours = average(members).decision(x)
        np.testing.assert_allclose(ours, np.mean([m.decision(x) for m in members], 0), atol=0.01)
        linear = LogisticRegression().fit(x[:4000], labels[:4000]).decision_function(x)
        ours_auc, linear_auc = (roc_auc_score(labels[4000:], s[4000:]) for s in (ours, linear))
        assert ours_auc > linear_auc + margin


def test_joined_trees_give_the_mean_of_their_outputs_and_ignore_rows_of_no_weight():
    rng = np.random.default_rng(0)
    x = rng.standard_normal((1500, 3))
    labels, weights = np.abs(x[:, 0]) > 1, np.arange(len(x)) < 500
    misleading = np.where(weights, labels, ~labels)
    members = [fit_to_a_draw(x, misleading, weights.astype(float), rng) for _ in range(3)]
    joined = mean_of_trees(members)(x)
    np.testing.assert_allclose(joined, np.mean([member(x) for member in members], 0), atol=1e-3)
    assert roc_auc_score(labels[500:], joined[500:]) > 0.95


def test_however_many_handheld_windows_there_are_they_weigh_at_most_a_third_of_the_rest():
    for count, expected in ((5, 5), (500, 10)):
        handheld = np.arange(30 + count) >= 30
        weights = with_handheld_limited(np.ones(len(handheld)), handheld)
        assert (weights[~handheld].sum(), weights[handheld].sum()) == pytest.approx((30, expected))
