import numpy as np
import pytest
from scipy import ndimage

from rhythmlab.features.variability import morphology
from rhythmlab.features.variability.beats import Beats, detected_beats
from rhythmlab.features.variability.metrics import variability
from rhythmlab.records.recording import Recording

RATE_HZ = 125
WIDTH = 80


def ecg(t_waves_mv):
    """Equal beats of 0.64 s, but for the height of each T wave."""
    times_s = np.arange(WIDTH) / RATE_HZ
    qrs, t_wave = (np.exp(-(((times_s - at) / s) ** 2)) for at, s in ((0.08, 0.015), (0.35, 0.03)))
    millivolts = (qrs + np.outer(t_waves_mv, t_wave)).ravel()
    marks = np.arange(len(t_waves_mv)) * WIDTH + 10
    return Recording(millivolts, RATE_HZ), Beats(marks, np.ones(len(marks), dtype=bool), RATE_HZ)


def varying(count=300):
    return ecg(np.random.default_rng(0).normal(0.3, 0.05, count))


def test_baseline_removal_in_blocks_equals_two_whole_median_filters(monkeypatch):
    monkeypatch.setattr(morphology, "_BLOCK", 333)
    x = np.cumsum(np.random.default_rng(0).normal(size=2000))
    baseline = ndimage.median_filter(x, 51, mode="nearest")
    baseline = ndimage.median_filter(baseline, 151, mode="nearest")
    assert np.array_equal(morphology.remove_baseline(Recording(x, 250)), x - baseline)


def test_distance_is_the_squared_change_in_units_of_the_r_height():
    marks = np.arange(30) * WIDTH
    flat = np.zeros(30 * WIDTH)
    flat[marks] = 2.0
    flat[marks + 40] = np.where(np.arange(30) % 2, 0.8, 1.0)
    beats = Beats(marks, np.ones(30, dtype=bool), RATE_HZ)
    times_s, distances = morphology.shape_distances(flat, beats, np.ones(29, dtype=bool))
    np.testing.assert_allclose(times_s, marks[1:-1] / RATE_HZ)
    np.testing.assert_allclose(distances, (0.2 / 2.0) ** 2)


def test_mv_rises_with_changing_shape_and_ignores_gain_and_offset():
    recording, beats = varying()
    steady, _ = ecg(np.full(300, 0.3))
    louder = Recording(5 * recording.millivolts + 3, RATE_HZ)
    mv = variability(beats, recording)["MV"]
    assert mv > 0
    assert variability(beats, steady)["MV"] < 1e-6 * mv
    assert variability(beats, louder)["MV"] == pytest.approx(mv)


def test_mv_is_missing_on_a_short_stretch_and_without_a_signal():
    recording, beats = varying(40)
    for found in (variability(beats, recording), variability(varying()[1], None)):
        assert np.isnan([found["MV"], found["MV-LF/HF"]]).all()
        assert found["AVNN"] == pytest.approx(0.64)


def test_lost_signal_is_not_taken_for_a_long_interval():
    recording, _ = varying()
    recording.millivolts[100 * WIDTH : 110 * WIDTH] = np.nan
    found = variability(detected_beats(recording, "pan_tompkins"), recording)
    assert found["SDNN"] < 0.005
    assert found["NN/RR"] < 1
