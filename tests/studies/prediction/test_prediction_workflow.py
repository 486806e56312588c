import hashlib
import shutil

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from loopback import serving
from made_up_series import write_cohort
from workflow_runs import CHECKOUT, run_workflow

STUDY = {
    "ahead_s": [10, 60], "window_s": 150, "sizes": [1], "folds": 3, "repeats": 2,
    "inner_folds": 2, "extra_features": ["Alternation"],
}  # fmt: skip


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The study, downloaded from a server that is laid out as MVTDB is."""
    folder = tmp_path_factory.mktemp("prediction")
    top = folder / "mirror/mvtdb/1.0"
    write_cohort(top / "data", people=16, faster_s=0.15)
    sums = (
        f"{hashlib.sha256(f.read_bytes()).hexdigest()} data/{f.name}\n" for f in top.glob("*/*")
    )
    (top / "SHA256SUMS.txt").write_text("".join(sums))
    shutil.copy(CHECKOUT / "examples/alternation.py", folder)
    with serving(folder / "mirror") as server, pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        config = {"mirror": server.url, "plugins": ["alternation.py"], "prediction": STUDY}
        return run_workflow(folder, "prediction", config=config).results / "prediction"


def test_copies_and_unusable_series_are_left_out_and_named(study):
    table = pd.read_csv(study / "tables/left_out.csv").set_index("record")
    assert table["left_out"].to_dict() == {
        "data/p00_mr3": "a copy",
        "data/p02_mr3": "a copy",
        "data/p03_vt3": "no onset is found",
        "data/p04_mr3": "too short",
    }
    assert not pd.read_parquet(study / "features.parquet")["record"].isin(table.index).any()


def test_no_person_is_on_both_sides_even_under_two_names(study):
    splits = pd.read_parquet(study / "splits.parquet")
    splits["person"] = splits["record"].str[5:8].replace("p02", "p01")
    assert set(splits["protocol"]) == {"records", "inner", "own_controls"}
    assert splits.groupby(["protocol", "split", "person"])["role"].nunique().max() == 1


def test_the_summary_is_the_mean_auc_of_the_stored_predictions(study):
    summary = pd.read_csv(study / "summary.csv")
    assert list(summary) == ["ahead_s", "features", "AUC", "low", "high"]
    summary = summary.set_index(["ahead_s", "features"])
    tested = pd.read_parquet(study / "predictions.parquet").groupby(["ahead_s", "model", "split"])
    by_split = tested.apply(lambda rows: 100 * roc_auc_score(rows["label"], rows["score"]))
    expected = by_split.groupby(["ahead_s", "model"]).mean()
    np.testing.assert_allclose(summary["AUC"], expected[summary.index], atol=0.006)
    assert ((summary["low"] <= summary["AUC"]) & (summary["AUC"] <= summary["high"])).all()
    assert summary.at[(60, "rate"), "low"] > 75


def test_an_answer_is_the_mean_difference_over_the_lead_times(study):
    auc = pd.read_csv(study / "summary.csv").groupby("features")["AUC"].mean()
    answers = pd.read_csv(study / "tables/answers.csv").query("ahead_s == 'mean'")
    assert len(answers) == 5
    expected = auc[answers["model"]].to_numpy() - auc[answers["baseline"]].to_numpy()
    np.testing.assert_allclose(answers["value"], expected, atol=0.011)


def test_a_plug_ins_feature_is_swept_and_the_report_answers_first(study):
    assert "Alternation" in set(pd.read_parquet(study / "scores.parquet")["features"])
    page = (study / "report.html").read_text()
    assert page.index("Does HRV add anything") < page.index("How far ahead")
    assert "Leakage: the arrhythmia left in" in page
    assert pd.read_csv(study / "comparison.csv")["measured"].notna().all()
