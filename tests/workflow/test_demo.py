"""The main study from end to end on simulated records, by following the tutorial as written."""

import json
import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys

import joblib
import numpy as np
import pandas as pd
import pytest
import yaml
from edfio import Edf, EdfSignal
from sklearn.metrics import roc_auc_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import rhythmlab
from doc_pages import PAGES, blocks
from latex_documents import typeset
from rhythmlab.cli.main import main
from stored_predictions import assert_predictions_give_back_scores
from workflow_runs import CHECKOUT, Outcome

FEATURES = ["VFleak", "MEA", "aveCC", "TCSC"]
CONFIG = {
    "features": FEATURES,
    "also_extract": ["medianCC"],
    "models": {
        "spectral": {
            "estimator": "examples/spectral_model.py:spectral_model",
            "rate_hz": 50,
            "splits": 2,
        }
    },
    "nested": True,
    "shards": 1,
    "demo": {"records": 4, "duration_s": 120, "splits": 4},
}


TUTORIAL = CHECKOUT / "docs" / "tutorial.md"


def small_clone(folder):
    """Make a clone whose demo is small, and in which `make install` has nothing left to do."""
    for name in ("src", "rules", "workflow_scripts", "envs", "profiles", "examples"):
        shutil.copytree(CHECKOUT / name, folder / name)
    for name in ("Snakefile", "Makefile", "pyproject.toml"):
        shutil.copy(CHECKOUT / name, folder)
    (folder / "config.yaml").write_text(yaml.safe_dump(CONFIG))
    programs = folder / ".venv" / "bin"
    programs.mkdir(parents=True)
    for name in ("python", "snakemake", "rhythmlab"):
        module = "" if name == "python" else f"-m {name}"
        (programs / name).write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {module} "$@"')
        (programs / name).chmod(0o755)
    (programs / "activate").write_text(f"PATH={shlex.quote(str(programs))}:$PATH")
    (folder / ".venv" / "has-rhythmlab").touch()


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    small_clone(folder)
    # The last block repeats the others on PhysioNet's records.
    *commands, on_real_records = blocks(TUTORIAL, "sh")
    assert "demo" not in on_real_records
    search_path = os.pathsep.join([str(folder / "src"), os.environ.get("RHYTHMLAB_TEST_PATH", "")])
    done = subprocess.run(
        ["bash", "-e", "-v", "-c", "".join(commands)],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": search_path.rstrip(os.pathsep), "CORES": "2"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
    )
    assert done.returncode == 0, done.stdout[-5000:]
    return Outcome(done.returncode, done.stdout, folder / "results")


@pytest.fixture(scope="module")
def study(tutorial):
    """The results of `make demo`, as the tutorial kept them."""
    return tutorial.results / "kept" / "baseline" / "cheng2017"


def test_the_tutorials_idea_computes_only_what_is_new(tutorial):
    second = Outcome(0, tutorial.output.partition("rhythmlab keep baseline")[2], tutorial.results)
    assert second.computed["features"] == 3 * CONFIG["demo"]["records"]
    assert not {"preprocess", "segment", "models"} & second.computed.keys()
    assert second.reused["sweep"]


def test_the_tutorial_ends_with_a_comparison_that_names_the_idea(tutorial):
    differences = pd.read_csv(tutorial.results / "compare" / "differences.csv")
    shared = differences[~differences["features"].str.startswith("best of")]
    assert shared["features"].nunique() == 4 + 6 + 4 + len(CONFIG["models"])
    assert shared["low"][shared["features"] == "spectral"].notna().all()
    assert (shared["difference"].dropna() == 0).all()
    assert "Crest" in (tutorial.results / "compare" / "report.html").read_text()
    assert "These runs are on simulated data." in tutorial.output


def test_the_guide_to_features_gives_a_command_that_the_tutorial_has_run():
    (command,) = blocks(CHECKOUT / "docs" / "own-feature.md", "sh")
    assert command in blocks(TUTORIAL, "sh")


@pytest.fixture
def readers_files(tutorial, tmp_path, monkeypatch):
    """Enter a folder with the files that the pages assume, and return such variables too."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("rhythmlab.features.table.decorated", decorated := {})
    monkeypatch.setattr("rhythmlab.features.decorator.decorated", decorated)
    (tmp_path / "results").symlink_to(tutorial.results)
    lead = rhythmlab.read_recording("results/demo/records/simulated_vfdb/sim01")
    millivolts = np.nan_to_num(lead.millivolts)
    signal = EdfSignal(millivolts, lead.rate_hz, label="ECG", physical_dimension="mV")
    Edf([signal]).write("holter.edf")
    windows = pd.read_parquet("results/demo/cheng2017/features.parquet")
    windows["patient"] = windows["database"] + "/" + windows["record"]
    windows[["patient", "label", "VFleak", "MEA", "TCSC"]].to_csv("windows.csv", index=False)
    return {"source": np.array_split(millivolts, 7)}


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_the_python_of_a_page_runs_from_top_to_bottom(page, readers_files, tmp_path, capsys):
    code = "\n".join(blocks(page, "python"))
    (script := tmp_path / "page.py").write_text(code, encoding="utf-8")
    with joblib.parallel_config(backend="sequential"):  # Workers would take seconds to start.
        runpy.run_path(str(script), readers_files, "__main__")
    assert bool(capsys.readouterr().out) == ("print(" in code)


def test_the_tables_have_their_promised_columns(study):
    columns = {
        "features": ["database", "record", "start_s", "label", *FEATURES, "medianCC"],
        "splits": ["protocol", "split", "database", "record", "role"],
        "scores": ["protocol", "split", "features", "TP", "FP", "TN", "FN"],
    }
    columns["predictions"] = ["model", "protocol", "split", *columns["features"][:4], "score"]
    columns["scores"] += ["SE", "SP", "PP", "ACC", "BER", "AUC"]
    for name, expected in columns.items():
        assert pd.read_parquet(study / f"{name}.parquet").columns.tolist() == expected


def test_every_score_can_be_had_again_from_the_stored_tables_with_scikit_learn(study):
    features, splits, scores = (
        pd.read_parquet(study / f"{name}.parquet") for name in ("features", "splits", "scores")
    )
    scores = scores[scores["features"] != "spectral"]
    assert len(scores) == (4 + 6 + 4) * 4 + 4 * 2
    for row in scores.itertuples():
        rows = features.merge(splits.query("protocol == @row.protocol and split == @row.split"))
        train, test = (rows[rows["role"] == role] for role in ("train", "test"))
        names = row.features.split("+")
        svm = make_pipeline(StandardScaler(), SVC(gamma=0.01, class_weight="balanced", tol=1e-6))
        decisions = svm.fit(train[names], train["label"]).decision_function(test[names])
        assert (
            test["label"].sum(),
            (1 - test["label"]).sum(),
        ) == (row.TP + row.FN, row.TN + row.FP)
        assert abs(row.TP + row.FP - (decisions > 0).sum()) <= 1
        if test["label"].nunique() == 2:
            assert pytest.approx(100 * roc_auc_score(test["label"], decisions), abs=0.5) == row.AUC


def test_the_predictions_of_each_sizes_best_and_of_the_model_give_back_their_scores(study):
    ranking = pd.read_parquet(study / "ranking.parquet")
    winners = ranking.query("protocol == 'records' and rank == 1")["features"]
    assert len(winners) == 3
    assert_predictions_give_back_scores(study, [*winners, "spectral"])


def test_the_errors_by_rhythm_add_up_to_those_of_the_predictions(study):
    table = pd.read_csv(study / "tables/simulated_errors_by_rhythm.csv")
    (best,) = set(table["model"]) - {"spectral"}
    table = table[table["model"] == best]
    rows = pd.read_parquet(study / "predictions.parquet")
    rows = rows[(rows["model"] == best) & (rows["protocol"] == "records")]
    rows = rows.assign(wrong=(rows["score"] > 0) != rows["label"])
    wrong = rows.groupby(["label", "database", "record", "start_s"])["wrong"].mean()
    expected = wrong.groupby("label").agg(["size", "sum"])
    found = table.groupby("label")[["windows", "errors"]].sum()
    np.testing.assert_allclose(found, expected, atol=0.01)


def test_the_model_is_paired_with_the_best_combination_on_its_own_splits_and_is_not_ranked(study):
    ranking = pd.read_parquet(study / "ranking.parquet")
    best = ranking.query("protocol == 'records'").set_index("features")["AUC"].idxmax()
    scores = pd.read_parquet(study / "scores.parquet")
    assert (scores["features"] == "spectral").sum() == 2 + 2
    means = scores.query("protocol == 'records' and split < 2").set_index("features")
    for row in pd.read_csv(study / "tables/simulated_models.csv").itertuples():
        expected = [means.loc[name, row.metric].mean() for name in (best, "spectral")]
        assert [row.best_value, row.model_value] == pytest.approx(expected, abs=1e-4)
        assert row.low <= row.difference <= row.high
    for table in ("ranking", "record_errors", "nested/picks"):
        assert "spectral" not in set(pd.read_parquet(study / f"{table}.parquet")["features"])
    assert "The model spectral" in (study / "methods.md").read_text()


def test_the_guides_scores_made_elsewhere_are_those_of_the_same_model_in_the_workflow(
    study, readers_files
):
    page = CHECKOUT / "docs" / "models.md"
    exec("\n".join(blocks(page, "python")), {})
    inside = pd.read_parquet(study / "predictions.parquet")
    inside = inside.query("model == 'spectral' and protocol == 'records'")
    both = inside.merge(pd.read_csv("scores.csv"), on=["split", "database", "record", "start_s"])
    assert len(both) == len(inside) > 0
    np.testing.assert_allclose(both["score_x"], both["score_y"], atol=1e-4)

    with pytest.raises(SystemExit) as stop:
        main(["compare", "results", "scores.csv", "--splits", "2", "--out", "out"])
    assert not stop.value.code
    columns = ["difference", "low", "high"]
    reported = pd.read_csv("results/demo/cheng2017/tables/simulated_models.csv")
    np.testing.assert_allclose(
        pd.read_csv("out/differences.csv")[columns], reported[columns], atol=1e-4
    )
    with pytest.raises(rhythmlab.InputError, match="not a kept run"):
        rhythmlab.study_windows(study)


def test_the_comparison_pairs_each_published_figure_with_the_measured_one(study):
    comparison = pd.read_csv(study / "comparison.csv").set_index("figure")
    scores = pd.read_parquet(study / "scores.parquet")
    auc = scores.query("protocol == 'records' and features == 'VFleak+MEA+aveCC'")["AUC"]
    row = comparison.loc["Table 5: VFleak+MEA+aveCC AUC (measured on simulated data)"]
    assert row.tolist() == pytest.approx([98.98, auc.mean()], abs=1e-4)
    assert np.isnan(comparison.loc["Table 3: PSR AUC (measured on simulated data)", "measured"])
    assert comparison.index.is_unique and comparison["published"].notna().all()


def test_the_gain_is_the_difference_of_the_sweeps_own_means(study):
    auc = pd.read_parquet(study / "ranking.parquet").query("protocol == 'records'")
    auc = auc.set_index("features")["AUC"]
    gains = pd.read_csv(study / "tables" / "simulated_personalisation.csv")
    gain = gains.query("base == 'VFleak+MEA' and metric == 'AUC'")["gain"].item()
    assert gain == pytest.approx(auc["VFleak+MEA+aveCC"] - auc["VFleak+MEA"], abs=1e-4)


def test_every_figure_and_table_is_there_for_a_paper(study, tmp_path):
    for picture in study.glob("figures/*.png"):
        assert picture.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
        assert "Simulated data" in picture.with_suffix(".svg").read_text()
    typeset([table.with_suffix(".tex") for table in study.glob("tables/*.csv")], tmp_path)


def test_the_methods_paragraph_has_the_runs_own_counts_and_cites_what_it_lists(study):
    text, _, references = (study / "methods.md").read_text().partition("## References")
    labels = pd.read_parquet(study / "features.parquet")["label"]
    for expected in (
        "**Simulated data.**",
        "12 recordings of 12 patients",
        f"{labels.sum()} positive windows",
        f"{len(labels) - labels.sum()} negative windows",
        "Each of the 14 combinations of 1, 2 or 3",
        "4 random splits",
        "In a nested estimate",
    ):
        assert expected in text
    listed = dict(re.findall(r"^(\d+)\. (.*)", references, re.M))
    assert set(re.findall(r"\[(\d+)\]", text)) == set(listed)
    assert listed[re.search(r"VFleak \[(\d+)", text)[1]].startswith("Kuo S")
    assert "PhysioNet" not in text + references


def test_the_runs_record_holds_the_source_of_its_plugin(tutorial, study):
    used = {
        study: ["spectral_model.py"],
        tutorial.results / "demo/cheng2017": ["crest_factor.py", "spectral_model.py"],
    }
    for folder, names in used.items():
        plugins = json.loads((folder / "run.json").read_text())["plugins"]
        recorded = {each["plugin"]: each["files"][each["plugin"]]["source"] for each in plugins}
        assert recorded == {name: (CHECKOUT / "examples" / name).read_text() for name in names}


def test_the_report_is_whole_self_contained_and_says_what_it_is(study):
    page = (study / "report.html").read_text()
    shown = set(re.findall(r'<figure [^>]*id="(\w+)"', page))
    assert {f"table{number}" for number in (1, 3, 4, 5, 6, 7)} <= shown
    assert {"combinations", "roc", "pairs", "strips", "median_cc", "failures", "nested"} <= shown
    files = [*study.glob("tables/*.csv"), *study.glob("figures/*.png")]
    assert {file.stem.removeprefix("simulated_") for file in files} == shown
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    assert re.search(r'class="finding">\s*<p>Free of selection', page)
    # The config names the kind of database that each simulated one imitates.
    text = re.sub(r'base64,[^"]*|kind: \w+', "", page)
    assert not re.search(r"(?<!simulated_)(mitdb|cudb)", text, re.I)
    assert "Simulated data" in page and "not a medical device" in page
