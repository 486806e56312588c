import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_curve

from rhythmlab.holter.windows.study.alone import ALL_DATABASES, FIXED, OWN, alone_rates
from rhythmlab.holter.windows.study.splits import patient_splits, with_handheld


@pytest.fixture(scope="module")
def windows():
    rng = np.random.default_rng(0)
    patient, label = np.repeat(np.arange(30), 100), np.tile([0, 0, 0, 1], 750)
    score = rng.normal(0, 0.5, 30)[patient] + rng.normal(3 * label, 1)
    score[::50] = np.nan
    table = pd.DataFrame({"patient": patient, "record": patient, "label": label, "score": score})
    database = np.where(patient < 10, "ward", "unit")
    return table.assign(database=database, start_s=np.arange(3000), split=0, threshold=1.0)


def test_rates_are_those_of_the_verdicts_and_of_the_roc_curve(windows):
    # A window that is tested twice must not count twice.
    rates = alone_rates(pd.concat([windows, windows[:700].assign(split=1)]))
    measured = rates.set_index(["threshold", "database", "metric"])["measured"]
    ward = windows[windows["database"] == "ward"]
    alarms = 100 * (ward["score"] > 1).groupby(ward["label"]).mean()
    assert measured[OWN, "ward", "SE"] == pytest.approx(alarms[1])
    assert measured[OWN, "ward", "SP"] == pytest.approx(100 - alarms[0])
    false, true, _ = roc_curve(windows["label"], windows["score"].fillna(-99))
    best = 100 * true[false <= 0.03].max()
    assert measured[FIXED, ALL_DATABASES, "SE"] == pytest.approx(best, abs=0.3)
    assert 97 <= measured[FIXED, ALL_DATABASES, "SP"] < 97.1
    sensitivities = rates[rates["metric"] == "SE"]
    assert sensitivities.eval("low < measured < high").all()


def test_each_five_splits_test_every_patient_once_unless_a_share_is_asked_for(windows):
    def tests(count, share):
        splits = patient_splits(windows, count, share, seed=0, held_out=["ward"])
        assert set(splits["protocol"]) == {"records", "test_ward"}
        return splits.query("protocol == 'records' and role == 'test'")

    folded = tests(10, None)
    assert folded.groupby(["record", folded["split"] // 5]).size().tolist() == [1] * 60
    pd.testing.assert_frame_equal(tests(3, None), folded[folded["split"] < 3])
    assert tests(4, 0.3).groupby("split").size().tolist() == [9] * 4


@pytest.mark.parametrize("count", [1, 2, 5, 7])
def test_every_handheld_recording_is_tested_however_few_the_splits(windows, count):
    names = [f"A{number}" for number in range(12)]
    handheld = pd.DataFrame({"database": "handheld", "record": names, "patient": names})
    splits = with_handheld(patient_splits(windows, count, None, 0, ["ward"]), handheld, seed=0)
    tested = splits.query("database == 'handheld' and role == 'test'")
    assert (set(tested["record"]), set(tested["protocol"])) == (set(names), {"records"})
