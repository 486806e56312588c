"""A classifier from a user's file, through the planning and the cache but with no Snakemake."""

import re

import numpy as np
import pytest
import yaml

from rhythmlab import InputError
from rhythmlab.config.loading import load_settings
from rhythmlab.experiment import classifier as plan
from rhythmlab.learning.learners import learner_of
from rhythmlab.learning.splits import random_splits
from rhythmlab.learning.sweep import Sweep
from rhythmlab.learning.validation import Splits
from rhythmlab.store.cache import Cache
from rhythmlab.store.content import Store
from svm_oracle import clouds
from workflow_runs import CHECKOUT

NOISY = """
from pathlib import Path
import numpy as np

rng = np.random.default_rng(0)

class Noisy:
    def fit(self, x, y):
        self.noise = float((Path(__file__).parent / ("noise" + ".txt")).read_text())

    def decision_function(self, x):
        return x[:, 0] + self.noise * rng.normal(size=len(x))
"""
BUILT = """
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline

ready = make_pipeline(LogisticRegression())

def build(cost):
    return LogisticRegression(C=cost)
"""
X, LABELS = clouds(240, 1)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in {"mine.py": NOISY, "built.py": BUILT, "noise.txt": "1"}.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def scores(config, splits=2, cache=None):
    settings = load_settings(config)
    assert settings.catalogue
    plan.check_classifier(settings)
    functions = {e.name: {"file": str(e.path)} for e in plan.plugged_in_classifier(settings)}
    roles = random_splits(np.arange(12), splits, 0.3, 0)
    sweep = Sweep({"a": X[:, 0]}, {"records": Splits(LABELS, np.arange(240) % 12, roles)})
    learner = learner_of(plan.learner_params(settings), functions)
    return sweep.scores("a", ["records"], learner, cache).tobytes()


def test_added_splits_equal_a_cold_run_and_an_edited_data_file_is_noticed(folder):
    config = {"plugins": ["mine.py"], "classifier": "Noisy", "sizes": 1}
    cache = Cache(Store(folder / "cache"), "sweep", "code")
    scores(config, 2, cache)
    assert scores(config, 3, cache) == (before := scores(config, 3))
    assert (cache.computed, cache.reused) == (2, 1)
    (folder / "noise.txt").write_text("30")
    assert scores(config, 3, cache) == scores(config, 3) != before


@pytest.mark.parametrize(
    "config",
    [
        {"plugins": ["built.py"], "classifier": {"estimator": "build", "params": {"cost": 0.01}}},
        {"classifier": {"estimator": "built.ready", "params": {"logisticregression__C": 0.01}}},
        {"classifier": {"estimator": "built.py:build", "params": {"cost": "1e-2"}}},
    ],
)
def test_a_file_can_give_a_function_or_a_ready_pipeline(config):
    plain = {"estimator": "sklearn.linear_model.LogisticRegression", "params": {"C": 0.01}}
    assert scores(config | {"sizes": 1}) == scores({"classifier": plain, "sizes": 1})


def test_the_version_of_the_classifiers_library_is_among_its_params():
    params = plan.learner_params(load_settings({"classifier": "pandas.Something"}))
    assert {"pandas", "scikit-learn"} <= params["libraries"].keys()


@pytest.mark.parametrize(
    ("name", "cause"),
    [("mine.Noisy", r"mine.py, line 9: Noisy on 1 feature"), ("mine.Nosy", "defines no Nosy")],
)
def test_a_fault_is_found_while_planning_with_its_line(folder, name, cause):
    (folder / "noise.txt").write_text("loud")
    with pytest.raises(InputError, match=cause):
        plan.check_classifier(load_settings({"classifier": name}))


def test_the_guide_shows_the_example_as_it_is_and_each_of_its_configs_can_be_fitted(monkeypatch):
    monkeypatch.chdir(CHECKOUT)
    guide = (CHECKOUT / "docs/classifiers.md").read_text()
    assert (CHECKOUT / "examples/nearest_mean.py").read_text().split('"""', 2)[2].strip() in guide
    configs = [yaml.safe_load(text) for text in re.findall("```yaml(.*?)```", guide, re.DOTALL)]
    assert len({scores(config | {"sizes": 1}) for config in configs}) == len(configs) == 4
