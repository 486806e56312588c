from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from rhythmlab import Detector
from rhythmlab.holter.windows.measuring import Measurer
from rhythmlab.holter.windows.peaks import peaks_apart
from rhythmlab.holter.windows.stream import shipped_model

WIDTH = 2000
SECONDS = np.arange(3 * WIDTH) / 250


def trains(samples):
    return np.array([window.has_beat_train() for window in Measurer(250).push(samples)])


def shaken(sinus, hz):
    """Three clean windows, then three under a tremor that is as tall as the beats."""
    phase = 2 * np.pi * hz * SECONDS + 2 * np.sin(1.3 * SECONDS)
    tremor = np.ptp(sinus[:WIDTH]) / 2 * (1 + 0.3 * np.sin(2.1 * SECONDS)) * np.sin(phase)
    return sinus[: 6 * WIDTH] + np.concatenate([0 * tremor, tremor])


@given(st.integers(0, 10**6), st.integers(1, 30), st.floats(-1, 1))
def test_peaks_are_those_of_scipy(seed, apart, least):
    rng = np.random.default_rng(seed)
    x = np.repeat(rng.standard_normal(150), rng.integers(1, 4, 150))
    expected, _ = signal.find_peaks(x, least, distance=apart)
    np.testing.assert_array_equal(peaks_apart(x, np.full(len(x), least), apart), expected)


def test_sinus_rhythm_has_a_train_and_va_has_none(simulated_records):
    lead, rhythms = simulated_records[0]
    found, va_share = trains(lead.millivolts), rhythms.va.reshape(-1, WIDTH).mean(axis=1)
    assert found[va_share == 0].mean() > 0.8
    assert not found[va_share == 1].any()


@pytest.mark.parametrize("hz", [3.5, 5])
def test_beats_under_a_tremor_are_found_and_stop_its_alarm(ecg, hz):
    samples = shaken(ecg, hz)
    assert trains(samples).all()
    without = Detector(250, replace(shipped_model(), beat_train_cap=None)).push(samples)
    decisions = Detector(250).push(samples)
    assert "VA" in [decision.verdict for decision in without]
    assert "VA" not in [decision.verdict for decision in decisions]


def test_a_recording_that_starts_in_vt_does_not_take_it_for_the_patients_own_beats():
    since_s = SECONDS % (60 / 140) - 0.2
    assert not trains(since_s * np.exp(-((since_s / 0.04) ** 2))).any()
