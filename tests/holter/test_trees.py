import json

import lightgbm
import numpy as np
import pytest

from rhythmlab.holter.boosting import fit_trees
from rhythmlab.holter.trees import Trees

SETTINGS = {"num_iterations": 30, "num_leaves": 7, "seed": 0}
STUMP = {"roots": [0], "measure": [1, -1, -1], "value": [0.5, -1.0, 2.0], "above": [2, 0, 0]}


def test_stored_trees_give_the_log_odds_that_lightgbm_gives():
    rng = np.random.default_rng(0)
    measures, unseen = rng.normal(size=(2, 600, 4))
    labels = measures[:, 0] * measures[:, 1] + rng.normal(0, 0.3, 600) > 0.4
    weights = rng.uniform(0.5, 2, 600)
    stored = json.loads(json.dumps(fit_trees(measures, labels, weights, SETTINGS).plain()))
    reference = lightgbm.train(
        SETTINGS | {"objective": "binary", "verbosity": -1, "num_threads": 1},
        lightgbm.Dataset(measures, label=labels, weight=weights),
    )
    expected = reference.predict(unseen, raw_score=True, num_threads=1)
    np.testing.assert_allclose(Trees.from_plain(stored, 4)(unseen), expected, atol=1e-4)


def test_a_measure_at_the_threshold_takes_the_lower_branch():
    assert Trees.from_plain(STUMP, 2)(np.array([[9, 0.5], [0, 0.6]])).tolist() == [-1, 2]


@pytest.mark.parametrize(
    "change",
    [
        {"above": [0, 0, 0]},
        {"above": [3, 0, 0]},
        {"measure": [2, -1, -1]},
        {"measure": [1, -1, 0]},
        {"roots": [3]},
        {"roots": []},
        {"value": [0.5, 1.0]},
        {"value": [0.5, 1.0, float("nan")]},
    ],
)
def test_trees_that_could_not_be_walked_are_refused(change):
    with pytest.raises(ValueError, match="trees"):
        Trees.from_plain(STUMP | change, 2)
