import gc
import math
import sys
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from rhythmlab import Decision, Detector, Episode, InputError, episodes
from rhythmlab.dsp.segments import label_windows

WIDTH = 2000


def verdicts(samples, rate_hz=250):
    return [decision.verdict for decision in Detector(rate_hz).push(samples)]


def scores(samples, rate_hz=250):
    return np.array([decision.score for decision in Detector(rate_hz).push(samples)])


def test_it_finds_simulated_va_that_it_was_not_trained_on(simulated_records):
    right = []
    for lead, rhythms in simulated_records:
        windows = label_windows(lead, rhythms, 8)
        alarms = np.array(verdicts(lead.millivolts)) == "VA"
        right += list((alarms == windows["label"])[windows["va_share"].isin([0, 1])])
    assert np.mean(right) > 0.9


@settings(max_examples=12)
@given(st.lists(st.integers(0, 40_000), max_size=12), st.sampled_from([250, 128.57, 360]))
def test_any_chunks_give_the_very_decisions_of_the_whole(ecg, cuts, rate_hz):
    samples = ecg.copy()
    samples[5900:6300] = np.nan
    live = Detector(rate_hz)
    pieces = [d for chunk in np.split(samples, sorted(cuts)) for d in live.push(chunk)]
    assert repr(pieces) == repr(Detector(rate_hz).push(samples))


def test_a_decision_comes_with_its_last_sample_so_it_cannot_use_a_later_one(ecg):
    live, whole = Detector(250), Detector(250).push(ecg)
    made = {index: d for index, sample in enumerate(ecg[:4001]) for d in live.push(sample)}
    assert made == {WIDTH - 1: whole[0], 2 * WIDTH - 1: whole[1]}


def test_windows_do_not_drift_at_a_rate_that_is_not_whole():
    live = Detector(100.3)
    assert len(live.push(np.zeros(math.ceil(400 * 100.3) - 1))) == 49
    assert [(d.start_s, d.end_s) for d in live.push([0.0])] == [(392, 400)]


def test_the_caller_may_reuse_its_buffer(ecg):
    live, buffer, decisions = Detector(250), np.empty(500), []
    for chunk in ecg.reshape(-1, 500):
        buffer[:] = chunk
        decisions += live.push(buffer)
    assert repr(decisions) == repr(Detector(250).push(ecg))


@pytest.mark.parametrize(
    ("gain", "offset"), [(-1, 0), (1e-3, 0), (-1e3, 0), (200, 1024), (1e150, 0)]
)
def test_gain_polarity_and_offset_do_not_matter(ecg, gain, offset):
    np.testing.assert_allclose(scores(gain * ecg + offset), scores(ecg), atol=1e-5)


def test_unsigned_counts_and_masked_samples_are_understood(ecg):
    counts = np.round(np.nan_to_num(ecg) * 400 + 30_000)
    np.testing.assert_array_equal(scores(counts.astype(np.uint16)), scores(counts))
    masked = np.ma.masked_array(counts, np.arange(len(counts)) < WIDTH)
    assert Detector(250).push(masked)[0].reason == "gap"


@pytest.mark.parametrize("rate_hz", [100, 128, 360, 1000, 4000])
def test_the_rate_hardly_moves_a_score(ecg, rate_hz):
    samples = np.nan_to_num(ecg)
    resampled = signal.resample_poly(samples, rate_hz, 250)
    assert np.nanmedian(np.abs(scores(resampled, rate_hz) - scores(samples))) < 0.1


def test_memory_does_not_grow_with_the_recording(ecg):
    live = Detector(250)
    live.push(ecg)
    tracemalloc.start()
    held = []
    for _ in range(5):
        live.push(ecg)
        gc.collect()
        # NumPy looks up attributes by fresh strings, and Python's cache of such look-ups holds on
        # to them until its 4,096 slots are full. That grows for a while, and is not the detector's.
        getattr(sys, "_clear_internal_caches", sys._clear_type_cache)()
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    # Sixty windows pass in between, and less than the samples of one may be kept.
    assert held[-1] - held[1] < WIDTH * 8


@pytest.mark.parametrize("rate_hz", [0, -250, 99, 10_001, math.nan, math.inf])
def test_a_rate_out_of_range_is_refused(rate_hz):
    with pytest.raises(InputError, match="100 to 10000 Hz"):
        Detector(rate_hz)


@pytest.mark.parametrize("chunk", [np.zeros((10, 2)), ["0.1"], [0.1, None], [[1], [1, 2]], 1j])
def test_a_chunk_that_is_not_one_lead_is_refused(chunk):
    with pytest.raises(InputError, match="one-dimensional"):
        Detector(250).push(chunk)


def test_episodes_are_runs_of_va_that_anything_else_ends():
    told = ["VA", "VA", "unreadable", "VA", "non-VA", "VA"]
    decisions = (Decision(8 * i, 8 * i + 8, 5 - i, verdict) for i, verdict in enumerate(told))
    expected = [Episode(0, 16, 8, 5), Episode(24, 32, 32, 2), Episode(40, 48, 48, 0)]
    assert episodes(decisions) == expected


def test_real_vf_raises_one_timely_alarm(cudb):
    samples, va = cudb("cu01")
    (episode,) = episodes(Detector(250).push(samples))
    assert 0 < episode.alarm_s - va.argmax() / 250 < 12
    assert episode.end_s == len(samples) // WIDTH * 8


@pytest.mark.parametrize("name", ["cu01", "cu04", "cu05", "cu07", "cu10", "cu11"])
@pytest.mark.parametrize("before", [[], np.full(3 * WIDTH, np.nan), np.zeros(3 * WIDTH)])
def test_a_record_with_nothing_before_its_vf_gets_its_alarm(cudb, name, before):
    samples, va = cudb(name)
    vf = samples[va.argmax() + WIDTH :][: 4 * WIDTH]
    assert verdicts(np.concatenate([before, vf]))[-4:] == ["VA"] * 4


def test_a_long_episode_does_not_become_the_baseline(cudb):
    samples, _ = cudb("cu01")
    hour_of_vf = np.tile(samples[30 * WIDTH : 45 * WIDTH], 30)
    assert set(verdicts(np.concatenate([samples[: 10 * WIDTH], hour_of_vf]))[10:]) == {"VA"}
