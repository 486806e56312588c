"""Models of the samples, with no Snakemake. tests/workflow/test_demo.py has one in a run."""

import runpy
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.base import BaseEstimator
from sklearn.ensemble import BaggingClassifier
from sklearn.metrics import roc_auc_score
from threadpoolctl import threadpool_limits

from rhythmlab.config.loading import load_settings
from rhythmlab.dsp.signal_files import Lead, write_signal
from rhythmlab.errors import InputError
from rhythmlab.experiment.models.plan import plugged_in_model, training_params
from rhythmlab.experiment.models.samples import window_samples
from rhythmlab.experiment.plan import check_classifiers, plan_experiments
from rhythmlab.experiment.protocols import study_splits
from rhythmlab.learning.estimators import prepared
from rhythmlab.parquet import write_table
from rhythmlab.records.recording import Recording
from rhythmlab.store.cache import Cache
from rhythmlab.store.code import code_of
from rhythmlab.store.content import Store
from rhythmlab.workflow.stages import Stages
from workflow_runs import CHECKOUT

BAYES = "sklearn.naive_bayes.GaussianNB"
PLUGIN = """
from pathlib import Path
import numpy as np
from threadpoolctl import threadpool_info

class Noisy:
    def fit(self, x, y):
        self.noise = float(Path("noise" + ".txt").read_text())

    def decision_function(self, x):
        return x.std(axis=1) + self.noise * np.random.normal(size=len(x))

class Spy:
    def fit(self, x, y):
        self.seen = x
        assert x.base is None and {pool["num_threads"] for pool in threadpool_info()} == {1}

    def decision_function(self, x):
        return np.isin(x[:, 0], self.seen[:, 0]) + float(len(self.seen))

class Broken(Spy):
    def decision_function(self, x):
        return np.where(np.arange(len(x)) < 2, np.nan, 0)

class Mute:
    def fit(self, x, y):
        raise AssertionError("It was trained.")
"""
SEGMENTS = pd.DataFrame({"database": "ward", "record": (np.arange(120) // 12).astype(str)})
SEGMENTS = SEGMENTS.assign(patient=SEGMENTS["record"], label=np.arange(120) % 2)
FIT = runpy.run_path(str(CHECKOUT / "workflow_scripts/models/fit.py"))["main"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CUDA_VISIBLE_DEVICES", "0")  # So that what a fit sets is undone.
    Path("mine.py").write_text(PLUGIN)
    Path("noise.txt").write_text("1")
    # Positive windows have a wave of 8 samples under their noise.
    wave = 3 * np.sin(np.arange(64) * np.pi / 4) * SEGMENTS[["label"]].to_numpy()
    samples = np.random.default_rng(0).normal(size=(120, 64)) + wave
    np.save("samples.npy", samples.astype(np.float32))


def fit(spec, name="mine", splits=2, seed=0, cache="cache", segments=SEGMENTS):
    """Run the job of split 0. Return its scores, and whether it had to train."""
    settings = load_settings({"plugins": ["mine.py"], "models": {name: spec}, "seed": seed})
    write_table(study_splits(SEGMENTS, splits, 0.3, 0, []), Path("splits.parquet"))
    write_table(segments, Path("segments.parquet"))
    functions = {
        each.name: {"file": str(each.path), "code": code_of(each.path, each.function).digest}
        for each in plugged_in_model(settings, name)
    }
    job_cache = Cache(Store(Path(cache).resolve()), "models", "code", functions)
    inputs = {table: Path(f"{table}.parquet") for table in ("segments", "splits")}
    params = {"model": name, "protocol": "records", "split": 0, "threads": 1}
    params["training"] = training_params(settings, name)
    FIT(inputs | {"samples": Path("samples.npy")}, {"decisions": "out.npy"}, params, job_cache)
    return np.load("out.npy"), bool(job_cache.computed)


def planned(config):
    settings = load_settings(config | {"plugins": ["mine.py"]}).cut_for(2)
    stages = Stages(settings)
    check_classifiers(plan_experiments(stages, {"cheng2017": settings}).values())
    return stages.sweeps


def test_a_model_sees_only_the_training_windows_and_keeps_to_its_threads():
    with threadpool_limits(2):
        scores, _ = fit("Spy")
    split = SEGMENTS.merge(pd.read_parquet("splits.parquet").query("split == 0"))
    expected = np.where(split["role"] == "test", (split["role"] == "train").sum(), np.nan)
    np.testing.assert_array_equal(scores, expected)


def test_the_labels_of_the_tested_windows_have_no_effect():
    scores, _ = fit(BAYES)
    flipped = SEGMENTS["label"].where(np.isnan(scores), 1 - SEGMENTS["label"])
    np.testing.assert_array_equal(fit(BAYES, segments=SEGMENTS.assign(label=flipped))[0], scores)


def test_a_split_whose_training_windows_lack_a_class_has_no_scores():
    assert np.isnan(fit(BAYES, segments=SEGMENTS.assign(label=0))[0]).all()


def test_a_model_is_trained_again_only_when_its_scores_can_change():
    first, _ = fit("Noisy")
    np.testing.assert_array_equal(fit("Noisy", cache="empty")[0], first)
    Path("mine.py").write_text(f"# A comment.\n{PLUGIN}\ndef a_feature(windows): ...")
    resources = {"estimator": "Noisy", "mem_mb": 9, "runtime": 9, "splits": 1}
    assert not fit(resources, name="renamed", splits=5)[1]

    def assert_differs(scores, was_trained):
        assert was_trained and not np.array_equal(scores, first, equal_nan=True)

    assert_differs(*fit("Noisy", seed=1))
    Path("noise.txt").write_text("2")
    assert_differs(*fit("Noisy"))
    Path("noise.txt").write_text("1")
    Path("mine.py").write_text(PLUGIN.replace("x.std(", "x.max("))
    assert_differs(*fit("Noisy"))


@pytest.mark.parametrize(
    ("spec", "cause"),
    [
        ("Broken", "models.mine: Broken raised ValueError: 2 of its 36 scores are NaN"),
        ("Mute", "models.mine: Mute has neither decision_function nor predict_proba"),
        ({"estimator": "Noisy", "params": {"depth": 1}}, "models.mine.params: Noisy has no param"),
    ],
)
def test_a_faulty_model_stops_its_job_and_is_named(spec, cause):
    with pytest.raises(InputError, match=cause):
        fit(spec)


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        ({"models": {"MAV": BAYES}}, "models.MAV: a feature has this name"),
        ({"models": {"net": BAYES, "Net": BAYES}}, "models.Net: apart from letter case"),
        ({"models": {"a+b": BAYES}}, r"a\+b"),
        ({"models": {"net": "mine.py:Nosy"}}, "models.net: .*mine.py defines no Nosy"),
        ({"models": {"net": f"{BAYES}x"}}, "models.net: cannot find .* Did you mean 'GaussianNB'"),
        ({"models": {"net": "sklearn.linear_model.Ridge"}}, "models.net: Ridge has neither"),
        ({"models": {"net": {"estimator": BAYES, "gpu": 1}}}, "Did you mean 'gpus'"),
        ({"experiments": {"e": {"vary": {"models.net.rate_hz": [1, 2]}}}}, "name of its own"),
    ],
)
def test_a_mistaken_model_is_refused_before_any_job(config, cause):
    with pytest.raises(InputError, match=cause):
        planned(config)


def test_an_experiment_changes_replaces_or_drops_the_models_that_it_inherits():
    inherited = {"estimator": BAYES, "params": {"var_smoothing": 1}, "splits": 2}
    own = {"a": {"splits": 9}, "b": {"estimator": "Spy"}, "c": None}
    entries = {"own": {"models": own, "splits": 3, "held_out": ["cudb"]}, "none": {"models": None}}
    sweeps = planned({"models": dict.fromkeys("abc", inherited), "experiments": entries})
    each = [("records", 0), ("records", 1), ("records", 2), ("test_cudb", 0)]
    fits = [(fit.model, fit.protocol, fit.split) for fit in sweeps["own"].model_fits]
    assert fits == [(model, *split) for model in "ab" for split in each]
    assert len(sweeps["cheng2017"].model_fits) == 3 * (2 + 2)
    assert not sweeps["none"].model_fits and not sweeps["own/nested"].model_fits


def test_variants_share_a_models_fits_only_if_they_have_the_same_windows():
    entry = {"models": {"net": "Spy"}, "vary": {"window_s": [8, 4], "svm.C": [1, 10]}}
    sweeps = planned({"experiments": {"trial": entry}})
    first, second, third, fourth = (s.model_files for s in sweeps.values() if s.model_fits)
    assert first == second and third == fourth and not set(first) & set(third)


def test_an_unset_n_jobs_is_left_only_where_it_means_one_job():
    class Greedy(BaseEstimator):
        def __init__(self, n_jobs=None):
            self.n_jobs = n_jobs

    unset = prepared(BaggingClassifier(Greedy()), 0, threads=3)
    assert (unset.n_jobs, unset.estimator.n_jobs) == (None, 3)
    assert prepared(BaggingClassifier(n_jobs=-1), 0, threads=3).n_jobs == 3


@pytest.mark.parametrize("rate_hz", [None, 64, 62.5, 500])
def test_records_of_any_rate_give_the_same_wave_at_the_same_times(rate_hz):
    def wave(times_s):
        return np.sin(2 * np.pi * 3.3 * times_s)

    rows = []
    for database, own_hz in {"fast": 360, "slow": 257}.items():
        (batch := Path(database, "0")).mkdir(parents=True)
        lead = Recording(wave(np.arange(30 * own_hz) / own_hz), own_hz, "II")
        write_signal(lead, Lead("100", 1).file_in(batch))
        rows += [(database, own_hz, first / own_hz) for first in (0, 1001, 22 * own_hz)]
    segments = pd.DataFrame(rows[::-1], columns=["database", "rate_hz", "start_s"])
    segments = segments.assign(record="100", channel=1, window_s=8.0)
    samples = window_samples(segments, [Path("fast/0"), Path("slow/0")], rate_hz)
    times_s = segments[["start_s"]].to_numpy() + np.arange(0, 8, 1 / (rate_hz or 257))
    errors = np.abs(samples - wave(times_s))
    assert samples.dtype == np.float32 and errors[:, 20:-20].max() < 0.005 and errors.max() < 0.1


@pytest.mark.skipif(not find_spec("torch"), reason="needs the optional extra torch")
def test_the_example_network_learns_and_follows_the_seed():
    spec = {"estimator": f"{CHECKOUT}/examples/convnet.py:ConvNet", "params": {"steps": 20}}
    scores, _ = fit(spec)
    tested = ~np.isnan(scores)
    assert roc_auc_score(SEGMENTS["label"][tested], scores[tested]) > 0.95
    np.testing.assert_array_equal(fit(spec, cache="empty")[0], scores)
    assert not np.array_equal(fit(spec, seed=1)[0], scores, equal_nan=True)
