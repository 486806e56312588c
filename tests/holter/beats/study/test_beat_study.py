from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from drawn_rhythms import with_ectopy
from rhythmlab.config.loading import load_settings
from rhythmlab.errors import InputError
from rhythmlab.holter.beats import fitting, training
from rhythmlab.holter.beats.annotated import AnnotatedRecord, read_annotated
from rhythmlab.holter.beats.augmentation.pieces import training_pieces
from rhythmlab.holter.beats.de_chazal import DE_CHAZAL_TEST, DE_CHAZAL_TRAIN
from rhythmlab.holter.beats.findings import Findings, Run
from rhythmlab.holter.beats.model_file import save_beat_model
from rhythmlab.holter.beats.scoring import counts_of
from rhythmlab.holter.beats.shipped import shipped_beat_model
from rhythmlab.holter.beats.study.evaluation import annotated_rows
from rhythmlab.holter.beats.study.halves import FIRST, SECOND, halves_of, training_records
from rhythmlab.holter.beats.study.report import build_report
from rhythmlab.holter.beats.study.summary import summary_of
from rhythmlab.records.database import Database
from rhythmlab.reports.page import write_page


def database(tmp_path, name, records, patients=None):
    files = {record: {} for record in records}
    return Database(tmp_path, name, files, True, "", None, "atr", {}, patients or {})


@pytest.fixture(scope="module")
def record():
    signal, time_s, labels = with_ectopy()
    return AnnotatedRecord(signal, 250.0, time_s, np.array(list(labels)), np.empty((0, 2)))


def test_nobody_of_de_chazals_test_set_is_trained_on(tmp_path):
    names = [*DE_CHAZAL_TRAIN, *DE_CHAZAL_TEST]
    mitdb = database(tmp_path, "mitdb", names, {"201+202": ["201", "202"]})
    assert {name for _, name in training_records([mitdb], SECOND)} == set(DE_CHAZAL_TRAIN) - {"201"}
    assert {name for _, name in training_records([mitdb], FIRST)} == {*DE_CHAZAL_TEST, "201"}
    assert len(training_records([mitdb], "")) == 44


def test_other_databases_are_halved_by_patient(tmp_path):
    halves = halves_of(database(tmp_path, "ward", "abcde", {"x": ["a", "b"]}))
    assert halves["a"] == halves["b"]
    assert set(halves.values()) == {FIRST, SECOND}
    with pytest.raises(InputError, match="two patients"):
        training_records([database(tmp_path, "ward", "a")], FIRST)
    with pytest.raises(InputError, match="both databases and unseen"):
        load_settings({"beats": {"unseen": ["svdb"]}})


def test_counts_follow_the_standard():
    time_s = np.array([1, 2, 3, 3.4, 3.8, 5, 6, 7, 9.2])
    classes = np.array(list("NSVVVFNV!"))
    record = AnnotatedRecord(np.zeros((1200, 1)), 100.0, time_s, classes, np.array([[9, 10]]))
    found = Findings(
        np.array([1.1, 2, 3, 3.4, 3.8, 5, 6, 8, 9.2]),
        np.array(list("NNVV?VVVV")),
        np.zeros(9),
        runs=(Run(3, 3.4, 3, 150, 1), Run(7, 8, 3, 120, 1), Run(9.1, 9.9, 3, 150, 1)),
    )
    expected = {"beat_TP": 7, "beat_FN": 1, "beat_FP": 1, "marks_in_flutter": 1}
    expected |= {"V_TP": 2, "V_FN": 2, "V_FP": 2, "S_TP": 0, "S_FN": 1, "S_FP": 0}
    expected |= {"runs_annotated": 1, "runs_found": 1, "runs_true": 1, "runs_false": 1}
    counts = counts_of(record, found)
    assert {name: counts[name] for name in expected} == expected


def test_s_beats_are_also_counted_as_bxb_counts_them():
    symbols = np.array(list("AAjeF/NA"))
    time_s = np.array([10.0, *range(301, 308)])
    record = AnnotatedRecord(
        np.zeros((31_000, 1)), 100.0, time_s, np.array(list("SSNNFNNS")), np.empty((0, 2))
    )
    found = Findings(time_s, np.array(list("SSSNSSSN")), np.zeros(8))
    counts = counts_of(replace(record, symbols=symbols), found)
    assert [counts[f"S_{name}"] for name in ("TP", "FN", "FP")] == [2, 1, 3]
    assert [counts[f"bxb_S_{name}"] for name in ("TP", "FN", "FP")] == [2, 2, 2]


def test_af_counts_for_s_beats_and_not_for_variability():
    time_s = np.cumsum([0.8, 0.82] * 5 + [0.6, 0.9, 0.5, 0.7])
    af_s = np.array([[8.5, 12]])
    record = AnnotatedRecord(
        np.zeros((1200, 1)), 100.0, time_s, np.full(14, "N"), np.empty((0, 2)), af_s
    )
    counts = counts_of(record, Findings(time_s, np.array(list("N" * 12 + "SN")), np.zeros(14)))
    assert (counts["S_FP_in_AF"], counts["N_in_AF"]) == (1, 4)
    assert (counts["rMSSD_annotated_ms"], counts["rMSSD_ms"]) == pytest.approx((20, 20))


def test_episodes_are_read_from_the_annotations(real_data):
    fibrillating, fluttering = (
        read_annotated(real_data / "physionet/mitdb/1.0.0" / name) for name in ("201", "207")
    )
    assert np.diff(fibrillating.af_s).sum() == pytest.approx(606, abs=2)
    assert np.diff(fluttering.flutter_s).sum() == pytest.approx(144, abs=2)


def test_altering_a_record_leaves_it_as_it_was_and_keeps_its_beats_in_order(record):
    before = record.millivolts.copy()
    for seed in range(60):
        for piece in training_pieces(record, np.random.default_rng(seed)):
            assert np.isfinite(piece.millivolts).all()
            assert len(piece.time_s) == len(piece.classes)
            assert (np.diff(piece.time_s) > 0).all()
    assert (record.millivolts == before).all()


def test_training_gives_the_same_bytes_again(tmp_path, monkeypatch, record):
    monkeypatch.setattr(training, "read_annotated", lambda *_: record)
    monkeypatch.setattr(fitting, "_LEAST_STEPS", 1)
    monkeypatch.setattr(fitting, "_EXAMPLES_PER_MEMBER", 400)
    records = training_records([database(tmp_path, "ward", "abcd")], "")
    for name in ("one", "other"):
        save_beat_model(training.train(records, seed=3), tmp_path / name)
    assert (tmp_path / "one").read_bytes() == (tmp_path / "other").read_bytes()


def test_the_report_sums_records_and_resamples_patients(tmp_path, record):
    rows = pd.DataFrame(annotated_rows(record, shipped_beat_model()))
    rows = rows.assign(database="ward", de_chazal_test=False)
    missed = rows.assign(V_TP=0.0, V_FN=7.0)
    scores = pd.concat(
        [rows.assign(record="a", patient="a"), missed.assign(record="b", patient="b")],
        ignore_index=True,
    )
    alarms = pd.DataFrame({"real": [1, 1, 0, 0], "run": [1, 0, 0, 0], "episode": [0, 1, 1, 0]})
    alarms = alarms.astype(bool).assign(alarm="VT", leads=2, patient=list("abcd"))
    summary = summary_of(scores, alarms)
    figures = summary[summary["leads"] == 2].set_index("figure")
    assert figures.loc["V SE", ["value", "low", "high", "of"]].tolist() == [50, 0, 100, 14]
    assert figures.loc[["Either SE", "Either SP", "Run SP"], "value"].tolist() == [100, 50, 100]
    provenance = {"versions": {}, "config": {}}
    report = build_report(scores, summary, [database(tmp_path, "ward", "ab")], provenance)
    write_page(report, tmp_path / "report.html")
    assert "50.0 (0.0–100.0)" in (tmp_path / "report.html").read_text()
