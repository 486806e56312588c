import numpy as np
import pandas as pd

from rhythmlab.dsp.filters import preprocess
from rhythmlab.dsp.gaps import bridge_gaps
from rhythmlab.records.study_records import read_lead


def test_filters_equal_alonso_atienzas(real_data):
    reference = pd.read_csv(real_data / "reference/filtered_cudb.csv")
    assert reference.shape == (2000, 6)
    for column, expected in reference.items():
        record, start, _ = column.split("_")
        start = int(start.removeprefix("start"))
        recording = read_lead(real_data / "physionet/cudb/1.0.0" / record)
        filtered = preprocess(recording.millivolts, recording.rate_hz)
        np.testing.assert_allclose(filtered[start : start + 2000], expected, rtol=0, atol=1e-9)


def test_drift_and_mains_go_and_the_ecg_band_stays_in_phase():
    time_s = np.arange(7500) / 250
    wanted = np.sin(2 * np.pi * 6 * time_s)
    unwanted = 3 + np.sin(2 * np.pi * 0.05 * time_s) + np.sin(2 * np.pi * 60 * time_s)
    assert np.abs(preprocess(unwanted, 250)[500:-500]).max() < 0.01
    np.testing.assert_allclose(preprocess(wanted, 250)[500:-500], wanted[500:-500], atol=0.08)


def test_gaps_are_bridged_by_straight_lines():
    gappy = np.array([np.nan, 1, np.nan, np.nan, 4, np.nan])
    assert bridge_gaps(gappy).tolist() == [1, 1, 2, 3, 4, 4]
    assert bridge_gaps(np.full(3, np.nan)).tolist() == [0, 0, 0]
