"""The ready configs in experiments/, and the example plug-in of docs/own-feature.md."""

import numpy as np
import pandas as pd
import pytest
import yaml
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import confusion_matrix, roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from rhythmlab import InputError, Windows
from rhythmlab.config.loading import load_settings
from rhythmlab.experiment.classifier import check_classifier
from rhythmlab.experiment.plan import plan_experiments
from rhythmlab.features.catalogue import catalogue
from rhythmlab.features.extraction import extract
from rhythmlab.studies.cheng2017.plan import changed_settings
from rhythmlab.workflow.stages import Stages
from workflow_runs import CHECKOUT, SMALL_STUDY, run_workflow

EXAMPLE = CHECKOUT / "examples/crest_factor.py"
# What each one changes.
EXPERIMENTS = {
    "adaptive_template": ["template"],
    "all_26": ["features"],
    "all_34": ["features"],
    "class_weight_5": ["svm"],
    "four_features": ["sizes"],
    "gradient_boosting": ["classifier"],
    "lda": ["classifier"],
    "logistic_regression": ["classifier"],
    "reading_literal": ["template"],
    "reading_pearson": ["template"],
    "reading_scaled": [],
    "shortlist": ["features"],
    "svm_grid": ["svm"],
    "window_16s": ["window_s"],
    "window_2s": ["window_s", "features"],
    "window_4s": ["window_s"],
}
FEATURE_COUNTS = {"all_26": 26, "all_34": 34, "shortlist": 7, "window_2s": 17}


def planned(config):
    """Check a config as the workflow does before it starts any job."""
    settings = load_settings(config)
    stages = Stages(settings)
    plan_experiments(stages, {"cheng2017": settings})
    return settings, stages.sweeps["cheng2017"]


FILES = sorted(CHECKOUT.glob("experiments/*.yaml"))
NAMED = [path for path in FILES if "experiments" in yaml.safe_load(path.read_text())]


@pytest.mark.parametrize("path", NAMED, ids=lambda path: path.stem)
def test_each_file_of_named_experiments_is_valid_and_has_its_own_name_as_a_target(
    path, monkeypatch
):
    monkeypatch.chdir(CHECKOUT)
    settings, _ = planned(yaml.safe_load(path.read_text()))
    assert path.stem in settings.experiments


@pytest.mark.parametrize("path", [p for p in FILES if p not in NAMED], ids=lambda path: path.stem)
def test_each_experiment_is_valid_and_changes_what_its_name_says(path):
    settings, sweep = planned(yaml.safe_load(path.read_text()))
    check_classifier(settings)
    assert changed_settings(settings) == EXPERIMENTS[path.stem]
    assert len(sweep.features) == FEATURE_COUNTS.get(path.stem, 19)
    if path.stem.startswith(("reading_", "window_")):
        assert path.stem in (
            f"reading_{settings.template.reading}",
            f"window_{settings.window_s:g}s",
        )
    assert settings.results.as_posix() == f"results/experiments/{path.stem}"


def test_a_window_too_short_for_a_feature_is_refused_before_any_job():
    with pytest.raises(InputError, match="TCSC needs windows of at least 3 s, and window_s is 2"):
        planned({"window_s": 2})


@pytest.mark.parametrize(
    ("stated", "message"),
    [("9.5", "Mine needs windows of at least 9.5 s"), ("2 * 5", "line 1: write")],
)
def test_a_plug_in_states_its_shortest_window_as_a_number(tmp_path, stated, message):
    plugin = tmp_path / "mine.py"
    plugin.write_text(f'@feature("Mine", shortest_s={stated})\ndef mine(windows): ...\n')
    with pytest.raises(InputError, match=message):
        planned({"plugins": [plugin]})


def test_the_guide_shows_the_example_as_it_is():
    code = EXAMPLE.read_text().split('"""', 2)[2].strip()
    assert code in (CHECKOUT / "docs/own-feature.md").read_text()


def test_the_example_gives_the_values_that_it_promises():
    sine = np.sin(2 * np.pi * np.arange(2000) / 40)
    windows = Windows(np.concatenate([sine, np.zeros(2000)]), 250, 8)
    assert extract(catalogue([EXAMPLE])["Crest"], windows) == pytest.approx([np.sqrt(2), 0])


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The example plug-in, with logistic regression as the classifier."""
    logistic = yaml.safe_load((CHECKOUT / "experiments/logistic_regression.yaml").read_text())
    config = SMALL_STUDY | {"plugins": [str(EXAMPLE)], "features": ["VFleak"], "nested": True}
    config["classifier"] = logistic["classifier"]
    return run_workflow(tmp_path_factory.mktemp("logistic"), config=config).results / "cheng2017"


def test_the_example_plug_in_joins_the_sweep(study):
    auc = pd.read_parquet(study / "scores.parquet").groupby("features")["AUC"].mean()
    assert set(auc.index) == {"Crest", "VFleak", "VFleak+Crest"}
    assert auc["Crest"] > 80
    added = pd.read_csv(study / "tables/simulated_plugins.csv").set_index("feature").loc["Crest"]
    assert added["mean_difference"] == pytest.approx(auc["VFleak+Crest"] - auc["VFleak"], abs=1e-4)


@pytest.mark.parametrize("folder", [".", "nested"])
def test_logistic_regression_through_the_workflow_equals_scikit_learn_by_hand(study, folder):
    features = pd.read_parquet(study / "features.parquet")
    splits, scores = (
        pd.read_parquet(study / folder / f"{n}.parquet") for n in ("splits", "scores")
    )
    assert scores["AUC"].count() >= 3
    for row in scores.dropna(subset="AUC").itertuples():
        rows, names = features.merge(splits[splits["split"] == row.split]), row.features.split("+")
        train, test = (rows[rows["role"] == role] for role in ("train", "test"))
        model = make_pipeline(StandardScaler(), LogisticRegression(class_weight="balanced"))
        values = model.fit(train[names], train["label"]).decision_function(test[names])
        counts = confusion_matrix(test["label"], values > 0).ravel()
        assert list(counts) == [row.TN, row.FP, row.FN, row.TP]
        assert 100 * roc_auc_score(test["label"], values) == pytest.approx(row.AUC)


def test_the_report_of_another_classifier_does_not_pass_for_a_reproduction(study):
    page = (study / "report.html").read_text()
    assert "LogisticRegression" in page and "RBF SVM" not in page
    assert "published method" in page and "not like for like" in page
    assert "another classifier" in (study / "comparison.csv").read_text()
