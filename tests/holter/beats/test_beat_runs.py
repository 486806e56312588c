import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rhythmlab.holter.beats.flutter import FlutterWatch
from rhythmlab.holter.beats.order import ascending
from rhythmlab.holter.beats.runs import RunFinder
from rhythmlab.holter.beats.sustained import SvtWatch


def runs_of(labels, intervals_s, cut=0):
    time_s, labels = np.cumsum(intervals_s), np.array(list(labels))
    finder, scores = RunFinder(), np.ones(len(time_s))
    first = finder.push(time_s[:cut], labels[:cut], scores[:cut], time_s[cut])
    return first + finder.push(time_s[cut:], labels[cut:], scores[cut:], math.inf)


@pytest.mark.parametrize(
    ("labels", "intervals_s", "beats"),
    [
        ("NVVN", [0.4] * 4, []),
        ("NVVVN", [0.4] * 5, [3]),
        ("VVVVV", [0.62] * 5, []),
        ("VVV?VVVV", [0.4] * 8, [3, 4]),
        ("VVVVVV", [1, 0.7, 0.5, 0.5, 0.5, 0.7], [4]),
        ("VVVVVV", [1, 0.4, 0.4, 0.7, 0.4, 0.4], [6]),
        ("VVVVVV", [1, 0.4, 0.4, 2.0, 0.4, 0.4], [3, 3]),
    ],
)
def test_a_run_is_three_v_beats_in_a_row_at_over_100_a_minute(labels, intervals_s, beats):
    assert [run.beats for run in runs_of(labels, intervals_s)] == beats


@given(st.lists(st.tuples(st.sampled_from("VVVVN"), st.floats(0.25, 0.8)), min_size=8), st.data())
def test_runs_do_not_depend_on_where_the_labels_are_cut(beats, data):
    labels, intervals_s = zip(*beats, strict=True)
    runs = runs_of(labels, intervals_s)
    assert runs_of(labels, intervals_s, data.draw(st.integers(0, len(beats) - 1))) == runs
    assert all(run.rate_bpm > 100 for run in runs)


@pytest.mark.parametrize(
    ("interval_s", "fill", "waves"), [(0.25, 0.85, 12), (0.35, 0.85, 0), (0.25, 0.6, 0)]
)
def test_only_a_very_fast_and_sinuous_run_is_flutter(interval_s, fill, waves):
    ventricular = np.array([0.9] * 20 + [0.0, 0.9])
    found = FlutterWatch().push(interval_s * np.arange(22), ventricular, np.full(22, fill))
    assert np.flatnonzero(found).tolist() == list(range(20 - waves, 20))


@pytest.mark.parametrize(
    ("sinus_s", "onset", "later_s", "carried"),
    [
        (0.9, 10, [0.4] * 200 + [0.9] * 10, 200),
        (0.9, 10, [0.4] * 20 + [0.3, 0.5] + [0.4] * 20, 40),
        (0.9, 10, np.geomspace(0.4, 0.9, 200), pytest.approx(108, abs=5)),
        (0.9, 5, [0.4] * 200, 0),
        (0.45, 10, [0.4] * 200, 0),
    ],
    ids=["to its end", "past an odd beat", "until it slows", "too short", "no leap in rate"],
)
def test_a_run_of_s_beats_is_followed_while_it_is_fast_and_steady(sinus_s, onset, later_s, carried):
    time_s = np.cumsum([*[sinus_s] * 40, *[0.4] * onset, *later_s])
    labels = np.array(list("N" * 40 + "S" * onset + "N" * len(later_s)))
    watch = SvtWatch()
    parts = [watch.push(time_s[part], labels[part]) for part in (slice(44), slice(44, None))]
    assert np.count_nonzero(np.concatenate(parts) == "S") - onset == carried


def test_a_run_that_starts_with_v_beats_keeps_them_and_does_not_turn_normal():
    time_s, labels = np.cumsum([0.9] * 40 + [0.4] * 50), "N" * 40 + "V" * 20 + "N" * 30
    followed = SvtWatch().push(time_s, np.array(list(labels)))
    assert "".join(followed) == "N" * 40 + "V" * 20 + "S" * 30


@given(st.lists(st.integers(-5, 5).map(float)))
def test_counting_ranks_sorts(values):
    assert ascending(np.array(values, dtype=float)).tolist() == sorted(values)
