import numpy as np
import pandas as pd
import pytest
from scipy import stats

from rhythmlab.holter.windows.study.intervals import (
    episode_intervals,
    score_intervals,
    share_intervals,
)


def test_intervals_are_those_of_resampling_patients_and_not_windows():
    rng = np.random.default_rng(0)
    patient, label = np.repeat(np.arange(40), 50), np.tile([0, 1], 1000)
    score = rng.normal(0, 1, 40)[patient] + rng.normal(2 * label - 1, 0.5)
    windows = pd.DataFrame({"patient": patient, "record": patient, "label": label, "score": score})
    windows = windows.assign(database="d", start_s=np.arange(2000), split=0, threshold=0.2)
    right = (windows["score"] > 0.2) == (label == 1)
    each = 100 * right[label == 1].groupby(windows["patient"]).mean()
    expected = stats.bootstrap((each,), np.mean, method="percentile", rng=0).confidence_interval
    assert score_intervals(windows).loc["SE"].tolist() == pytest.approx(list(expected), abs=1.2)
    shares = share_intervals(right, windows["label"], windows["patient"])
    assert shares.loc[1].tolist() == pytest.approx([40, *expected], abs=1.2)


def test_one_patient_gives_no_interval():
    columns = ([1.0, 0, 1, 0], ["rare", "rare", "common", "common"], ["a", "a", "a", "b"])
    shares = share_intervals(*map(pd.Series, columns))
    assert shares["low"].isna().to_dict() == {"common": False, "rare": True}


def test_episodes_are_resampled_by_patient_with_each_record_counted_once():
    rng = np.random.default_rng(0)
    false_alarms = rng.poisson(rng.lognormal(0, 1, 40))
    unused = ["reference", "found", "true", "on_va", "reference_s", "found_s", "detected_s"]
    counts = pd.DataFrame({"record": range(80), "detected": false_alarms.repeat(2), "hours": 1.0})
    counts = counts.assign(protocol="records", split=0, database="d", scope="all", delays_s=None)
    counts = counts.assign(on_va_s=0, **dict.fromkeys(unused, 0))
    patients = {("d", record): f"person {record // 2}" for record in range(80)}
    tested = pd.concat([counts, counts[:20].assign(split=1)])
    hourly = episode_intervals(tested, patients, "database").set_index("metric")
    expected = stats.bootstrap((false_alarms,), np.mean, method="percentile", rng=0)
    found = hourly.loc["false_alarms_per_hour", ["measured", "low", "high"]].tolist()
    assert found == pytest.approx([false_alarms.mean(), *expected.confidence_interval], abs=0.08)
