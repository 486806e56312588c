import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rhythmlab
from drawn_rhythms import with_ectopy
from rhythmlab.errors import InputError
from rhythmlab.holter.beats import blocks, shipped
from rhythmlab.holter.beats.annotated import read_annotated, read_leads
from rhythmlab.holter.beats.intervals import are_nn
from rhythmlab.holter.beats.measures.beat import BEAT_MEASURES
from rhythmlab.holter.beats.model_file import load_beat_model, save_beat_model
from rhythmlab.holter.beats.scoring import counts_of
from rhythmlab.holter.beats.shipped import shipped_beat_model
from rhythmlab.holter.beats.stream import findings_of

SHIPPED = Path(shipped.__file__).with_name("shipped_model.json")
FROZEN_LABELS = "NNNNNNNNNNNNVNNNNNNNNNNNNSNNNNNNNNNNNNNNVVVVVVNNNNNNNNNNNNNNNNNNNNNNNNNNNN"
FROZEN_ODDS = [
    -7.2687,
    -8.0618,
    -8.1324,
    -7.7156,
    -8.09,
    -0.0037,
    -6.2189,
    -8.1349,
    -8.5766,
    -8.9645,
]
FROZEN_TIME_S = [1.02309, 10.54536, 20.69056, 30.33253, 37.93316, 47.76944, 57.60133]


def test_the_shipped_model_gives_its_frozen_results():
    """These change only when a new model is shipped, and docs/beats.md then changes too."""
    signal, _, _ = with_ectopy()
    found = findings_of(
        signal + np.random.default_rng(1).normal(0, 0.15, signal.shape), 250, shipped_beat_model()
    )
    assert "".join(found.labels) == FROZEN_LABELS
    assert np.log(found.ventricular[::8]) == pytest.approx(FROZEN_ODDS, abs=1e-3)
    assert found.time_s[::12] == pytest.approx(FROZEN_TIME_S, abs=1e-4)


def test_a_model_is_written_as_it_was_read_and_can_be_named(tmp_path):
    save_beat_model(load_beat_model(SHIPPED), tmp_path / "model.json")
    written, original = (
        json.loads(path.read_text()) for path in (tmp_path / "model.json", SHIPPED)
    )
    assert written.pop("probe") == pytest.approx(original.pop("probe"), abs=1e-5)
    assert written == original
    signal, _, labels = with_ectopy()
    assert "".join(rhythmlab.find_beats(signal, 250, tmp_path / "model.json")["label"]) == labels


def test_a_model_is_refused_once_a_filter_has_changed(monkeypatch):
    monkeypatch.setattr(blocks, "_CUTOFF_HZ", 34.0)
    with pytest.raises(InputError, match="no longer gives the scores"):
        load_beat_model(SHIPPED)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rhythmlab_beat_model": 3}, "format 3.*Upgrade"),
        ({"rhythmlab_beat_model": None}, "not a beat model"),
        ({"finding_weights": []}, "damaged"),
        ({"labelling_biases": [[0.0]] * 3}, "wrong shape"),
        ({"labelling_measures": ["mood", *BEAT_MEASURES[1:]]}, "no measure 'mood'"),
        ({"labelling_measures": BEAT_MEASURES[::-1]}, "no longer gives the scores"),
        ({"probe": [0.0]}, "no longer gives the scores"),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, change, message):
    (tmp_path / "model.json").write_text(json.dumps(json.loads(SHIPPED.read_text()) | change))
    with pytest.raises(InputError, match=rf"model\.json: .*{message}"):
        load_beat_model(tmp_path / "model.json")


def counts_by_record(paths, leads, hours=None):
    records = (read_annotated(path, hours=hours) for path in paths)
    return pd.DataFrame(
        counts_of(each, findings_of(each.millivolts[:, :leads], each.rate_hz, shipped_beat_model()))
        for each in records
    )


def test_floors_on_hard_records_of_mitdb(real_data):
    """Noise, pacing, tall T waves, bundle branch block, AF and VT. All were trained on."""
    names = ("105", "107", "113", "200", "214", "221", "233")
    paths = [real_data / "physionet/mitdb/1.0.0" / name for name in names]
    total = counts_by_record(paths, leads=1, hours=0.2).sum()
    assert max(total["beat_FN"], total["beat_FP"]) < 0.003 * total["beat_TP"]
    assert max(total["V_FN"], total["V_FP"]) < 0.04 * total["V_TP"]


def test_floors_on_s_beats_and_in_af(real_data):
    """Single S beats, bigeminy and runs, then three people in AF. All were trained on."""
    paths = [real_data / "physionet/svdb/1.0.0" / name for name in ("809", "821", "861", "881")]
    total = counts_by_record(paths, leads=2, hours=0.2).sum()
    # Most misses are in 821, where the rule that keeps S out of AF also keeps out true S beats.
    assert total["S_TP"] > 0.55 * (total["S_TP"] + total["S_FN"])
    assert total["S_TP"] > 0.8 * (total["S_TP"] + total["S_FP"])
    paths = [real_data / "physionet/mitdb/1.0.0" / name for name in ("203", "210", "221")]
    total = counts_by_record(paths, leads=2, hours=0.2).sum()
    assert total["S_FP_in_AF"] < 0.01 * total["N_in_AF"]


def test_floors_on_people_outside_training(real_data):
    folder = real_data / "excerpts/nsrdb"
    paths = [folder / name for name in (folder / "RECORDS").read_text().split()]
    counts = counts_by_record(paths, leads=1, hours=0.1)
    assert not counts["runs_false"].any()
    assert (counts["SDNN_ms"] / counts["SDNN_annotated_ms"]).between(0.85, 1.15).mean() >= 0.85


def test_floors_on_vt_alarms(real_data):
    folder = real_data / "external/challenge-2015"
    confirmed = {True: [], False: []}
    for name in (name for name in (folder / "RECORDS").read_text().split() if name[0] == "v"):
        millivolts, rate_hz = read_leads(folder / name)
        runs = findings_of(millivolts[round(255 * rate_hz) :], rate_hz, shipped_beat_model()).runs
        at_alarm = any(run.beats >= 4 and run.end_s >= 30 and run.start_s <= 46 for run in runs)
        confirmed["True alarm" in (folder / f"{name}.hea").read_text()].append(at_alarm)
    assert np.mean(confirmed[True]) > 0.8
    assert np.mean(confirmed[False]) < 0.1


def test_the_beats_after_attaching_electrodes_are_normal(real_data):
    lead = rhythmlab.read_recording(real_data / "cases/electrode_attach.csv")
    found = findings_of(lead.millivolts, lead.rate_hz, shipped_beat_model())
    assert "".join(found.labels[found.time_s > 17]) == "N" * 9
    assert not found.runs


@pytest.mark.parametrize("name", ["flat_stretch", "equal_r_and_s", "motion_steps"])
def test_known_wrong_beats_are_right(real_data, name):
    lead = rhythmlab.read_recording(real_data / "cases" / f"{name}.csv")
    found = findings_of(lead.millivolts, lead.rate_hz, shipped_beat_model())
    is_nn = are_nn(found)
    steps_ms = 1000 * np.diff(found.time_s, 2)[is_nn[1:] & is_nn[:-1]]
    assert np.sqrt(np.mean(steps_ms**2)) == pytest.approx(17.1, abs=1)
