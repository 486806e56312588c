import json
from pathlib import Path

import numpy as np
import pytest

from rhythmlab import Detector, InputError, episodes, load_model
from rhythmlab.holter.windows import stream
from rhythmlab.holter.windows.measuring import measure_names
from rhythmlab.holter.windows.model import save_model
from rhythmlab.records.study_records import read_lead
from rhythmlab.store.code import PACKAGE, code_of

SHIPPED = PACKAGE / "holter" / "windows" / "shipped_model.json"
SVM = {
    "rhythmlab_model": 1, "kind": "svm", "trained_on": [], "threshold": 0, "persistence": 0,
    "habituation": 0, "features": ["aveCC"], "settings": {}, "mean": [0], "scale": [1],
    "support_vectors": [[0.5]], "coefficients": [1], "bias": -0.5, "gamma": 1,
}  # fmt: skip


def written(folder, content):
    (folder / "model.json").write_text(json.dumps(content))
    return folder / "model.json"


def test_the_shipped_model_is_small_and_trained_on_todays_measures_of_real_data():
    model = stream.shipped_model()
    assert model.features == measure_names()
    assert model.trained_on == ("mitdb", "vfdb", "cudb")
    assert SHIPPED.stat().st_size < 500_000


def test_saving_a_loaded_model_gives_the_same_model(tmp_path):
    save_model(load_model(SHIPPED), tmp_path / "again.json")
    again, shipped = (json.loads(path.read_bytes()) for path in (tmp_path / "again.json", SHIPPED))
    # The probe is computed anew, so another CPU may round its last digit differently.
    assert again.pop("probe") == pytest.approx(shipped.pop("probe"), abs=1e-6, rel=1e-6)
    assert again == shipped


def test_the_shipped_model_keeps_its_scores_on_simulated_data():
    detector = Detector(125)
    decisions = detector.push(np.load(Path(__file__).with_name("format_1") / "simulated_125hz.npy"))
    frozen = [-7.2078, -4.7849, -7.8532, -4.9996, 2.4408, 1.6175, 3.5034, 2.9875, np.nan, 1.6079]
    np.testing.assert_allclose([decision.score for decision in decisions], frozen, atol=1e-4)
    assert detector.threshold == -1.6948


def test_the_shipped_model_keeps_its_scores_on_a_real_record(cudb):
    scores = [decision.score for decision in Detector(250).push(cudb("cu01")[0])[::6]]
    sinus = [-8.6472, -8.2389, -8.0444, -8.0949, -8.4513]
    vf = [3.8713, 6.8839, 7.3317, 7.1623, 7.438, 6.9597]
    np.testing.assert_allclose(scores, sinus + vf, atol=1e-4)


def test_few_noisy_handheld_recordings_raise_an_alarm(real_data):
    folder = real_data / "external/challenge-2017"
    noisy = [row[:-2] for row in (folder / "REFERENCE.csv").read_text().split() if row[-1] == "~"]
    leads = (read_lead(folder / record) for record in noisy)
    alarms = [bool(episodes(Detector(lead.rate_hz).push(lead.millivolts))) for lead in leads]
    assert len(alarms) > 100
    assert np.mean(alarms) <= 0.03


def test_training_does_not_depend_on_the_model_that_it_rebuilds(monkeypatch):
    script = Path(__file__).parents[3] / "workflow_scripts" / "detector" / "train.py"
    before = [code_of(path).digest for path in (script, Path(stream.__file__))]
    read = Path.read_bytes
    monkeypatch.setattr(Path, "read_bytes", lambda path: b"" if path == SHIPPED else read(path))
    assert code_of(script).digest == before[0]
    assert code_of(Path(stream.__file__)).digest != before[1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"rhythmlab_model": 3}, "Upgrade"),
        ({"rhythmlab_model": None}, "not a rhythmlab model"),
        ({"kind": "forest"}, "kind"),
        ({"scale": [0]}, "scale holds an impossible number"),
        ({"bias": float("nan")}, "bias holds an impossible number"),
        ({"mean": [0, 1]}, "mean has the wrong shape"),
        ({"coefficients": [1, 2]}, "coefficients has the wrong shape"),
        ({"gamma": "wide"}, "damaged"),
        ({"features": ["Unheard"]}, "'Unheard' is not built in"),
    ],
)
def test_a_damaged_model_is_refused_by_name_and_cause(tmp_path, change, message):
    with pytest.raises(InputError, match=f"model.json.*{message}"):
        Detector(250, written(tmp_path, SVM | change))


def test_a_missing_or_truncated_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        load_model(tmp_path / "none.json")
    (tmp_path / "half.json").write_bytes(SHIPPED.read_bytes()[:5000])
    with pytest.raises(InputError, match="not all of one"):
        load_model(tmp_path / "half.json")


def test_a_personalised_feature_survives_a_start_with_no_template(tmp_path, ecg):
    samples = ecg.copy()
    samples[:4000] = 0
    # A window so much larger than the template's that its beats could hide the template's own.
    samples[8000:10_000] *= 1e4
    decisions = Detector(250, written(tmp_path, SVM)).push(samples)
    assert [decision.reason for decision in decisions[:3]] == ["flat", "flat", ""]
    assert all(-0.5 < decision.score <= 0.5 for decision in decisions[2:6])
