from datetime import timedelta

import numpy as np
import pytest
from matplotlib.figure import Figure

from rhythmlab.reports.clock import clock, clock_axis


def test_a_time_within_a_day_reads_as_pythons_own():
    for seconds in np.random.default_rng(0).uniform(0, 86_400, 200):
        assert clock(seconds) == str(timedelta(seconds=int(seconds)))


@pytest.mark.parametrize(
    ("seconds", "decimals", "text"),
    [
        (59.99, 1, "0:00:59.9"),
        (0.29, 2, "0:00:00.29"),
        (90_061, 0, "25:01:01"),
        (-2, 0, "-0:00:02"),
    ],
)
def test_the_rest_is_cut_off_and_the_hours_go_on(seconds, decimals, text):
    assert clock(seconds, decimals) == text


@pytest.mark.parametrize(
    ("limits_s", "labels"),
    [
        ((213, 229), ["0:03:35", "0:03:40", "0:03:45"]),
        ((0.1, 1.6), ["0:00:00.5", "0:00:01.0", "0:00:01.5"]),
        ((0, 7 * 86_400), ["0:00:00", "48:00:00", "96:00:00", "144:00:00"]),
    ],
)
def test_an_axis_is_marked_at_round_times(limits_s, labels):
    axes = Figure().subplots()
    axes.set_xlim(limits_s)
    clock_axis(axes, most_ticks=4)
    assert [label.get_text() for label in axes.get_xticklabels()] == labels
    assert axes.get_xlim() == limits_s
