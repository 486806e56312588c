"""The figures about variants, against plain loops over resampled patients."""

import numpy as np
import pandas as pd
import pytest

from rhythmlab.experiment.contrasts import SweptVariant, contrasts_of
from rhythmlab.experiment.report.variant_finding import variant_finding
from rhythmlab.learning.bootstrap import patient_weights
from rhythmlab.learning.intervals import best_of_runs
from rhythmlab.learning.patient_errors import REPLICATES, PatientErrors

PATIENTS = [f"p{number:02}" for number in range(40)]


def variant(label, wrong, patients=PATIENTS):
    """Each patient has the same windows, and gets a share of them `wrong`, by combination."""
    most = np.full((4, len(patients)), 100 / len(patients))
    names = pd.Index([f"F{number}" for number in range(wrong.shape[1])])
    # A pair of windows is misordered as often as its two patients are wrong on average.
    misordered = (wrong + wrong.mean(axis=0)) / 2
    shares = np.stack([wrong, wrong, misordered, misordered])
    errors = PatientErrors(names, most[:, :, None] * shares, most)
    counts = {"positive_patients": len(patients), "negative_patients": len(patients), "splits": ""}
    return SweptVariant(label, {"seed": label}, ".", patients, errors, counts, pd.DataFrame())


def row(table, label, metric="SE"):
    return table[(table["variant"] == label) & (table["metric"] == metric)].iloc[0]


def test_the_headline_does_not_credit_the_luckiest_of_equally_good_variants():
    # Every variant's true SE is 80, with a standard error of 1.8. The best of 12 is 3 too high.
    headlines, lucky = [], []
    for seed in range(30):
        wrong = np.random.default_rng(seed).uniform(0, 0.4, (12, 40, 1))
        table, _ = best_of_runs([variant("", each).errors for each in wrong], 0)
        headlines.append(table.set_index("metric").at["SE", "after"])
        lucky.append(100 - 100 * wrong.mean(axis=1).min())
    assert np.mean(lucky) == pytest.approx(83, abs=0.6)
    assert np.mean(headlines) == pytest.approx(80, abs=0.6)


def test_picking_the_variant_and_the_combination_equals_a_plain_loop():
    wrong = np.random.default_rng(1).uniform(0, 0.4, (3, 40, 4))
    found = contrasts_of([variant(str(n), each) for n, each in enumerate(wrong)], 5)
    every = np.hstack(list(wrong))
    drawn = patient_weights(40, REPLICATES, 5)[1:]
    overall = every.mean(axis=0)
    # The AUC's error is taken as the product of its two sides' relative changes.
    picks = [(((weights @ every / 40 + overall) / 2) ** 2 / overall).argmin() for weights in drawn]
    scores = [100 - 100 * every[w == 0, pick].mean() for w, pick in zip(drawn, picks, strict=True)]
    picked = found.picked.set_index("metric").loc["SE", ["after", "after_low", "after_high"]]
    assert list(picked) == pytest.approx([np.mean(scores), *np.percentile(scores, [2.5, 97.5])])
    shares = np.bincount(np.array(picks) // 4) / REPLICATES
    assert list(found.variants["picked_percent"]) == pytest.approx(100 * shares)


@pytest.mark.parametrize("combinations", [1, 3])
def test_pairing_shows_a_small_steady_gain_that_the_separate_intervals_hide(combinations):
    wrong = np.random.default_rng(2).uniform(0.02, 0.6, (40, 1)) + [0, 0.1, 0.2][:combinations]
    found = contrasts_of([variant("a", wrong), variant("b", wrong - 0.01)], 0)
    first, second = (row(found.scores, label) for label in "ab")
    assert second["low"] < first["value"] < second["value"] < first["high"]
    ends = ["difference", "difference_low", "difference_high"]
    assert list(first[ends]) == [0, 0, 0] and list(second[ends]) == pytest.approx([1, 1, 1])
    assert list(row(found.shared, "b")[ends]) == pytest.approx([1, 1, 1])
    assert "a clear gain" in variant_finding(found, "flutter")[0]


def test_patients_are_matched_by_name_where_a_variant_lacks_some():
    wrong = np.random.default_rng(3).uniform(0, 0.6, (40, 1))
    found = contrasts_of([variant("all", wrong), variant("most", wrong[1:], PATIENTS[1:])], 0)
    fewer = row(found.scores, "most")
    assert fewer["value"] == pytest.approx(100 - 100 * wrong[1:].mean())
    assert fewer["difference_high"] - fewer["difference_low"] < (fewer["high"] - fewer["low"]) / 4
