import numpy as np
import pytest

import rhythmlab
from drawn_ecg import beats_at, fibrillation
from drawn_hearts import drawn_from, narrow_heart, paced_heart, steady_s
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


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rate_bpm", [22, 150, 210, 260])
@pytest.mark.parametrize(("r_width_s", "t_wave"), [(0.005, 0.25), (0.008, 0.7), (0.012, -0.5)])
def test_a_steady_narrow_rhythm_is_normal_throughout_the_range(rate_bpm, r_width_s, t_wave):
    signal, time_s = narrow_heart(rate_bpm, r_width_s, t_wave, noise=0.03)
    beats = rhythmlab.find_beats(signal, 500)
    assert "".join(beats["label"]) == "N" * len(time_s)
    assert beats["time_s"].to_numpy() == pytest.approx(time_s, abs=0.03)


@pytest.mark.parametrize("rate_bpm", [150, 180])
def test_a_wide_rhythm_that_is_fast_throughout_is_still_ventricular(rate_bpm):
    waves = [(0, 0.035, 1), (0.07, 0.035, -0.5), (0.2, 0.05, -0.4)]
    beats = rhythmlab.find_beats(drawn_from(waves, steady_s(rate_bpm, 25), 500), 500)
    assert (beats["label"] == "V").mean() > 0.9


@pytest.mark.parametrize(("rate_bpm", "av_delay_s"), [(60, 0.2), (70, 0.25), (90, 0.15)])
@pytest.mark.parametrize(("spike", "rate_hz"), [(0.7, 500), (3, 250), (6, 1000)])
def test_the_spikes_of_a_pacemaker_are_no_beats(rate_bpm, av_delay_s, spike, rate_hz):
    signal, time_s = paced_heart(rate_bpm, av_delay_s, spike, rate_hz=rate_hz)
    beats = rhythmlab.find_beats(signal, rate_hz)
    assert "".join(beats["label"]) == "N" * len(time_s)
    assert beats["time_s"].to_numpy() == pytest.approx(time_s, abs=0.1)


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
