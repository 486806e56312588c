import shutil
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from rhythmlab.experiment.compare.differences import differences
from rhythmlab.experiment.compare.run import open_run
from rhythmlab.experiment.protocols import study_splits
from rhythmlab.experiment.run_file import write_run_file
from rhythmlab.learning.shards import errors_frame, planned, read_errors, read_scores, write_shard
from rhythmlab.learning.split_tables import RECORD, sweep_of
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.parquet import read_table, write_table
from rhythmlab.schema.task import Task

FIRST_RELEASE = Path(__file__).parent / "first_release"
rng = np.random.default_rng(0)
WINDOWS = pd.DataFrame(
    {
        "database": "ward",
        "record": [f"r{row // 20}" for row in range(600)],
        "patient": [f"p{row // 20}" for row in range(600)],
        "window_s": 8.0,
        "start_s": np.arange(600) % 20 * 8.0,
        "label": (rng.random(600) < 0.3).astype(int),
    }
)
WINDOWS[["A", "B"]] = rng.normal(size=(600, 2)) + WINDOWS[["label"]].to_numpy()
BETTER = WINDOWS.assign(B=WINDOWS["B"] + 2 * WINDOWS["label"])


def write_run(
    results,
    windows=WINDOWS,
    features=("A", "B"),
    splits=8,
    seed=0,
    code="old",
    config=None,
    data=(),
):
    """Write the tables that the workflow would."""
    folder = results / "cheng2017"
    folder.mkdir(parents=True, exist_ok=True)
    drawn = study_splits(windows, splits, 0.3, seed, [])
    sweep, plan = (
        sweep_of(windows, drawn, ["records"], features),
        planned(features, {"records": [1, 2]}),
    )
    shards = [folder / "shard.npy"]
    write_shard(sweep, plan, SvmSettings(), None, shards[0])
    errors = read_errors([names for names, _ in plan], shards)
    tables = {
        "segments": windows.drop(columns=["A", "B"]),
        "features": windows.drop(columns=["patient", "window_s"]),
        "splits": drawn,
        "scores": read_scores(sweep, plan, shards),
        "record_errors": errors_frame(errors, windows[RECORD].drop_duplicates()),
    }
    for name, table in tables.items():
        write_table(table, folder / f"{name}.parquet")
    provenance = {
        "config": {"features": features, "filter": code, **(config or {})},
        "code": {"feature B": code},
    }
    write_run_file(folder / "run.json", provenance, data, folder / "scores.parquet")
    (folder / "report.html").touch()
    return results


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_keep_edit_and_compare_finds_the_gain_and_its_cause(command):
    write_run(Path("results"))
    assert command("keep", "baseline").code == 0
    assert "--replace" in command("keep", "baseline").err
    write_run(Path("results"), BETTER, features=("B", "A"), code="<new>")
    done = command("compare", "baseline", "results", "--out", "out")
    assert done.out.startswith("There is a clear gain")
    assert "filter), code (feature B), feature values (B)." in done.out

    table = pd.read_csv("out/differences.csv")
    assert list(table) == ["features", "metric", "before", "after", "difference", "low", "high"]
    rows = table.set_index(["features", "metric"]).sort_index()
    assert (rows.loc["A", ["difference", "low", "high"]] == 0).all(axis=None)
    after = read_table(Path("results/cheng2017/scores.parquet")).query("features == 'B+A'")
    for metric, row in rows.loc["B+A"].iterrows():
        assert row["after"] == pytest.approx(after[metric].mean())
        assert 0 < row["low"] < row["after"] - row["before"] < row["high"]
    page = Path("out/report.html").read_text()
    assert "&lt;new&gt;" in page and "<new>" not in page


def test_experiments_are_kept_and_found_by_name(command):
    for name, windows in (("plain", WINDOWS), ("better", BETTER)):
        (write_run(Path("results"), windows) / "cheng2017").rename(f"results/{name}")
    assert "--experiment with one of: better, plain" in command("keep", "old").err
    assert (
        "no scores of the experiment plian" in command("keep", "old", "--experiment", "plian").err
    )
    assert command("keep", "old", "--experiment", "plain").code == 0
    assert command("compare", "old", "better").out.startswith("There is a clear gain")
    write_run(Path("results"), BETTER)
    assert command("compare", "old", "results").out.startswith("There is no difference")
    assert command("compare", "plain", "results").out.startswith("There is a clear gain")


def test_runs_with_other_windows_are_paired_by_patient(command):
    # Each window twice over changes no rate of any patient, so the pairs differ by nothing.
    halves = pd.concat([WINDOWS, WINDOWS.assign(start_s=WINDOWS["start_s"] + 4)]).sort_index()
    runs = write_run(Path("one")), write_run(Path("two"), halves.assign(window_s=4.0))
    done = command("compare", *runs, "--out", "out")
    assert "differ in window_s" in done.out and "paired by patient" in done.out
    single = pd.read_csv("out/differences.csv").query("features == 'A' and metric == 'AUC'")
    assert single[["difference", "low", "high"]].abs().max(axis=None) < 0.01


def test_a_patient_of_whom_one_run_keeps_no_window_is_no_obstacle(command):
    data = [SimpleNamespace(name="ward", checksum="same", simulated=False)]
    clean = {"task": Task(max_noise_share=0).plain()}
    runs = (
        write_run(Path("one"), data=data),
        write_run(Path("two"), BETTER[20:], config=clean, data=data),
    )
    done = command("compare", *runs, "--out", "out")
    assert done.out.startswith("There is a clear gain") and "1 patient(s) have" in done.out
    found = differences(*(open_run("", folder / "cheng2017") for folder in runs))
    assert found.records_of_best["AUC"].sum() == pytest.approx(
        found.picked.set_index("metric").at["AUC", "difference"]
    )


def test_the_record_that_was_spoiled_is_the_one_that_lost_most():
    spoiled = WINDOWS.assign(A=WINDOWS["A"] * np.where(WINDOWS["record"] == "r7", -1, 1))
    folders = write_run(Path("one")), write_run(Path("two"), spoiled)
    found = differences(*(open_run("", folder / "cheng2017") for folder in folders))
    assert found.records_of_changed["record"].iloc[-1] == "r7"
    for metric, change in found.average.set_index("metric")["difference"].items():
        assert found.records_of_changed[metric].sum() == pytest.approx(change)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"splits": 3}, "they have 2 and 3 splits"),
        ({"seed": 1}, "splits test on different patients"),
        ({"windows": WINDOWS[20:].assign(window_s=4.0)}, "such as ward/r0"),
        ({"windows": WINDOWS.assign(window_s=4.0), "seed": 1}, "splits test on different patients"),
        ({"config": {"task": Task(positive=["AFIB"]).plain()}}, "ask different questions"),
        ({"windows": WINDOWS[20:]}, "such as ward/r0"),
        ({"windows": WINDOWS[:-1]}, "1 window(s) are in only one"),
        (
            {"windows": WINDOWS.assign(label=1 - WINDOWS["label"])},
            "600 window(s) have different labels",
        ),
    ],
)
def test_runs_that_cannot_be_paired_are_refused_with_the_cause(command, changes, cause):
    runs = write_run(Path("one"), splits=2), write_run(Path("two"), **{"splits": 2} | changes)
    done = command("compare", *runs, "--out", "out")
    assert done.code == 1 and cause in done.err
    assert not Path("out").exists()


def test_files_of_different_runs_in_one_folder_are_never_taken_for_one_run(command):
    one, two = write_run(Path("one")), write_run(Path("two"), BETTER, code="new")
    shutil.copy(two / "cheng2017/run.json", one / "cheng2017")
    assert "its settings, code and data are not known" in command("compare", one, one).out
    shutil.copy(two / "cheng2017/record_errors.parquet", one / "cheng2017")
    assert "not from the same run" in command("compare", one, two).err
    assert "own report is there" in command("compare", two, two, "--out", two / "cheng2017").err
    assert "no such folder or kept run" in command("compare", "three", two).err


def test_a_folder_of_the_first_release_opens_with_its_settings_and_intervals(command):
    done = command("compare", FIRST_RELEASE, FIRST_RELEASE, "--out", "out")
    assert done.out.startswith("There is no difference")
    assert "earlier rhythmlab" in done.out and "6 of 6 shared combinations have" in done.out
    assert (pd.read_csv("out/differences.csv")[["difference", "low", "high"]] == 0).all(axis=None)
