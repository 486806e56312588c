"""In an empty folder, EDF files and a spreadsheet reach their own report with one short config."""

import json
import re
import subprocess
import sys

import edfio
import numpy as np
import pandas as pd
import pytest
import wfdb

from rhythmlab import extract_features, read_recording
from rhythmlab.records.simulation.database import write_database
from workflow_runs import Outcome

CONFIG = """\
plugins: [above.py]
sources:
  ward: {folder: edf, labels: episodes.csv}
experiments:
  tachycardia:
    title: VT on <our> ward
    databases: [ward]
    task: {name: fast rhythm, positive: [VT], exclude: [VF]}
    features: [VFleak, Above]
    also_extract: []
    splits: 4
    vary:
      window_s: [8, 4]
      feature_params.Above.threshold: [0.2, 0.4]
"""
PLUGIN = """
import traceback
import rhythmlab

traceback.extract_stack()  # Importing PyTorch does this, which opens the job's own script.

@rhythmlab.feature("Above")
def above(windows, threshold=0.3):
    return (abs(windows.millivolts) > threshold).mean(axis=1)
"""
RECORDS = 6
FOLDERS = {
    (8, 0.2): ".",
    (8, 0.4): "variants/window_s-8_Above.threshold-0.4",
    (4, 0.2): "variants/window_s-4_Above.threshold-0.2",
    (4, 0.4): "variants/window_s-4_Above.threshold-0.4",
}


def write_cohort(source, folder):
    """Keep one lead of each simulated record as EDF, and its rhythms in a sheet."""
    (folder / "edf").mkdir()
    episodes = []
    for header in sorted(source.glob("*.hea")):
        path = str(header.with_suffix(""))
        record, marks = wfdb.rdrecord(path), wfdb.rdann(path, "atr")
        lead = np.nan_to_num(record.p_signal[:, 0])
        signal = edfio.EdfSignal(lead, record.fs, label="ECG II", physical_dimension="mV")
        edfio.Edf([signal]).write(folder / "edf" / f"{header.stem}.edf")
        notes = pd.Series(marks.aux_note, marks.sample / record.fs).str.strip("(\0")
        notes = notes[notes != ""]
        ends_s = [*notes.index[1:], record.sig_len / record.fs]
        episodes += zip([header.stem] * len(notes), notes.index, ends_s, notes, strict=True)
    sheet = pd.DataFrame(episodes, columns=["record", "start_s", "end_s", "rhythm"])
    sheet.to_csv(folder / "episodes.csv", index=False)


def rhythmlab(folder, *arguments):
    command = [sys.executable, "-m", "rhythmlab", *arguments]
    done = subprocess.run(
        command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    )
    assert done.returncode == 0, done.stdout[-3000:]
    return Outcome(done.returncode, done.stdout, folder / "results")


def run_in(folder):
    cutting = "--config", "shards=1", "batches=1"
    return rhythmlab(folder, "run", "tachycardia", "--cores", "2", *cutting)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    source, folder = tmp_path_factory.mktemp("simulated"), tmp_path_factory.mktemp("empty")
    write_database(source, "vfdb", RECORDS, 120, 0)
    write_cohort(source, folder)
    (folder / "above.py").write_text(PLUGIN)
    (folder / "config.yaml").write_text(CONFIG)
    return run_in(folder)


@pytest.fixture
def study(run):
    return run.results / "tachycardia"


def test_the_report_speaks_of_the_users_question_and_of_no_paper(run, study):
    assert CONFIG.count("\n") < 20 and not (run.results / "cheng2017").exists()
    page = re.sub(r'base64,[^"]*', "", (study / "report.html").read_text())
    assert "<h1>VT on &lt;our&gt; ward</h1>" in page and "at detecting fast rhythm" in page
    assert not re.search(r"Cheng|PhysioNet|[Pp]ublished|paper|\bVA\b|ventricular arrh", page)
    assert {"variants_auc", "rhythms", "classes"} <= set(re.findall(r'id="(\w+)"', page))


def test_the_jobs_own_script_is_not_taken_for_a_file_that_the_plug_in_reads(run, study):
    (plugin,) = json.loads((study / "run.json").read_bytes())["plugins"]
    assert list(plugin["files"]) == ["above.py"] and "Not confirmed" not in run.output


def test_each_rhythm_is_shown_with_its_role_and_each_class_with_its_people(study):
    roles = pd.read_csv(study / "tables/rhythms.csv").query("windows > 0")
    assert list(roles) == ["database", "rhythm", "role", "windows"]
    assert set(roles.query("role == 'positive'")["rhythm"]) == {"VT"}
    assert "VF" in set(roles.query("role == 'excluded'")["rhythm"])
    positive = pd.read_parquet(study / "segments.parquet").query("label == 1")
    (classes,) = pd.read_csv(study / "tables/classes.csv").itertuples()
    assert classes.positive_windows == len(positive)
    assert classes.positive_patients == positive["record"].nunique()


def test_what_variants_have_in_common_is_computed_once(run, study):
    assert len(list(study.rglob("signals"))) == 1
    # At each of two lengths: VFleak, and Above twice. Those three, and two pairs, are fitted.
    expected = {"preprocess": 1, "segment": 2, "features": 2 * 3}
    assert {stage: run.computed[stage] / RECORDS for stage in expected} == expected
    assert run.computed["sweep"] == 2 * 5


@pytest.mark.parametrize(("window_s", "threshold"), FOLDERS)
def test_each_variant_has_the_values_of_its_own_settings(run, study, window_s, threshold):
    folder, variant = run.results.parent, study / FOLDERS[window_s, threshold]
    lead = read_recording(folder / "edf/sim01.edf")
    expected = extract_features(
        lead.millivolts,
        lead.rate_hz,
        ["VFleak", "Above"],
        window_s,
        folder / "above.py",
        feature_params={"Above": {"threshold": threshold}},
    ).set_index("start_s")
    rows = pd.read_parquet(variant / "features.parquet").query("record == 'sim01'")
    np.testing.assert_allclose(rows[["VFleak", "Above"]], expected.loc[rows["start_s"]])


def test_the_table_of_variants_agrees_with_comparing_their_folders(run, study):
    table = pd.read_csv(study / "variants.csv")
    assert list(table) == [
        "variant", "window_s", "feature_params.Above.threshold", "metric", "value", "low", "high",
        "difference", "difference_low", "difference_high",
    ]  # fmt: skip
    folder = run.results.parent
    rhythmlab(folder, "keep", "first", "--experiment", "tachycardia")
    rhythmlab(folder, "compare", "first", str(study / FOLDERS[4, 0.4]), "--out", "out")
    compared = pd.read_csv(folder / "out/differences.csv").tail(3)
    np.testing.assert_allclose(
        table.tail(3)[["value", "difference", "difference_low", "difference_high"]],
        compared[["after", "difference", "low", "high"]],
        atol=1e-5,
    )


def test_without_vary_nothing_is_refitted_and_no_variant_is_left_behind(run, study):
    folder = run.results.parent
    plain = CONFIG.partition("    vary:")[0] + "    feature_params: {Above: {threshold: 0.4}}\n"
    scores = (study / FOLDERS[8, 0.4] / "scores.parquet").read_bytes()
    (folder / "config.yaml").write_text(plain)
    assert run_in(folder).computed.keys() == {"report"}
    assert (study / "scores.parquet").read_bytes() == scores
    assert not [path.name for path in study.rglob("*variant*")]
