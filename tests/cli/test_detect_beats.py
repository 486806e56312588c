"""What `rhythmlab detect` says of beats and runs."""

import dataclasses
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import wfdb
from wfdb.processing import compare_annotations

import rhythmlab
from drawn_ecg import beats_at, fibrillation
from rhythmlab.holter.beats.model_file import save_beat_model
from rhythmlab.holter.beats.shipped import shipped_beat_model
from rhythmlab.records.annotations import read_annotations

RATE_HZ = 250
LABELS = "N" * 14 + "V" + "N" * 10 + "VV" + "N" * 12 + "V" * 5 + "N" * 30
FIRST_RELEASE = Path(__file__).parent / "first_release" / "scan"

pytestmark = pytest.mark.usefixtures("no_pictures")


@pytest.fixture(scope="module")
def drawn():
    """A minute with a single V beat, a couplet, and a run of five at 150 a minute."""
    wide = np.array([label == "V" for label in LABELS])
    after_wide = np.roll(wide, 1)
    rr_s = np.select([wide & after_wide, wide, after_wide], [0.4, 0.5, 1.15], 0.82)
    times_s = np.cumsum(rr_s + 0.015 * np.sin(np.arange(len(wide))) * ~wide)
    length_s = times_s[-1] + 0.6
    lead = beats_at(times_s[~wide], length_s, RATE_HZ)
    lead += beats_at(times_s[wide], length_s, RATE_HZ, -1.5, 0.035, t_wave=-0.3)
    return lead + np.random.default_rng(0).normal(0, 0.01, len(lead)), times_s


def as_csv(path, **leads):
    frame = pd.DataFrame(leads).round(4)
    frame.insert(0, "time", np.arange(len(frame)) / RATE_HZ)
    frame.to_csv(path, index=False)
    return path


def test_every_file_and_the_terminal_tell_of_the_same_beats_and_run(command, drawn, tmp_path):
    lead, times_s = drawn
    files = as_csv(tmp_path / "a.csv", ECG=lead), as_csv(tmp_path / "b.csv", ECG=lead[:2500])
    done = command("detect", *files, "--out", tmp_path)
    assert "No episode of VA found" in done.out
    assert re.search(r"1 run of V beats: 5 beats at 1[45]\d a minute, from 0:00:32", done.out)
    assert "No runs of V beats among 12 beats" in done.out

    beats = pd.read_csv(tmp_path / "a" / "beats.csv")
    assert "".join(beats["label"]) == LABELS
    np.testing.assert_allclose(beats["time_s"], times_s, atol=0.05)
    expected = rhythmlab.find_beats(lead.round(4), RATE_HZ)
    pd.testing.assert_frame_equal(beats, expected, check_dtype=False, rtol=0, atol=1e-4)
    marks = wfdb.rdann(str(tmp_path / "a" / "a"), "beats")
    assert (marks.fs, "".join(marks.symbol)) == (RATE_HZ, LABELS)
    np.testing.assert_allclose(marks.sample, beats["time_s"] * RATE_HZ, atol=0.52)

    for name, rows in ("a", 1), ("b", 0):
        runs = pd.read_csv(tmp_path / name / "runs.csv")
        assert (list(runs), len(runs)) == (["start_s", "end_s", "beats", "rate_bpm", "score"], rows)
    summary = pd.read_csv(tmp_path / "summary.csv")
    counts = summary.loc[0, ["beats", "v_beats", "couplets", "runs", "longest_run_beats"]]
    assert list(counts) == [len(LABELS), 8, 1, 1, 5]
    assert summary["mean_rate_bpm"][0] == pytest.approx(60 / np.diff(times_s).mean(), abs=0.1)
    page = (tmp_path / "a" / "report.html").read_text(encoding="utf-8")
    for name in ("heart_rate", "beat_totals", "runs", "strips_runs", "templates"):
        assert f'id="{name}"' in page
    assert "model-labelled" in page


def test_a_second_lead_shows_the_beats_that_the_first_has_lost(command, drawn, tmp_path):
    lead, _ = drawn
    first = lead.copy()
    first[42 * RATE_HZ : 52 * RATE_HZ] = 0
    path = as_csv(tmp_path / "two.csv", II=first, V1=-0.7 * lead)
    done = command("detect", path, "--out", tmp_path)
    assert "beats also from lead 'V1'" in done.out
    assert len(pd.read_csv(tmp_path / "beats.csv")) == len(LABELS)

    done = command("detect", path, "--channel", "II", "--out", tmp_path)
    assert "V1" not in done.out
    marks = wfdb.rdann(str(tmp_path / "two"), "beats")
    at = marks.symbol.index("~")
    assert (marks.symbol[at + 1], list(marks.subtype[at : at + 2])) == ("~", [-1, 0])
    np.testing.assert_allclose(marks.sample[at : at + 2] / RATE_HZ, [42, 52], atol=0.5)


def test_the_waves_of_fibrillation_are_neither_beats_nor_runs(command, drawn, tmp_path):
    lead = np.concatenate([drawn[0][: 24 * RATE_HZ], fibrillation(56, RATE_HZ)])
    command("detect", as_csv(tmp_path / "vf.csv", ECG=lead), "--out", tmp_path)
    start_s = pd.read_csv(tmp_path / "episodes.csv")["start_s"][0]
    assert start_s <= 32
    assert 22 < pd.read_csv(tmp_path / "beats.csv")["time_s"].max() < start_s
    assert (pd.read_csv(tmp_path / "runs.csv")["end_s"] < start_s).all()
    assert wfdb.rdann(str(tmp_path / "vf"), "beats").symbol[-2:] == ["[", "]"]


def test_a_beat_model_of_ones_own_is_used(command, drawn, tmp_path):
    model = shipped_beat_model()
    *hidden, last = model.labelling.biases
    biased = dataclasses.replace(model.labelling, biases=(*hidden, last + np.eye(4)[0] * 1000))
    save_beat_model(dataclasses.replace(model, labelling=biased), tmp_path / "all_n.json")
    path = as_csv(tmp_path / "a.csv", ECG=drawn[0])
    command("detect", path, "--beat-model", tmp_path / "all_n.json", "--out", tmp_path)
    assert set(pd.read_csv(tmp_path / "beats.csv")["label"]) == {"N"}
    assert "all_n.json" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (
        "not a beat model" in command("detect", path, "--beat-model", path, "--out", tmp_path).err
    )


def test_the_files_of_the_first_release_keep_their_form(command, drawn, tmp_path):
    """That release wrote the files in `FIRST_RELEASE` for these two recordings."""
    lead = np.concatenate([drawn[0][: 24 * RATE_HZ], fibrillation(16, RATE_HZ)])
    files = as_csv(tmp_path / "a.csv", ECG=lead), as_csv(tmp_path / "b.csv", ECG=lead[:2500])
    command("detect", *files, "--out", tmp_path)
    assert (tmp_path / "a" / "a.va").read_bytes() == (FIRST_RELEASE / "a.va").read_bytes()
    for name in ("a/episodes.csv", "a/windows.csv", "summary.csv"):
        old, new = pd.read_csv(FIRST_RELEASE / Path(name).name), pd.read_csv(tmp_path / name)
        varying = ["recording", "score", "peak_score"]
        pd.testing.assert_frame_equal(
            new.iloc[:, : old.shape[1]].drop(columns=varying, errors="ignore"),
            old.drop(columns=varying, errors="ignore"),
        )


def test_the_annotations_of_a_real_record_match_its_reference(command, real_data, tmp_path):
    record = real_data / "physionet/mitdb/1.0.0/205"
    command("detect", record, "--out", tmp_path)
    marks, reference = wfdb.rdann(str(tmp_path / "205"), "beats"), read_annotations(record).beats()
    found = marks.sample[np.isin(marks.symbol, [*"NSVQ"])]
    scores = compare_annotations(reference.samples, found, round(0.15 * marks.fs))
    assert min(scores.sensitivity, scores.positive_predictivity) > 0.995
    assert len(pd.read_csv(tmp_path / "runs.csv")) >= 4
