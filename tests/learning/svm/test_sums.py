import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rhythmlab.learning.svm.blocks import gather, pick
from rhythmlab.learning.svm.gaussian import BELL_ERROR
from rhythmlab.learning.svm.sums import add_sums, plain_sums
from svm_oracle import gaussian


def padded(rows):
    return gather(np.ascontiguousarray(rows.T), np.arange(len(rows)))


def error_and_bound(points, centres, weights, allowance):
    table = padded(points)
    sums = np.zeros(table.shape[1])
    bound = add_sums(
        sums, table, padded(centres), pick(weights, np.arange(len(weights))), allowance
    )
    return np.abs(sums[: len(points)] - gaussian(points, centres, 0.5) @ weights).max(), bound


def test_the_kernel_is_within_its_stated_error_at_every_distance():
    distances = np.append(np.linspace(0, 40, 100_001), [1e9, 1e200])[:, None]
    values = plain_sums(padded(distances), padded(np.zeros((1, 1))), np.ones(1))[: len(distances)]
    assert values[0] == 1
    expected = gaussian(distances, [[0]], 0.5)[:, 0]
    np.testing.assert_allclose(values, expected, rtol=BELL_ERROR, atol=1e-130)


@given(
    seed=st.integers(0, 999),
    features=st.sampled_from([1, 2, 3, 5, 14, 100]),
    spread=st.sampled_from([1e-6, 0.02, 0.14, 1.0, 6.0]),
    tails=st.sampled_from([0.5, 3, 99]),
    allowance=st.sampled_from([1e-2, 1e-5, 1e-9]),
)
def test_the_error_bound_holds_whatever_the_outliers(seed, features, spread, tails, allowance):
    rng = np.random.default_rng(seed)
    points = spread * rng.standard_t(tails, size=(700, features))
    points = points[np.argsort((points**2).sum(axis=1))]
    weights = rng.uniform(-1, 5, 700) * (rng.random(700) < 0.5)
    error, bound = error_and_bound(points, points, weights, allowance)
    assert error <= bound <= allowance + 1e-8


@pytest.mark.parametrize("centre", [0.05, -0.3, 1.0, 3.0])
def test_the_bound_is_nearly_reached_when_nothing_cancels(centre):
    points, centres = np.full((3200, 1), 0.4999), np.full((500, 1), centre)
    results = [
        error_and_bound(points, centres, np.ones(500), allowance)
        for allowance in np.geomspace(1e-2, 1e-6, 30)
    ]
    assert 0.2 < max(error / bound for error, bound in results) <= 1
