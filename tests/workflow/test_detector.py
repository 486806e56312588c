import base64
import html
import json
import runpy

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import rhythmlab
from rhythmlab.experiment.protocols import study_splits
from rhythmlab.holter.windows import network_fitting, tree_fitting
from rhythmlab.holter.windows.study.report import caveats
from rhythmlab.parquet import write_table
from rhythmlab.records.study_records import read_lead
from rhythmlab.store.cache import Cache
from rhythmlab.store.content import Store
from workflow_runs import CHECKOUT, run_workflow, simulated

PLUGIN = """
from rhythmlab import feature

@feature("CrestFactor")
def crest_factor(windows):
    return abs(windows.millivolts).max(axis=1) / (windows.millivolts.std(axis=1) + 1e-9)
"""
COMBINATION = "VFleak+aveCC+CrestFactor"
CONFIG = {
    "sources": {
        "ward": simulated("vfdb", records=4),
        "unit": simulated("cudb", records=3, seed=1),
        "home": simulated("svdb", records=2, seed=2),
    },
    "databases": ["ward"],
    "splits": 2,
    "batches": 1,
    "shards": 1,
    "detector": {
        "databases": ["ward", "unit"],
        "held_out": ["unit"],
        "unseen": ["home"],
        "unseen_hours": 0.02,
        "splits": 2,
        "test_share": 0.3,
        "export": [COMBINATION],
    },
}


def write_challenges(folder):
    """Records of plain beats, in which VA fills the span of seconds that is given."""
    records = {
        "challenge-2015/late": (300, (284, 300), "#Ventricular_Flutter_Fib\n#True alarm"),
        "challenge-2015/early": (300, (200, 240), "#Ventricular_Flutter_Fib\n#False alarm"),
        "challenge-2015/asystole": (300, (284, 300), "#Asystole\n#False alarm"),
        "challenge-2017/A1": (30, (0, 0), ""),
        "challenge-2017/A2": (30, (8, 30), ""),
    }
    for name, (duration_s, (from_s, to_s), comments) in records.items():
        time_s, path = np.arange(250 * duration_s) / 250, folder / name
        beats = np.exp(-(((time_s % 0.83 - 0.3) / 0.015) ** 2)) + np.sin(7.6 * time_s) / 10
        waves = np.sin(30 * time_s + 3 * np.sin(2 * time_s)) * (1 + np.sin(3 * time_s) / 3) / 2
        if "2017" in name:  # These are trained on as free of VA, so they must not hold the same.
            waves = np.sin(20 * time_s) / 2 + np.sin(40 * time_s + 1) / 8
        path.parent.mkdir(parents=True, exist_ok=True)
        counts = 1000 * np.where((time_s >= from_s) & (time_s < to_s), waves, beats)
        counts.astype("<i2").tofile(path.with_suffix(".dat"))
        signal = f"{path.name}.dat 16 1000/mV 16 0 0 0 0 II"
        path.with_suffix(".hea").write_text(
            f"{path.name} 1 250 {len(counts)}\n{signal}\n{comments}"
        )
    (folder / "challenge-2017/REFERENCE.csv").write_text("A1,N\nA2,~\n")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("detector")
    (folder / "crest.py").write_text(PLUGIN)
    write_challenges(folder / "external")
    config = CONFIG | {"plugins": ["crest.py"], "external": "external"}
    return run_workflow(folder, "detector", config=config).results


@pytest.fixture(scope="module")
def predicted(results):
    return pd.read_parquet(results / "detector/predictions.parquet")


def lead_of(results, database, record):
    return read_lead(results / "demo/records" / database / record)


def test_scores_count_the_held_out_verdicts(results, predicted):
    scores = pd.read_parquet(results / "detector/scores.parquet").set_index(["protocol", "split"])
    protocols = scores.groupby("protocol").size().to_dict()
    assert protocols == {"records": 2, "records_alone": 2, "records_clean": 2, "test_unit": 1}
    tested = predicted[(predicted["protocol"] == "records") & (predicted["split"] == 1)]
    alarm, va = tested["verdict"] == "VA", tested["label"] == 1
    counts = [(alarm & va).sum(), (alarm & ~va).sum(), (~alarm & ~va).sum(), (~alarm & va).sum()]
    assert scores.loc[("records", 1), ["TP", "FP", "TN", "FN"]].tolist() == counts
    auc = 100 * roc_auc_score(va, tested["score"].fillna(tested["threshold"]))
    assert scores.loc[("records", 1), "AUC"] == pytest.approx(auc)
    assert auc > 90


def test_only_test_records_are_scored_and_each_window_once(results, predicted):
    splits = pd.read_parquet(results / "detector/splits.parquet")
    key = ["protocol", "split", "database", "record"]
    windows = predicted[predicted["protocol"].isin(["records", "test_unit"])].groupby(key).size()
    tested = splits[(splits["role"] == "test") & (splits["database"] != "handheld")]
    assert set(windows.index) == set(tested.set_index(key).index)
    assert (windows == 120 // 8).all()
    assert "home" not in set(splits["database"])


def test_each_tested_window_is_also_judged_alone_at_the_same_threshold(results, predicted):
    whole, alone = (
        predicted[predicted["protocol"] == name].reset_index(drop=True)
        for name in ("records", "records_alone")
    )
    same = ["split", "database", "record", "start_s", "label", "threshold"]
    pd.testing.assert_frame_equal(alone[same], whole[same])
    first = whole["start_s"] == 0
    np.testing.assert_allclose(alone["score"][first], whole["score"][first], atol=1e-9)
    assert (alone["score"] != whole["score"])[~first].mean() > 0.9
    found = (alone["verdict"] == "VA")[alone["label"] == 1]
    each_once = found.groupby([alone["database"], alone["record"], alone["start_s"]]).mean()
    beside = pd.read_csv(results / "detector/tables/simulated_false_alarms.csv")
    expected = 100 * each_once.groupby("database").mean()
    np.testing.assert_allclose(beside.set_index("database")["se_alone"][expected.index], expected)
    page = (results / "detector/report.html").read_text()
    assert page.count("is a recording of its own, the share of VA windows that is found") == 3


def test_a_handheld_recording_is_judged_by_a_model_that_was_not_trained_on_it(results):
    splits = pd.read_parquet(results / "detector/splits.parquet")
    tested = splits.query("database == 'handheld' and role == 'test'").set_index("record")["split"]
    held_out = pd.read_parquet(results / "detector/work/handheld_predictions.parquet")
    assert held_out.groupby("record")["split"].unique().map(list).to_dict() == {
        record: [tested[record]] for record in ("A1", "A2")
    }
    alarms = pd.read_parquet(results / "detector/external/handheld.parquet").set_index("record")
    assert alarms["peak_score"].to_dict() == held_out.groupby("record")["score"].max().to_dict()


def test_the_live_detector_repeats_the_scores_that_were_evaluated(results, predicted):
    evaluated = predicted[(predicted["database"] == "home") & (predicted["record"] == "sim01")]
    lead = lead_of(results, "home", "sim01")
    live = rhythmlab.Detector(lead.rate_hz, results / "detector/model.json").push(lead.millivolts)
    assert len(evaluated) == 9
    np.testing.assert_allclose([d.score for d in live[:9]], evaluated["score"], atol=1e-4)
    assert [d.verdict for d in live[:9]] == evaluated["verdict"].tolist()


def test_an_exported_combination_detects_va_whatever_the_chunks_gain_and_polarity(
    results, predicted
):
    path = results / f"detector/models/{COMBINATION}.json"
    with pytest.raises(rhythmlab.InputError, match=r"CrestFactor.*plug-in"):
        rhythmlab.load_model(path)
    model = rhythmlab.load_model(path, [results.parent / "crest.py"])
    lead = lead_of(results, "unit", "sim01")
    whole = rhythmlab.Detector(lead.rate_hz, model).push(lead.millivolts)
    live = rhythmlab.Detector(lead.rate_hz, model)
    chunks = np.array_split(500 - 200 * lead.millivolts, 40)
    scores = [decision.score for chunk in chunks for decision in live.push(chunk)]
    np.testing.assert_allclose(scores, [decision.score for decision in whole], atol=1e-5)
    labels = predicted.query("protocol == 'test_unit' and record == 'sim01'")["label"]
    assert np.mean(labels == [decision.verdict == "VA" for decision in whole]) > 0.8
    assert len(pd.read_parquet(path.with_suffix(".scores.parquet"))) == 2


def test_the_external_sets_are_scored_where_each_challenge_looks(results):
    table = pd.read_csv(results / "detector/tables/simulated_external.csv").set_index("group")
    assert table["recordings"].eq(1).all()
    expected = {"True VF alarm": 1, "False VF alarm": 0, "Noisy": 1, "Not noisy": 0}
    assert table["alarms"].to_dict() == expected


def test_more_splits_or_other_shards_reuse_every_finished_split(results, tmp_path, monkeypatch):
    main = runpy.run_path(str(CHECKOUT / "workflow_scripts/detector/validate.py"))["main"]
    monkeypatch.setattr(network_fitting, "_STEPS", 5)
    monkeypatch.setitem(tree_fitting._SETTINGS, "num_iterations", 2)
    windows = results / "detector/work/windows.parquet"

    def tested(splits, shards, folder="cache"):
        drawn = study_splits(pd.read_parquet(windows), splits, 0.3, 0, ["unit"])
        write_table(drawn, tmp_path / "splits.parquet")
        cache, tables = Cache(Store(tmp_path / folder), "detector-test", "code"), []
        for shard in range(shards):
            params = {
                "part": [shard, shards],
                "specificity": 97,
                "clean_specificity": 99,
                "seed": 0,
            }
            files = {"windows": windows, "splits": tmp_path / "splits.parquet"}
            main(files, {"scores": tmp_path / "scores.parquet"}, params, cache)
            tables.append(pd.read_parquet(tmp_path / "scores.parquet"))
        scores = pd.concat(tables).sort_values(["protocol", "split", "row"], ignore_index=True)
        return cache.computed, scores

    assert [tested(3, 1)[0], tested(3, 2)[0]] == [4, 0]
    (computed, reused), (_, cold) = tested(4, 3), tested(4, 1, "empty")
    assert computed == 1
    pd.testing.assert_frame_equal(reused, cold, check_exact=True)


def test_the_report_names_its_tests_in_words_and_carries_the_caveats_that_apply(results):
    page = html.unescape((results / "detector/report.html").read_text())
    assert all(caveat in page for caveat in caveats.ALWAYS)
    assert "Held-out database unit" in page
    assert not any(
        word in page for word in ("records_clean", "records_alone", "test_unit", "MITDB")
    )


def test_simulated_data_is_named_in_every_output(results):
    folder = results / "detector"
    trained_on = json.loads((folder / "model.json").read_text())["trained_on"]
    assert trained_on == ["ward (simulated)", "unit (simulated)", "challenge-2017"]
    comparison = pd.read_csv(folder / "comparison.csv")
    assert comparison["figure"].str.contains("simulated").all()
    assert comparison["published"].notna().all()
    page = (folder / "report.html").read_text()
    assert "simulated" in page.lower()
    picture = (folder / "figures/simulated_roc_and_delays.png").read_bytes()
    assert base64.b64encode(picture).decode() in page


def test_a_database_that_is_trained_on_cannot_be_called_unseen(tmp_path):
    config = CONFIG | {"detector": CONFIG["detector"] | {"unseen": ["ward"], "export": []}}
    run = run_workflow(tmp_path, "detector", "--dry-run", config=config, check=False)
    assert run.code != 0
    assert "ward is trained on" in run.output
    assert "Traceback" not in run.output
