import re

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from latex_documents import typeset
from rhythmlab.config.loading import load_settings
from rhythmlab.errors import InputError
from rhythmlab.studies.li2014.plan import can_estimate_ahadb, plan_study
from rhythmlab.workflow.stages import Stages
from workflow_runs import run_workflow, simulated

FEATURES = ["Leakage", "Count2", "A3", "Kurtosis", "FreqBin"]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("li2014")
    config = {
        "sources": {"vfdb": simulated("vfdb", records=6)},
        "batches": 1,
        "li2014": {
            "databases": ["vfdb"],
            "channel": "all",
            "mains_hz": 50,
            "windows_s": [1],
            "features": FEATURES,
            "genetic": {"runs": 6},
            "selected": 3,
            "folds": 3,
            "repeats": 2,
        },
    }
    return run_workflow(folder, "li2014", config=config).results / "li2014"


def test_the_table_of_features_has_each_channel_and_length(study):
    features = pd.read_parquet(study / "features.parquet")
    keys = ["database", "record", "channel", "window_s", "start_s", "label"]
    assert list(features) == keys + FEATURES
    assert set(features["window_s"]) == {1, 5}
    assert set(features["channel"]) == {0, 1}
    assert features["Count2"].between(0, 1).all()


@pytest.mark.parametrize("protocol", ["odd_even", "odd_even_in_sample"])
def test_scores_are_those_of_svc_trained_on_the_odd_records(study, protocol):
    windows = pd.read_parquet(study / "features.parquet").query("window_s == 5")
    odd = windows["record"].isin(["sim01", "sim03", "sim05"])
    x, y = windows[["Count2", "Leakage"]], windows["label"]
    svc = SVC(gamma=0.01, class_weight={0: 1, 1: (y[odd] == 0).sum() / y[odd].sum()})
    model = make_pipeline(StandardScaler(), svc).fit(x[odd], y[odd])
    scored = odd if protocol.endswith("in_sample") else ~odd
    decisions = model.decision_function(x[scored])
    scores = pd.read_parquet(study / "scores.parquet").set_index(["protocol", "features"])
    ours = scores.sort_index().loc[[(protocol, "Count2+Leakage")]].squeeze()
    assert ours[["TP", "FP", "TN", "FN"]].sum() == scored.sum()
    assert ours["TP"] + ours["FP"] == pytest.approx((decisions > 0).sum(), abs=1)
    assert ours["AUC"] == pytest.approx(100 * roc_auc_score(y[scored], decisions), abs=0.05)


def test_every_combination_of_the_selected_is_swept_and_each_size_validated(study):
    ranking = pd.read_csv(study / "tables" / "simulated_table4_selection.csv")
    selected = set(ranking.loc[ranking["Measured: Selected"] == "yes", "Metric"])
    scores = pd.read_parquet(study / "scores.parquet")
    swept = scores.query("protocol == 'odd_even'")["features"].str.split("+")
    assert len(selected) == 3
    assert sum(set(names) <= selected for names in swept) == 7
    folds = scores.query("protocol == 'folds'").groupby(["window_s", "features"]).size()
    assert set(folds) == {3 * 2}
    for window_s in (1, 5):
        assert set(folds[window_s].index.str.count(r"\+")) == {0, 1, 2}


def test_the_comparison_and_the_gap_start_from_the_measured_scores(study):
    scores = pd.read_parquet(study / "scores.parquet")
    pair = scores.query("protocol == 'folds' and window_s == 5 and features == 'Count2+Leakage'")
    comparison = pd.read_csv(study / "comparison.csv")
    assert list(comparison) == ["figure", "published", "measured"]
    assert comparison["figure"].is_unique
    rows = comparison.set_index(
        comparison["figure"].str.removesuffix(" (measured on simulated data)")
    )
    accuracy = rows.loc["Table VI, Count2+Leakage: Ac"]
    assert accuracy["published"] == 96.3
    assert accuracy["measured"] == pytest.approx(pair["ACC"].mean(), abs=1e-4)
    assert np.isnan(rows.loc["Table III, FSMN: Ac", "measured"])
    gap = pd.read_csv(study / "tables" / "simulated_gap.csv")
    assert gap["Held-out folds: Ac"][0] == pytest.approx(pair["ACC"].mean())
    assert "First channels" in set(gap["Change"])


def test_the_pairs_intervals_lie_around_its_means_over_the_folds(study):
    scores = pd.read_parquet(study / "scores.parquet")
    pair = scores.query("protocol == 'folds' and window_s == 5 and features == 'Count2+Leakage'")
    for row in pd.read_parquet(study / "work/intervals.parquet").itertuples():
        assert row.estimate == pytest.approx(pair[row.metric].mean())
        assert row.low <= row.estimate <= row.high
        assert (
            f"{row.metric} {row.estimate:.1f} ({row.low:.1f} to"
            in (study / "report.html").read_text()
        )


def test_the_report_says_what_it_was_made_from(study):
    page = (study / "report.html").read_text()
    for expected in ("Table II.", "Table III.", "Table IV.", "Table V.", "Table VI.", "Simulated"):
        assert expected in page
    assert not re.search("AHADB|CUDB|would be", re.sub(r'base64,[^"]*', "", page))
    for figure in ("fig1_roc", "window_length", "gap"):
        for suffix in ("png", "svg", "pdf"):
            assert (study / "figures" / f"simulated_{figure}.{suffix}").is_file()


def test_the_tables_compile_as_latex(study, tmp_path):
    typeset([table.with_suffix(".tex") for table in study.glob("tables/*.csv")], tmp_path)


def test_a_users_own_ahadb_joins_the_study(tmp_path):
    config = {
        "sources": {"ahadb": {"folder": str(tmp_path)}},
        "li2014": {"databases": "vfdb,ahadb"},
    }
    settings = load_settings(config)
    plan_study(stages := Stages(settings), settings)
    assert stages.plans["li2014"].databases == ("vfdb", "ahadb")
    assert not can_estimate_ahadb(settings)


@pytest.mark.parametrize(
    ("study_config", "message"),
    [
        ({"databases": ["ahadb"]}, "no database 'ahadb'"),
        ({"features": ["Count2", "Lekage"]}, "Did you mean 'Leakage'"),
        ({"features": ["VFleak", "Leakage"]}, "by another name"),
        ({"features": ["Count2", "TCI"]}, "at least 3 s"),
    ],
)
def test_bad_settings_are_refused_before_any_job(study_config, message):
    settings = load_settings({"li2014": study_config})
    with pytest.raises(InputError, match=message):
        plan_study(Stages(settings), settings)


def test_ahadb_is_estimated_only_beside_the_papers_other_data():
    assert can_estimate_ahadb(load_settings({}))
    for config in (
        {"li2014": {"window_s": 8}},
        {"li2014": {"databases": ["vfdb"]}},
        {"sources": {"cudb": simulated("cudb")}},
    ):
        assert not can_estimate_ahadb(load_settings(config))
