import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_curve

from rhythmlab.experiment.additions import gain_of_best, mean_gain
from rhythmlab.learning.patient_errors import PatientErrors
from rhythmlab.studies.cheng2017.operating_points import specificity_at


@pytest.mark.parametrize("sensitivity", [50, 66.67, 97.47, 100])
def test_specificity_at_a_sensitivity_is_read_off_the_roc_curve(sensitivity):
    labels = np.arange(300) % 2
    values = np.random.default_rng(0).normal(labels).round(1)
    false, found, _ = roc_curve(labels, values, drop_intermediate=False)
    expected = 100 - 100 * false[np.round(100 * found, 2) >= sensitivity].min()
    assert specificity_at(labels, values, sensitivity) == pytest.approx(expected)


def test_a_features_gain_is_measured_against_the_same_combinations_without_it():
    auc = pd.Series({"A": 90, "B": 80, "New": 70, "A+B": 92, "A+New": 95, "B+New": 81})
    most = np.full((4, 20), 5.0)
    errors = PatientErrors(auc.index, most[:, :, None] * (1 - auc.to_numpy() / 100), most)
    np.testing.assert_allclose(gain_of_best(errors, ["New"], 0)["difference"], 95 - 92)
    np.testing.assert_allclose(mean_gain(errors, "New", 0)["difference"], (5 + 1) / 2)
    assert mean_gain(errors.only([3, 4, 5]), "New", 0) is None
