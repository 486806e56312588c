import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rhythmlab import Detector

WIDTH = 2000
SECONDS = np.arange(4 * WIDTH) / 250
NOISE = np.random.default_rng(0).standard_normal(len(SECONDS))
# What replaces four windows, and the reason that each must get.
FAULTS = {
    "missing": (lambda x: x * np.nan, "gap"),
    "infinite": (lambda x: np.full_like(x, np.inf), "gap"),
    "zero": (lambda x: 0 * x, "flat"),
    "stuck at a rail": (lambda x: 0 * x + 5, "flat"),
    "flickering": (lambda x: np.round(NOISE / 2).clip(-2, 2) / 200, "flat"),
    "hum alone": (lambda x: np.sin(2 * np.pi * 50.1 * SECONDS), "lead-off"),
    "drift alone": (lambda x: np.sin(0.7 * SECONDS) + NOISE / 1000, "lead-off"),
    "rail to rail": (lambda x: 5 * np.sign(np.sin(2 * np.pi * 4 * SECONDS + 0.1)), "clipping"),
    "white noise": (lambda x: x + 5 * NOISE, "noise"),
}


@pytest.fixture(scope="module")
def sinus(ecg):
    return np.tile(ecg[: 2 * WIDTH], 5)


def with_fault(samples, fault, start):
    changed, part = samples.copy(), slice(start, start + len(SECONDS))
    changed[part] = fault(samples[part])
    return Detector(250).push(changed)


@pytest.mark.parametrize("name", FAULTS)
@pytest.mark.parametrize("first", [0, 3])
def test_a_fault_is_named_and_leaves_no_trace(sinus, name, first):
    fault, reason = FAULTS[name]
    told = [(d.verdict, d.reason) for d in with_fault(sinus, fault, first * WIDTH)]
    fine = [("non-VA", "")]
    assert told == fine * first + [("unreadable", reason)] * 4 + fine * (6 - first)


@pytest.mark.parametrize("name", FAULTS)
@pytest.mark.parametrize("late_s", [2, 4, 6])
def test_the_edges_of_a_fault_raise_no_alarm(cudb, name, late_s):
    decisions = with_fault(cudb("cu01")[0][: 9 * WIDTH], FAULTS[name][0], 3 * WIDTH + 250 * late_s)
    assert "VA" not in [decision.verdict for decision in decisions]


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_within_vf_is_no_alarm_and_the_alarm_returns(cudb, name):
    samples = cudb("cu01")[0][24 * WIDTH : 37 * WIDTH]
    told = [decision.verdict for decision in with_fault(samples, FAULTS[name][0], 6 * WIDTH)]
    assert told[4:] == ["VA"] * 2 + ["unreadable"] * 4 + ["VA"] * 3


def test_clipping_makes_sinus_rhythm_unreadable_but_leaves_vf_its_alarm(cudb):
    def clip(x):
        return np.clip(x, *np.quantile(x, (0.2, 0.8)))

    samples, _ = cudb("cu01")
    assert {d.reason for d in with_fault(samples, clip, 5 * WIDTH)[5:9]} == {"clipping"}
    assert {d.verdict for d in with_fault(samples, clip, 27 * WIDTH)[27:31]} == {"VA"}


@pytest.mark.parametrize(
    "blemish",
    [
        lambda x: x + 0.3 * np.sin(2 * np.pi * 60 * SECONDS),
        lambda x: x + 2 * np.sin(2 * SECONDS),
        lambda x: x + 0.05 * NOISE,
        lambda x: np.where(NOISE > 2.5, np.nan, x),
        lambda x: x / 10,
    ],
)
def test_an_ordinary_blemish_stays_readable(sinus, blemish):
    assert {decision.verdict for decision in with_fault(sinus, blemish, 3 * WIDTH)} == {"non-VA"}


@pytest.mark.filterwarnings("error")
@given(st.lists(st.tuples(st.floats(), st.integers(1, 2500)), min_size=1, max_size=8))
def test_no_samples_can_poison_the_windows_after_them(sinus, runs):
    odd = np.resize(np.concatenate([np.full(count, value) for value, count in runs]), WIDTH)
    decisions = Detector(250).push(np.concatenate([sinus[:WIDTH], odd, sinus[:WIDTH]]))
    assert decisions[1].verdict == "unreadable"
    assert decisions[2].verdict == "non-VA"
    assert np.isfinite(decisions[2].score)


@pytest.mark.parametrize("seed", range(12))
def test_an_amplifier_that_is_overloaded_as_electrodes_go_on_raises_no_alarm(sinus, seed):
    rng, time_s = np.random.default_rng(seed), SECONDS[:WIDTH]
    swings = np.interp(time_s, np.linspace(0, 8, 50), rng.standard_normal(50)) * (time_s < 4)
    for at_s in rng.uniform(1, 7, 3):
        since_s = np.maximum(time_s - at_s, 0)
        swings += rng.choice((-4, 4)) * (since_s > 0) * np.exp(-since_s / rng.uniform(0.6, 1.2))
    attaching = (30 * swings + sinus[:WIDTH]).clip(-30, 30)
    before = NOISE[:WIDTH] / 5000 if seed % 2 else sinus[:WIDTH]
    decisions = Detector(250).push(np.concatenate([before, attaching, sinus[: 2 * WIDTH]]))
    assert [d.verdict for d in decisions[1:]] == ["unreadable", "non-VA", "non-VA"]
    assert decisions[1].reason == "clipping"


def test_ripples_far_under_the_patients_beats_are_unreadable_and_no_alarm(cudb):
    samples, _ = cudb("cu01")
    told = {}
    for gain in (1, 0.5, 0.05):
        vf = gain * samples[30 * WIDTH : 33 * WIDTH]
        decisions = Detector(250).push(np.concatenate([samples[: 5 * WIDTH], vf]))
        told[gain] = {decision.verdict for decision in decisions[5:]}
    assert told == {1: {"VA"}, 0.5: {"VA"}, 0.05: {"unreadable"}}
