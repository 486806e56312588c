import numpy as np
import pytest

import rhythmlab
from drawn_ecg import beats_at, fibrillation
from drawn_hearts import narrow_heart
from rhythmlab.errors import InputWarning
from rhythmlab.holter.beats.findings import Findings
from rhythmlab.holter.beats.intervals import are_nn
from rhythmlab.holter.beats.rate_range import FASTEST_BPM
from rhythmlab.holter.beats.spikes import spike_rate_bpm

TIME_S = np.arange(10_000) / 500


@pytest.mark.parametrize(
    ("rate_bpm", "r_width_s", "rate_hz"),
    [(300, 0.008, 250), (380, 0.004, 500), (550, 0.002, 1000), (750, 0.002, 2000)],
)
def test_a_heart_that_is_too_fast_gets_a_warning_and_no_beats(rate_bpm, r_width_s, rate_hz):
    signal, _ = narrow_heart(rate_bpm, r_width_s, rate_hz=rate_hz, noise=0.04)
    signal += 0.2 * np.sin(2 * np.pi * 50 * np.arange(len(signal)) / rate_hz)
    assert spike_rate_bpm(signal, rate_hz) == pytest.approx(rate_bpm, rel=0.02)
    with pytest.warns(InputWarning, match="too fast for 25 s.*20 to 280 a minute"):
        assert rhythmlab.find_beats(signal, rate_hz).empty


def test_a_heart_that_is_too_slow_gets_a_warning():
    with pytest.warns(InputWarning, match="too slow, at 17 a minute"):
        rhythmlab.find_beats(narrow_heart(17, duration_s=60)[0], 500)


@pytest.mark.parametrize(
    "signal",
    [
        np.random.default_rng(0).normal(size=len(TIME_S)),
        np.sin(2 * np.pi * 60 * TIME_S) ** 9,
        np.sin(2 * np.pi * 5.5 * TIME_S),
        np.clip(4 * np.sin(2 * np.pi * 3 * TIME_S), -1, 1),
        fibrillation(20, 500),
        beats_at(np.arange(1, 20, 1.6), 20, 500) + 0.2 * np.cos(np.pi * 5 * TIME_S) ** 20,
        narrow_heart(170, t_wave=1.0)[0],
    ],
    ids=["noise", "hum", "flutter", "clipped VT", "VF", "atrial flutter", "tall T waves"],
)
def test_other_fast_waves_are_not_taken_for_a_heart(signal):
    assert spike_rate_bpm(signal, 500) < FASTEST_BPM


@pytest.mark.parametrize(
    ("intervals_s", "left_out"),
    [
        ([0.55] * 5 + [1.1] + [0.55] * 5, [5]),
        ([1.1] + [0.55] * 5, [0]),
        ([0.55] * 5 + [1.1] * 5, []),
        ([0.7, 0.65, 0.7, 1.1, 1.0, 0.8, 0.7], []),
    ],
    ids=["a missed beat", "at the start", "a lasting change", "a deep breath"],
)
def test_an_interval_with_room_for_a_missed_beat_is_not_nn(intervals_s, left_out):
    time_s = np.cumsum([0, *intervals_s])
    found = Findings(time_s, np.full(len(time_s), "N"), np.zeros(len(time_s)))
    assert np.flatnonzero(~are_nn(found)).tolist() == left_out
