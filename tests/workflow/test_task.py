"""Another question, on overlapping windows, through the real workflow."""

import numpy as np
import pandas as pd
import pytest

from rhythmlab import extract_features, read_recording
from workflow_runs import SMALL_STUDY, run_workflow

LABELLER = """
from pathlib import Path

import numpy as np

from rhythmlab import labeller


@labeller("tall")
def tall(windows, rhythms):
    least_mv = float(Path(__file__).with_name("least" + ".txt").read_text())
    return np.where(np.ptp(windows.millivolts, axis=1) > least_mv, rhythms.labels, np.nan)
"""
TASK = {"positive": ["v-fib", "VFL", "VFF"], "negative": ["vt"], "labeller": "tall"}
CONFIG = SMALL_STUDY | {"task": TASK, "hop_s": 2, "window_s": 4, "plugins": ["tall.py"]}
CONFIG |= {"features": ["VFleak", "maxRR", "medianCC"]}


def tables(run):
    folder = run.results / "cheng2017"
    names = ("features", "segments", "work/rhythms")
    return [pd.read_parquet(folder / f"{name}.parquet") for name in names]


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    folder = tmp_path_factory.mktemp("task")
    (folder / "tall.py").write_text(LABELLER)
    (folder / "least.txt").write_text("0")
    run = run_workflow(folder, "features", config=CONFIG, cores=1)
    return folder, run, *tables(run)


def test_only_the_tasks_windows_are_kept_and_each_has_its_own_features(first):
    _, run, features, segments, rhythms = first
    keys = ["database", "record", "start_s", "label"]
    pd.testing.assert_frame_equal(features[keys], segments[keys])
    assert set(segments["start_s"] % 4) == {0, 2}
    for record, rows in features.groupby("record"):
        lead = read_recording(run.results / "demo/records/ward" / record)
        every = extract_features(lead.millivolts, lead.rate_hz, CONFIG["features"], 4, hop_s=2)
        expected = every.set_index("start_s").loc[rows["start_s"]]
        np.testing.assert_allclose(rows[CONFIG["features"]], expected)
    by_role = rhythms.groupby("role")["windows"].sum()
    assert by_role.sum() == 6 * 59 and by_role["excluded"] > 0
    assert by_role[["negative", "positive"]].tolist() == np.bincount(features["label"]).tolist()
    assert rhythms.loc[rhythms["role"] == "negative", "rhythm"].tolist() == ["VT"]


def test_a_name_that_matches_nothing_is_reported(first):
    assert "no record of ward has the rhythm 'VFF'" in " ".join(first[1].output.split())


def test_a_file_that_the_labeller_reads_is_watched_and_no_feature_depends_on_it(first):
    folder, _, before, *_ = first
    (folder / "least.txt").write_text("2")
    run = run_workflow(folder, "features", config=CONFIG, cores=1)
    assert run.computed == {"segment": 6}
    assert 0 < len(tables(run)[0]) < len(before)
    (folder / "least.txt").write_text("1000")
    run = run_workflow(folder, "sweep", config=CONFIG, cores=1, check=False)
    assert run.code and "task: no window of ward is positive" in run.output
    assert "sweep" not in run.computed and "Traceback" not in run.output
