"""What is a pause, and what only looks like one."""

import numpy as np
import pytest

from drawn_af import RATE_HZ, drawn_lead, sinus_intervals
from drawn_ecg import beats_at, fibrillation
from rhythmlab.holter.beats.shipped import shipped_beat_model
from rhythmlab.holter.beats.stream import findings_of
from rhythmlab.holter.recent import RecentSignal
from rhythmlab.holter.rhythms.pauses import PauseWatch

NOISE = np.random.default_rng(0).normal(0, 1, 4 * RATE_HZ)


def beatless(interval_s, filling=None, va=()):
    """Scan a sinus rhythm with one long interval, four seconds of which may be replaced."""
    lead, times_s = drawn_lead(np.r_[sinus_intervals(20), interval_s, sinus_intervals(20)], True)
    if filling is not None:
        lead[round((times_s[19] + 0.6) * RATE_HZ) :][: 4 * RATE_HZ] = filling
    found = findings_of(lead, RATE_HZ, shipped_beat_model())
    watch = PauseWatch(RecentSignal.whole(lead[:, None], RATE_HZ))
    watch.add(found)
    return watch.beatless(found, va), [times_s[19:21]]


@pytest.mark.parametrize("p_waves", [[], [0.4, 1.2, 2.0, 2.8, 3.6]])
def test_a_quiet_interval_is_a_pause_with_or_without_blocked_p_waves(p_waves):
    found, expected = beatless(5, 0.01 * NOISE + beats_at(p_waves, 4, RATE_HZ, 0.12, 0.022, 0))
    np.testing.assert_allclose(found.pauses, expected, atol=0.03)
    assert not found.silences


@pytest.mark.parametrize(
    "filling",
    [
        np.nan,
        0.0,
        0.01 * NOISE + 3,
        0.15 * NOISE,
        0.4 * np.sin(2 * np.pi * 50 * np.arange(len(NOISE)) / RATE_HZ),
        0.4 * fibrillation(4, RATE_HZ),
    ],
    ids=["gap", "flat", "jump", "noise", "hum", "fine VF"],
)
def test_a_fault_of_the_lead_or_vf_is_no_pause(filling):
    assert not beatless(5, filling)[0].pauses


def test_a_shorter_interval_or_one_in_va_is_none():
    assert not beatless(2.8)[0].pauses
    assert not beatless(5, va=[(16, 24)])[0].pauses


@pytest.mark.parametrize("length_s", [18, 28, 40])
def test_a_long_asystole_is_told_of_once(length_s):
    found, ((start_s, end_s),) = beatless(length_s)
    (told,) = [*found.pauses, *found.silences]
    # The beat finder may doubt the first beats after it.
    assert told[0] == pytest.approx(start_s, abs=0.03) and end_s - 0.03 < told[1] < end_s + 8
