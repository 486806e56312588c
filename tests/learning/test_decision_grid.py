import numpy as np
import pytest
from sklearn.svm import SVC

from rhythmlab.errors import InputError
from rhythmlab.learning.decision_grid import DecisionGrid
from rhythmlab.learning.svm.model import fit
from rhythmlab.learning.svm.settings import SvmSettings

RNG = np.random.default_rng(0)
POINTS = RNG.uniform(-1, 1, (300, 2))
LABELS = np.hypot(*POINTS.T) + RNG.normal(0, 0.1, 300) > 0.6


def grid_of(scale):
    settings = SvmSettings(200, 2.5, "sklearn", scale=scale, class_weight="none")
    return DecisionGrid(fit(POINTS, LABELS, settings))


def test_it_predicts_as_scikit_learn_does_up_to_the_corners():
    points = np.vstack([np.random.default_rng(1).uniform(-1, 1, (20_000, 2)), [[1, 1], [-1, -1]]])
    expected = SVC(C=200, gamma=2.5).fit(POINTS, LABELS).predict(points)
    assert np.array_equal(grid_of(scale=False).predict(*points.T.copy()), expected)


@pytest.mark.parametrize("scale", [False, True])
def test_it_is_exact_a_hair_from_the_boundary(scale):
    grid = grid_of(scale)
    predicted = grid.model.decision(POINTS) > 0
    above, below = POINTS[predicted][:50], POINTS[~predicted][:50]
    for _ in range(20):
        middle = (above + below) / 2
        is_above = (grid.model.decision(middle) > 0)[:, None]
        above, below = np.where(is_above, middle, above), np.where(is_above, below, middle)
    assert grid.predict(*above.T.copy()).all()
    assert not grid.predict(*below.T.copy()).any()


@pytest.mark.parametrize("value", [1.01, np.nan])
def test_points_off_the_grid_are_refused(value):
    with pytest.raises(InputError, match=r"\[-1, 1\]"):
        grid_of(scale=False).predict(np.array([0.0]), np.array([value]))
