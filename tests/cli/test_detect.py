import dataclasses
import shutil

import edfio
import numpy as np
import pandas as pd
import pytest
import wfdb

import rhythmlab
from rhythmlab.cli import scanning
from rhythmlab.holter.windows.model import save_model
from rhythmlab.holter.windows.stream import shipped_model
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.rhythms import rhythms_of
from rhythmlab.records.simulation.database import write_database
from rhythmlab.records.study_records import read_lead
from rhythmlab.viewer.sources.opening import open_path
from rhythmlab.viewer.sources.recordings import Reading

RATE_HZ = 250


@pytest.fixture(scope="module")
def record(tmp_path_factory):
    folder = tmp_path_factory.mktemp("records")
    write_database(folder, "cudb", 1, 200, seed=1)
    return folder / "sim01"


@pytest.fixture(scope="module")
def ecg(record):
    return read_lead(record).millivolts


def as_csv(path, values, name="ECG", **options):
    path.parent.mkdir(exist_ok=True)
    frame = pd.DataFrame({"time": np.arange(len(values)) / RATE_HZ, name: values})
    frame.to_csv(path, index=False, **options)
    return path


def verdicts(values):
    return [decision.verdict for decision in rhythmlab.Detector(RATE_HZ).push(values)]


def written(folder):
    return list(pd.read_csv(folder / "windows.csv")["verdict"])


def test_the_files_agree_with_each_other_and_with_the_rhythm(command, record, ecg, tmp_path):
    result = command("detect", record, "--out", tmp_path)
    assert result.code == 0
    assert "100%" in result.err
    assert written(tmp_path) == verdicts(ecg)

    episodes = pd.read_csv(tmp_path / "episodes.csv")
    marks = wfdb.rdann(str(tmp_path / "sim01"), "va")
    assert (marks.fs, marks.symbol) == (RATE_HZ, ["[", "]"] * len(episodes))
    edges = episodes[["start_s", "end_s"]].to_numpy().ravel() * RATE_HZ
    np.testing.assert_allclose(marks.sample, edges, atol=1)
    found = rhythms_of(read_annotations(tmp_path / "sim01", "va"), len(ecg)).va
    true = rhythms_of(read_annotations(record), len(ecg)).va
    assert (found & true).sum() > 0.6 * (found | true).sum()

    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for part in ('id="timeline"', 'id="strips_VA"', "not a medical device", "Simulated data"):
        assert part in page
    assert "rhythmlab view ." in page
    (viewed,) = open_path(tmp_path, Reading())
    assert viewed.open_record("sim01.hea").warnings == []
    findings = viewed.models["scan"]().findings
    assert list(findings.loc[findings["kind"] == "VA", "start_s"]) == list(episodes["start_s"])


def test_every_format_and_unit_gives_the_same_verdicts(command, ecg, tmp_path, no_pictures):
    ecg = np.nan_to_num(ecg)
    lead = edfio.EdfSignal(ecg * 1000, RATE_HZ, label="ECG", physical_dimension="uV")
    edfio.Edf([lead]).write(tmp_path / "holter.edf")
    files = [
        tmp_path / "holter.edf",
        as_csv(tmp_path / "volts.csv", ecg / 1000, sep=";", decimal=",", encoding="utf-16"),
        as_csv(tmp_path / "counts.txt", np.round(ecg * 4000 + 30000), sep="\t"),
    ]
    assert command("detect", *files, "--out", tmp_path / "out").code == 0
    for file in files:
        assert written(tmp_path / "out" / file.stem) == verdicts(ecg)


def test_one_bad_file_loses_no_other_and_names_do_not_collide(
    command, record, ecg, tmp_path, monkeypatch, no_pictures
):
    same_name = as_csv(tmp_path / "other" / "SIM01.csv", ecg[:4000])
    short = as_csv(tmp_path / "short.csv", ecg[:1000])
    faulty = as_csv(tmp_path / "faulty.csv", ecg[:4000])
    real = scanning.scan_recording
    monkeypatch.setattr(
        scanning,
        "scan_recording",
        lambda s, *rest: 1 / 0 if s[0].source == faulty else real(s, *rest),
    )
    files = [tmp_path / "absent.edf", f"{record}.dat", short, faulty, f"{record}.hea", same_name]
    out = tmp_path / "out"
    result = command("detect", *files, "--out", out)
    assert result.code == 1
    assert "3 of 5 recordings failed" in result.err
    assert {path.name for path in out.iterdir()} == {"sim01", "SIM01-2", "summary.csv"}
    assert (len(written(out / "sim01")), len(written(out / "SIM01-2"))) == (25, 2)
    errors = pd.read_csv(out / "summary.csv")["error"].fillna("")
    assert [bool(error) for error in errors] == [True, False, True, True, False]
    assert "shorter than the detector's window of 8 s" in errors[2]


def test_skipped_times_are_unreadable_and_shift_nothing(command, ecg, tmp_path, no_pictures):
    path = as_csv(tmp_path / "gap.csv", ecg)
    lines = path.read_text().splitlines(keepends=True)
    path.write_text("".join(lines[:4001] + lines[8001:]))
    command("detect", path, "--out", tmp_path)
    windows = pd.read_csv(tmp_path / "windows.csv")
    assert len(windows) == 25
    assert list(windows["reason"][2:4]) == ["gap", "gap"]


def test_a_flat_recording_is_not_called_free_of_va(command, tmp_path):
    name = "ECG <script>$x^$"
    result = command("detect", as_csv(tmp_path / "a&<b>.csv", [0] * 4000, name), "--out", tmp_path)
    assert "nothing is known" in result.out
    assert (tmp_path / "episodes.csv").read_text().startswith("start_s,end_s,")
    assert wfdb.rdann(str(tmp_path / "a_b_"), "va").symbol == []
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "ECG &lt;script&gt;" in page
    assert "a&amp;&lt;b&gt;.csv" in page


def test_a_model_of_ones_own_is_used(command, record, tmp_path, no_pictures):
    save_model(dataclasses.replace(shipped_model(), threshold=1e9), tmp_path / "deaf.json")
    result = command("detect", record, "--model", tmp_path / "deaf.json", "--out", tmp_path)
    assert "VA found in 0:03:20" in result.out


@pytest.mark.parametrize("name", ["windows.csv", "beats.csv", "runs.csv", "scan.json"])
def test_an_input_is_never_overwritten(command, record, tmp_path, name):
    path = shutil.copy(f"{record}.hea", tmp_path / name)
    assert "would replace this input" in command("detect", path, "--out", tmp_path).err


def test_a_real_onset_of_fibrillation_is_found(command, real_records, tmp_path, no_pictures):
    record = real_records("cudb")[0]
    notes = read_annotations(record)
    onset_s = notes.samples[notes.symbols.index("[")] / RATE_HZ
    command("detect", record, "--out", tmp_path)
    assert abs(pd.read_csv(tmp_path / "episodes.csv")["start_s"][0] - onset_s) <= 8
    # The fibrillation lasts to the end, and its waves are neither beats nor runs.
    assert onset_s - 8 < pd.read_csv(tmp_path / "beats.csv")["time_s"].max() < onset_s + 16
    assert not (pd.read_csv(tmp_path / "runs.csv")["end_s"] > onset_s + 16).any()
    assert wfdb.rdann(str(tmp_path / record.name), "beats").symbol[-2:] == ["[", "]"]
