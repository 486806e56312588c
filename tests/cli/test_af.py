"""What `detect` and `variability` make of atrial fibrillation and pauses."""

import dataclasses
import json

import numpy as np
import pandas as pd
import pytest
import wfdb

import rhythmlab
from drawn_af import RATE_HZ, af_intervals, drawn_lead, sinus_intervals
from rhythmlab.holter.rhythms.model_file import save_af_model
from rhythmlab.holter.rhythms.shipped import shipped_af_model

# Sinus rhythm with a pause, then AF, then sinus rhythm.
INTERVALS_S = np.r_[
    sinus_intervals(20), 4, sinus_intervals(59), af_intervals(150), sinus_intervals(80)
]
AF_BEATS = slice(80, 230)


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    with_p_wave = np.ones(len(INTERVALS_S), bool)
    with_p_wave[AF_BEATS] = False
    lead, times_s = drawn_lead(INTERVALS_S, with_p_wave)
    folder = tmp_path_factory.mktemp("af")
    wfdb.wrsamp("af", RATE_HZ, ["mV"], ["ECG"], lead[:, None], fmt=["16"], write_dir=str(folder))
    return folder / "af.hea", times_s


@pytest.fixture
def variability(command):
    return lambda *arguments: json.loads(command("variability", *arguments, "--json").out)


def test_every_file_and_the_terminal_tell_of_the_af_and_the_pause(
    command, drawn, tmp_path, no_pictures
):
    record, times_s = drawn
    done = command("detect", record, tmp_path / "absent.edf", "--out", tmp_path)
    assert "Atrial fibrillation (AF) for 0:01:" in done.out
    assert "1 pause: 4.0 s, from 0:00:17" in done.out

    rhythms = pd.read_csv(tmp_path / "af" / "rhythms.csv")
    assert list(rhythms) == ["start_s", "end_s", "rhythm"]
    assert list(rhythms["rhythm"]) == ["pause", "AF"]
    pause, af = rhythms[["start_s", "end_s"]].to_numpy()
    np.testing.assert_allclose(pause, times_s[19:21], atol=0.03)
    np.testing.assert_allclose(af, times_s[AF_BEATS][[0, -1]], atol=10)

    lead = rhythmlab.read_recording(record)
    unaware = rhythmlab.find_beats(lead.millivolts, RATE_HZ)
    beats = pd.read_csv(tmp_path / "af" / "beats.csv")
    expected = unaware["label"].mask(beats["time_s"].between(*af), "N")
    marks = wfdb.rdann(str(tmp_path / "af" / "af"), "beats")
    assert list(beats["label"]) == marks.symbol == list(expected)

    row = pd.read_csv(tmp_path / "summary.csv").iloc[0]
    assert row["s_beats"] == (expected == "S").sum()
    new = {
        "af_episodes": 1,
        "af_s": np.ptp(af),
        "af_burden_percent": 100 * np.ptp(af) / lead.duration_s,
        "pauses": 1,
        "longest_pause_s": 4,
    }
    assert row.iloc[-5:].to_dict() == pytest.approx(new, abs=0.02)
    page = (tmp_path / "af" / "report.html").read_text()
    assert "The middle of the longest episodes" in page and "The longest pauses" in page


def test_a_model_of_ones_own_is_used(command, variability, drawn, tmp_path, no_pictures):
    record, _ = drawn
    never = tmp_path / "never.json"
    save_af_model(dataclasses.replace(shipped_af_model(), bias=-50.0), never)
    done = command("detect", record, "--af-model", never, "--out", tmp_path)
    assert "No atrial fibrillation found." in done.out
    assert "Model for AF: never.json" in (tmp_path / "report.html").read_text()
    assert variability(record, "--af-model", never)["af"]["episodes"] == 0


def test_variability_leaves_af_out_unless_told_to_keep_it(command, variability, drawn):
    record, _ = drawn
    result, kept = variability(record), variability(record, "--keep-af")
    assert result["af"] | {"kept": True} == kept["af"]
    assert result["af"]["source"] == "signal"
    assert result["left_out"]["af"]["intervals"] == pytest.approx(150, abs=20)
    assert result["metrics"]["rMSSD"] < 0.06 and kept["metrics"]["rMSSD"] > 0.09
    assert "af" not in kept["left_out"] and "atrial fibrillation are kept in" in kept["warnings"][0]
    assert "It is left out; --keep-af keeps it." in command("variability", record).out


def test_annotated_rhythms_are_believed_and_without_them_the_intervals_decide(variability, drawn):
    record, times_s = drawn
    samples, folder = np.rint(times_s * RATE_HZ).astype(int), str(record.parent)
    wfdb.wrann("af", "qrs", samples, ["N"] * len(samples), write_dir=folder)
    notes = np.full(len(samples), "", "U5")
    notes[[0, 30, 50]] = "(N", "(AFIB", "(N"
    wfdb.wrann("af", "atr", samples, ["N"] * len(samples), aux_note=list(notes), write_dir=folder)

    result = variability(record, "--annotator", "atr", "--start", times_s[40] - 0.1)
    assert (result["af"]["source"], result["left_out"]["af"]["intervals"]) == ("annotations", 10)
    result = variability(record, "--annotator", "qrs")
    assert result["af"]["source"] == "intervals"
    assert result["left_out"]["af"]["intervals"] == pytest.approx(150, abs=20)


def test_a_list_loses_only_what_is_surely_af(variability, tmp_path):
    def of(intervals_s):
        pd.DataFrame({"RR": np.rint(1000 * intervals_s)}).to_csv(tmp_path / "rr.csv", index=False)
        return variability(tmp_path / "rr.csv")

    result = of(af_intervals(200))
    assert result["used"]["intervals"] == 0 and result["metrics"]["SDNN"] is None
    assert result["missing"]["SDNN"] == "no NN interval is outside atrial fibrillation"
    result = of(np.random.default_rng(0).normal(0.8, 0.065, 300))
    assert result["used"]["intervals"] == 300 and result["af"]["suspected_seconds"] > 0
    assert "may be atrial fibrillation, and are kept in" in result["warnings"][0]
