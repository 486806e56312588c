import base64
import json

import edfio
import numpy as np
import pandas as pd
import pytest
import wfdb

from rhythmlab.errors import InputError
from rhythmlab.experiment.run_file import write_run_file
from rhythmlab.parquet import read_table, write_table
from rhythmlab.records.database import open_database
from rhythmlab.workflow.study_state import StudyState
from viewed_folders import DURATION_S, MARKUP, note_as_current, write_scan, write_study
from workflow_runs import CHECKOUT

RELEASES = CHECKOUT / "tests" / "cli"


def ask(client, what, **fields):
    """Ask about the first study, model and record, unless the fields name others."""
    studies = client.get("/api/contents").json
    study = next(each for each in studies if each["name"] == fields.get("study", each["name"]))
    first = {"study": study["name"], "model": study["models"][:1], "record": study["records"][0]}
    return client.get(f"/api/{what}", query_string={**first, "bins": 5000, **fields}).json


def listed(client, **fields):
    rows = ask(client, "findings", **fields)["findings"]
    return [(row["record"], row["start_s"], row["end_s"], row["kind"]) for row in rows]


def tracks_of(stretch):
    return {track["name"]: track for track in stretch["tracks"]}


def values_of(lead):
    return np.frombuffer(base64.b64decode(lead["float32"]), "<f4")


@pytest.fixture
def record(results):
    return results / "records" / "ward" / "sim01"


def test_the_errors_are_those_of_the_scores_with_the_splits_that_made_them(client_of, results):
    client = client_of(results)
    assert listed(client) == [
        ("ward/sim01", 8, 16, "occasional false alarm"),
        ("ward/sim01", 48, 56, "miss"),
        ("ward/sim02", 16, 24, "false alarm"),
        ("ward/sim02", 64, 72, "miss"),  # A score of exactly 0 is a negative verdict.
    ]
    assert (
        ask(client, "findings")["findings"][1]["text"] == "VT, score -0.90, wrong in 2 of 3 splits"
    )
    assert listed(client, model=f"{MARKUP}, records") == []
    scores = tracks_of(ask(client, "stretch"))["Score"]["items"]
    assert [item["value"] for item in scores] == [-2, -0.5, -0.9, 2]


def test_every_lead_and_annotation_is_as_wfdb_reads_it(client_of, results, record):
    stretch = ask(client_of(results), "stretch", start_s=20, end_s=30)
    reference = wfdb.rdrecord(str(record), sampfrom=5000, sampto=7501).p_signal
    np.testing.assert_allclose([*map(values_of, stretch["leads"])], reference.T, atol=1e-6)
    assert (stretch["scored_lead"], stretch["simulated"], stretch["warnings"]) == (1, True, [])
    marks = tracks_of(ask(client_of(record), "stretch"))["Annotations"]["items"]
    annotated = wfdb.rdann(str(record), "atr")
    assert [round(mark["start_s"] * 250) for mark in marks] == list(annotated.sample)


def test_the_detectors_verdicts_follow_its_own_thresholds(client_of, results):
    predicted = pd.DataFrame(
        {"start_s": [0.0, 8, 16], "score": [-1, -1, np.nan], "label": [1, 0, 1]}
    ).assign(
        verdict=["VA", "VA", "unreadable"], threshold=-2, rhythm="VT", channel=0,
        protocol="records", split=0, database="ward", record="sim01",
    )  # fmt: skip
    write_table(predicted, results / "detector" / "predictions.parquet")
    client = client_of(results / "detector")
    assert listed(client) == [("ward/sim01", 8, 16, "false alarm"), ("ward/sim01", 16, 24, "miss")]
    scores = tracks_of(ask(client, "stretch"))["Score − threshold"]["items"]
    assert [item["value"] for item in scores] == [1, 1]


def test_errors_on_beats_are_listed(client_of, results):
    beats = pd.DataFrame(
        {"sample": [360, 720, 1080, 1440], "reference": [*"NV-N"], "predicted": [*"NNV-"]}
    )
    write_table(beats.assign(protocol="paper", record="sim02"), results / "liu" / "beats.parquet")
    kinds = ["wrong class", "false marker", "missed beat"]
    expected = [("ward/sim02", at_s, at_s, kind) for at_s, kind in enumerate(kinds, 2)]
    assert listed(client_of(results / "liu")) == expected


def test_results_without_predictions_show_their_records_and_annotations(client_of, results):
    (results / "cheng2017" / "predictions.parquet").unlink()
    note_as_current(results / "cheng2017")
    client = client_of(results / "cheng2017")
    assert "Annotated rhythm" in tracks_of(ask(client, "stretch", record="ward/sim02"))
    assert listed(client)


@pytest.mark.parametrize("release", ["first_release", "second_release"])
def test_results_of_earlier_releases_list_their_records(client_of, release):
    study = RELEASES / release / "cheng2017"
    segments = read_table(study / "segments.parquet")
    client = client_of(study)
    names = set(segments["database"] + "/" + segments["record"])
    assert set(client.get("/api/contents").json[0]["records"]) == names
    assert "--records" in ask(client, "stretch")["error"]


def test_a_whole_folder_offers_its_studies_variants_and_kept_runs(client_of, results):
    others = ["af", "af/variants/4s", "kept/base/cheng2017"]
    for name in others:
        write_study(results / name)
    client = client_of(results)
    names = [study["name"] for study in client.get("/api/contents").json]
    assert names == ["cheng2017", *others, "all records"]
    assert all(ask(client, "stretch", study=name)["leads"] for name in names)
    assert ask(client_of(results / "kept" / "base"), "stretch")["leads"]
    moved = (results / "kept").rename(results.parent / "kept")
    assert ask(client_of(moved, records=results / "records"), "stretch")["leads"]


@pytest.mark.parametrize("fault", ["outdated", "edited", "other records"])
def test_scores_that_are_not_current_are_withheld_with_the_reason(client_of, results, fault):
    study = results / "cheng2017"
    if fault == "outdated":
        StudyState({}, ["predictions.parquet"]).write(study)
    elif fault == "edited":
        write_table(read_table(study / "segments.parquet")[:2], study / "segments.parquet")
    else:
        write_table(pd.DataFrame({"AUC": [50]}), study / "scores.parquet")
        database = open_database(results / "records" / "ward")
        database.files.pop("sim02")
        write_run_file(study / "run.json", {}, [database], study / "scores.parquet")
    (contents,) = client_of(study).get("/api/contents").json
    reason = "other files of ward" if fault == "other records" else "not whole and current"
    assert reason in contents["warnings"][0]
    assert contents["records"] and not contents["models"]


def test_a_new_run_is_never_mixed_with_what_was_open(client_of, results):
    client, study = client_of(results), results / "cheng2017"
    assert len(listed(client)) == 4
    write_table(read_table(study / "predictions.parquet")[:6], study / "predictions.parquet")
    note_as_current(study)
    refused = client.get("/api/findings", query_string={"study": "cheng2017"})
    assert "Reload the page" in refused.json["error"]
    assert len(listed(client)) == 1


def test_a_scan_lists_and_draws_all_that_it_found(client_of, record, tmp_path):
    write_scan(tmp_path / "scan", record.with_suffix(".hea"))
    client = client_of(tmp_path / "scan")
    found = [(10, 11, "run"), (16, 32, "unreadable"), (48, 64, "VA"), (70, 100, "AF")]
    assert [row[1:] for row in listed(client)] == [*found, (104, 107.5, "pause")]
    tracks = tracks_of(ask(client, "stretch"))
    assert [item["text"] for item in tracks["Found beats"]["items"]] == [*"NNV?N"]
    assert [item["value"] for item in tracks["Beats a minute"]["items"]] == [60, 120]
    assert tracks["Score"]["threshold"] == -1.5
    assert {"Annotated rhythm", "AF and pauses", "Runs", "Episodes"} < tracks.keys()


def test_a_scan_is_read_with_its_flags_after_a_move_and_notices_a_change(client_of, tmp_path):
    (tmp_path / "before").mkdir()
    microvolts = np.random.default_rng(0).integers(-900, 900, DURATION_S * 100)
    np.savetxt(tmp_path / "before" / "a.txt", microvolts, "%d")
    write_scan(tmp_path / "before" / "scan", tmp_path / "before" / "a.txt", 100, "uV")
    moved = (tmp_path / "before").rename(tmp_path / "after")
    stretch = ask(client_of(moved / "scan"), "stretch", start_s=0, end_s=1)
    np.testing.assert_allclose(values_of(stretch["leads"][0]), microvolts[:101] / 1000, atol=1e-6)
    assert stretch["warnings"] == []

    np.savetxt(moved / "a.txt", microvolts[::-1], "%d")
    assert "has changed since the scan" in ask(client_of(moved / "scan"), "stretch")["warnings"][0]
    (moved / "a.txt").unlink()
    assert "--recording" in ask(client_of(moved / "scan"), "stretch")["error"]


def test_a_changed_signal_file_is_noticed_behind_its_header(client_of, record, tmp_path):
    write_scan(tmp_path / "scan", record.with_suffix(".hea"))
    record.with_suffix(".dat").write_bytes(record.with_name("sim02.dat").read_bytes())
    assert "has changed" in ask(client_of(tmp_path / "scan"), "stretch")["warnings"][0]


def test_a_scan_of_an_earlier_release_opens_once_its_recording_is_named(client_of, tmp_path):
    scan, recording = RELEASES / "first_release" / "scan", tmp_path / "a.npy"
    np.save(recording, np.sin(np.arange(40 * 250)))
    assert "--recording" in ask(client_of(scan), "stretch")["error"]
    client = client_of(scan, recording, rate_hz=250)
    assert listed(client) == [("scan", 24, 40, "VA")]
    assert len(ask(client, "stretch")["warnings"]) == 1
    doubts = ask(client_of(scan, recording, rate_hz=125), "stretch")["warnings"]
    assert "this recording lasts 0:01:20" in doubts[1]


def test_a_scan_of_the_second_release_opens_with_its_beats_and_runs(client_of, record):
    """That release wrote it, for this simulated record."""
    client = client_of(CHECKOUT / "tests" / "viewer" / "second_release_scan", record)
    found = [row[1:] for row in listed(client) if row[3] != "unreadable"]
    assert found == [(37.1158, 69.7683, "run"), (40, 88, "VA"), (96, 104, "VA")]
    stretch = ask(client, "stretch")
    assert len(tracks_of(stretch)["Found beats"]["items"]) == 156
    assert ["holds no checksum" in warning for warning in stretch["warnings"]] == [True]


def test_a_scan_of_a_newer_release_is_refused(client_of, record, tmp_path):
    write_scan(tmp_path / "scan", record.with_suffix(".hea"))
    (tmp_path / "scan" / "scan.json").write_text(json.dumps({"rhythmlab_scan": 2}))
    with pytest.raises(InputError, match="Upgrade"):
        client_of(tmp_path / "scan")


def test_several_scans_share_one_list_and_find_their_recordings(client_of, record, tmp_path):
    scans = tmp_path / "scans"
    for name in ("sim01", "sim02"):
        write_scan(scans / name, record.with_name(f"{name}.hea"))
    (scans / "sim02" / "scan.json").unlink()
    (scans / "summary.csv").write_text("recording,folder,error\nold/sim02.hea,sim02,\nc,,c: cut.\n")
    client = client_of(scans, recording=record.parent)
    assert [row[0] for row in listed(client)] == ["sim01"] * 5 + ["sim02"] * 5
    assert ask(client, "stretch", record="sim02")["leads"]
    assert "c: cut." in client.get("/api/contents").json[0]["warnings"][0]


def test_an_edf_shows_its_leads_at_their_own_rates_and_its_notes(client_of, tmp_path):
    signals = [
        edfio.EdfSignal(np.sin(np.arange(20 * rate_hz)), rate_hz, label=name)
        for name, rate_hz in (("ECG I", 250), ("Resp", 100), ("ECG II", 500))
    ]
    edfio.Edf(signals, annotations=[edfio.EdfAnnotation(3, 2, "dizzy")]).write(tmp_path / "r.edf")
    client = client_of(tmp_path / "r.edf")
    leads = ask(client, "stretch")["leads"]
    assert [(lead["name"], lead["rate_hz"]) for lead in leads] == [("ECG I", 250), ("ECG II", 500)]
    assert listed(client) == [("r.edf", 3, 5, "dizzy")]


def test_what_cannot_be_viewed_is_refused_by_name(client_of, results):
    with pytest.raises(InputError, match="neither a study's results nor a scan"):
        client_of(results / "records")
    with pytest.raises(InputError, match="--rate has no meaning for results"):
        client_of(results, rate_hz=250)
