import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rhythmlab.dsp.dtw import dtw_cost, dtw_path

signals = st.lists(st.floats(-5, 5), min_size=1, max_size=40).map(np.array)


def plain_dtw(a, b):
    costs = np.full((len(a) + 1, len(b) + 1), np.inf)
    costs[0, 0] = 0
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            best = min(costs[i, j], costs[i, j + 1], costs[i + 1, j])
            costs[i + 1, j + 1] = (x - y) * (x - y) + best
    return costs[-1, -1]


@given(signals, signals)
def test_cost_equals_the_textbook_recurrence(a, b):
    assert dtw_cost(a, b) == plain_dtw(a, b)


@pytest.mark.parametrize("lengths", [(200, 231), (257, 64), (1, 100), (100, 1)])
def test_cost_is_exact_at_the_lengths_of_real_beats(lengths):
    a, b = (np.random.default_rng(n).normal(size=n) for n in lengths)
    assert dtw_cost(a, b) == plain_dtw(a, b)


@given(signals, signals)
def test_path_joins_the_ends_in_single_steps_at_the_least_cost(a, b):
    path = dtw_path(a, b)
    assert path[[0, -1]].tolist() == [[0, 0], [len(a) - 1, len(b) - 1]]
    assert set(map(tuple, np.diff(path, axis=0))) <= {(0, 1), (1, 0), (1, 1)}
    assert np.sum((a[path[:, 0]] - b[path[:, 1]]) ** 2) == pytest.approx(plain_dtw(a, b))
