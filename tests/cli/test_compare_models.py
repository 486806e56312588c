"""`rhythmlab compare` on a file of scores made elsewhere, and on runs that have models."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import recall_score, roc_auc_score

from rhythmlab.errors import InputError
from rhythmlab.experiment.compare.outside_scores import read_outside_scores
from rhythmlab.experiment.compare.run import open_run
from rhythmlab.experiment.models.rows import write_scores
from rhythmlab.experiment.predictions import predictions_frame, write_predictions
from rhythmlab.experiment.protocols import study_splits
from rhythmlab.learning.bootstrap import patient_weights, percentile_interval, weighted_means
from rhythmlab.learning.intervals import paired_differences
from rhythmlab.learning.patient_errors import PatientErrors
from rhythmlab.learning.shards import errors_frame, planned, read_errors, read_scores, write_shard
from rhythmlab.learning.split_tables import RECORD, sweep_of
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.parquet import write_table

rng = np.random.default_rng(0)
RECORDS = np.repeat(["00735", *map(str, range(100, 139))], 20)
WINDOWS = pd.DataFrame({"database": "ward", "record": RECORDS, "patient": RECORDS, "window_s": 8.0})
WINDOWS["start_s"] = np.arange(800) % 20 * 2056 / 257.3
WINDOWS["label"] = (rng.random(800) < 0.3).astype(int)
WINDOWS[["A", "B"]] = rng.normal(size=(800, 2)) + WINDOWS[["label"]].to_numpy()
SPLITS = study_splits(WINDOWS, 6, 0.3, 0, [])
SWEEP = sweep_of(WINDOWS, SPLITS, ["records"], "AB")
BEST = SWEEP.decisions("AB", "records", SvmSettings())
# A model that is clearly better than the best combination.
MODEL = BEST + rng.normal(size=800) + 4 * (WINDOWS["label"].to_numpy() - 0.5)
SCORES = predictions_frame(WINDOWS, {("net", "records"): MODEL})
SCORES = SCORES[["split", "database", "record", "start_s", "score"]]


def write_run(folder, models=None):
    folder.mkdir(parents=True, exist_ok=True)
    plan, shards = planned("AB", {"records": [1, 2]}), [folder / "shard.npy"]
    write_shard(SWEEP, plan, SvmSettings(), None, shards[0])
    errors = read_errors([names for names, _ in plan], shards)
    write_table(
        errors_frame(errors, WINDOWS[RECORD].drop_duplicates()), folder / "record_errors.parquet"
    )
    write_table(WINDOWS, folder / "segments.parquet")
    write_table(SPLITS, folder / "splits.parquet")
    models = {(name, "records"): decisions for name, decisions in (models or {}).items()}
    scores = folder / "scores.parquet"
    write_scores(read_scores(SWEEP, plan, shards), WINDOWS["label"].to_numpy(), models, scores)
    predictions = predictions_frame(WINDOWS, {("A+B", "records"): BEST} | models)
    write_predictions(predictions, folder / "predictions.parquet", scores)
    return folder


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return open_run("run", write_run(tmp_path_factory.mktemp("run")))


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def mean_score(metric, decisions):
    labels, tested = WINDOWS["label"], ~np.isnan(decisions)
    return 100 * np.mean([metric(labels[t], d[t]) for d, t in zip(decisions, tested, strict=True)])


def auc_rows():
    return pd.read_csv("out/differences.csv").query("metric == 'AUC'").set_index("features")


@pytest.mark.parametrize("splits", [6, 3])
def test_a_file_is_paired_with_the_best_combination_on_the_splits_asked_for(command, run, splits):
    SCORES.sample(frac=1, random_state=0).to_csv("net.csv", index=False)
    done = command("compare", run.folder, "net.csv", "--out", "out", "--splits", splits)
    assert "a clear gain" in done.out and "picked from 3 on the test sets" in done.out
    rows = auc_rows()
    assert rows.index.str.contains("free of selection").any() == (splits == 6)
    sides = BEST[:splits], MODEL[:splits]
    expected = [mean_score(roc_auc_score, side) for side in sides]
    assert list(rows.iloc[0][["before", "after"]]) == pytest.approx(expected)
    # The plain bootstrap of every pair is narrower: it has no allowance for few patients, and
    # gives each split the same weight whoever is drawn.
    labels, patients = WINDOWS["label"].to_numpy(), pd.factorize(RECORDS)[0]
    weights = patient_weights(40, 1000, seed=1)
    before, after = (weighted_means(labels, patients, side, weights)[1:, 2] for side in sides)
    low, high = percentile_interval(after - before)
    assert rows["low"].iloc[0] < low < high < rows["high"].iloc[0]


def test_a_combinations_own_scores_get_the_interval_that_the_sweeps_errors_give(command, run):
    decisions = SWEEP.decisions("A", "records", SvmSettings())
    predictions_frame(WINDOWS, {("A", "records"): decisions}).to_parquet("a.parquet")
    command("compare", run.folder, "a.parquet", "--out", "out")
    swept = PatientErrors.of(run.errors, run.segments, run.splits)
    best, alone = (swept.only([swept.names.get_loc(name)]) for name in ("A+B", "A"))
    columns = ["before", "after", "difference", "low", "high"]
    expected = paired_differences(best, alone, seed=0)[columns]
    np.testing.assert_allclose(pd.read_csv("out/differences.csv")[columns][:3], expected, atol=1e-6)


def test_probabilities_need_a_threshold_and_the_user_is_told(command, run):
    SCORES.assign(score=1 / (1 + np.exp(-SCORES["score"]))).to_parquet("net.parquet")
    arguments = "compare", run.folder, "net.parquet", "--out", "out"
    assert "give --threshold 0.5" in command(*arguments).out
    assert "--threshold" not in command(*arguments, "--threshold", 0.5).out
    sensitivity = pd.read_csv("out/differences.csv").query("metric == 'SE'")["after"].iloc[0]
    assert sensitivity == pytest.approx(mean_score(lambda y, d: recall_score(y, d > 0), MODEL))


@pytest.mark.parametrize(
    "write",
    [
        lambda path: SCORES.astype({"record": int}).to_parquet(path),
        lambda path: SCORES.astype({"record": float, "split": float}).to_csv(path),
        lambda path: SCORES.astype({"start_s": "float32"}).set_index("record").to_parquet(path),
        lambda path: SCORES.round({"start_s": 2}).to_csv(path, sep=";", decimal=",", index=False),
        lambda path: SCORES.rename(columns=str.title).assign(Protocol="records").to_csv(path),
    ],
)
def test_a_file_may_have_been_through_other_tools(run, write):
    write(file := Path("scores"))
    np.testing.assert_allclose(read_outside_scores(file, run).decisions, MODEL)


def with_first(**changes):
    return pd.concat([SCORES.head(1).assign(**changes), SCORES.iloc[1:]])


TRAINED = SPLITS.query("split == 0 and role == 'train'")["record"].iloc[-1]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (SCORES.iloc[1:], r"1 tested window\(s\) have no score. The first is split 0, ward/"),
        (SCORES[SCORES["split"] != 2], "The first is split 2.* Score every one"),
        (SCORES[SCORES["split"] < 4], "give --splits 4"),
        (pd.concat([SCORES, SCORES.head(2)]), f"2 row.s. repeat a window.* line {len(SCORES) + 2}"),
        (with_first(record=TRAINED), "1 row.s. are of windows that their split trains on"),
        (with_first(record="99"), "line 2: the run has no window of ward's record '99'"),
        (with_first(database="wart"), "no database 'wart'. Did you mean 'ward'"),
        (with_first(start_s=1.0), "start where the run has no window"),
        (with_first(score=np.inf), "score that is missing or infinite"),
        (with_first(score=np.nan), "score that is missing or infinite"),
        (SCORES.assign(split=SCORES["split"] + 1), "numbered from 0 to 5"),
        (SCORES.assign(label=0), "another label"),
        (SCORES.assign(model=SCORES["split"] % 2), "names 2 models"),
        (SCORES.drop(columns="score"), "no column 'score'"),
    ],
)
def test_a_file_that_does_not_cover_the_tested_windows_is_refused(run, table, cause):
    table.to_csv(file := Path("net.csv"), index=False)
    with pytest.raises(InputError, match=f"net.csv.*{cause}"):
        read_outside_scores(file, run)


def test_mistaken_arguments_are_refused(command, run):
    assert "net.csv" in command("compare", run.folder, "net.csv").err
    assert "comes second" in command("compare", "net.csv", run.folder).err
    assert "for a file of scores" in command("compare", run.folder, run.folder, "--splits", 2).err


def test_two_runs_models_are_paired_on_the_splits_that_both_have(command):
    before = write_run(Path("before"), {"net": BEST[:3], "old": BEST})
    after = write_run(Path("after"), {"net": MODEL})
    printed = command("compare", before, after, "--out", "out").out
    assert printed.startswith("There is no difference in the features")
    assert "a clear gain" in printed and "only one run has: old" in printed
    rows = auc_rows()
    assert (rows.drop("net")["difference"] == 0).all()
    expected = [mean_score(roc_auc_score, side[:3]) for side in (BEST, MODEL)]
    assert list(rows.loc["net", ["before", "after"]]) == pytest.approx(expected)

    # A run that ends at the sweep leaves the predictions of an earlier one behind.
    (before / "predictions.parquet").replace(after / "predictions.parquet")
    write_run(before, {"net": BEST[:3]})
    assert "For an interval" in command("compare", before, after, "--out", "out").out
    assert list(auc_rows().loc["net", ["before", "after"]]) == pytest.approx(expected)
