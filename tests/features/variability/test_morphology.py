import numpy as np
import pytest

from rhythmlab.features.variability import beats as beat_finding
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


def test_baseline_removal_keeps_the_waves_and_takes_away_wander():
    clean = ecg(np.full(50, 0.3))[0].millivolts
    wander = 2 + 0.3 * np.sin(2 * np.pi * 0.1 * np.arange(len(clean)) / RATE_HZ)
    assert np.abs(morphology.remove_baseline(clean + wander, RATE_HZ) - clean).max() < 0.06


@pytest.mark.parametrize("detector", beat_finding.DETECTORS)
def test_working_in_blocks_changes_no_beat_and_no_metric(detector, monkeypatch):
    recording, _ = varying(200)
    whole = detected_beats(recording, detector)
    metrics = variability(whole, recording)
    # The first seam falls on a beat.
    monkeypatch.setattr(beat_finding, "_BLOCK", int(whole.samples[50]))
    monkeypatch.setattr(morphology, "_BLOCK", 1234)
    assert len(whole.samples) >= 199
    assert detected_beats(recording, detector).samples.tolist() == whole.samples.tolist()
    assert variability(whole, recording) == pytest.approx(metrics, nan_ok=True)


def test_distance_is_the_squared_change_in_units_of_the_r_height():
    marks = np.arange(30) * WIDTH
    flat = np.zeros(30 * WIDTH)
    flat[marks] = 2.0
    flat[marks + 40] = np.where(np.arange(30) % 2, 0.8, 1.0)
    beats = Beats(marks, np.ones(30, dtype=bool), RATE_HZ)
    times_s, distances = morphology.shape_distances(
        Recording(flat, RATE_HZ), beats, np.ones(29, dtype=bool)
    )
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
