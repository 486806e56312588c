import json
from pathlib import Path

import numpy as np
import pytest

from rhythmlab import Detector, InputError, load_model
from rhythmlab.holter.windows import stream
from rhythmlab.holter.windows.measuring import measure_names
from rhythmlab.holter.windows.model import save_model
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
    assert model.trained_on == ("mitdb", "vfdb", "cudb", "challenge-2017")
    # The networks and the trees take about half of it each.
    assert SHIPPED.stat().st_size < 1_000_000


def test_saving_a_loaded_model_gives_the_same_model(tmp_path):
    save_model(load_model(SHIPPED), tmp_path / "again.json")
    again, shipped = (json.loads(path.read_bytes()) for path in (tmp_path / "again.json", SHIPPED))
    # The probe is computed anew, so another CPU may round its last digit differently.
    assert again.pop("probe") == pytest.approx(shipped.pop("probe"), abs=1e-6, rel=1e-6)
    assert again == shipped


def test_the_shipped_model_keeps_its_scores_on_simulated_data():
    detector = Detector(125)
    decisions = detector.push(np.load(Path(__file__).with_name("format_1") / "simulated_125hz.npy"))
    frozen = [-5.7512, -3.025, -5.1493, -2.9938, 1.7942, 1.2172, 2.11, 2.1089, np.nan, 1.486]
    np.testing.assert_allclose([decision.score for decision in decisions], frozen, atol=1e-4)
    assert detector.threshold == -1.0785


def test_the_shipped_model_keeps_its_scores_on_a_real_record(cudb):
    scores = [decision.score for decision in Detector(250).push(cudb("cu01")[0])[::6]]
    sinus = [-8.084, -4.7686, -4.5017, -4.4444, -4.527]
    vf = [2.1735, 3.8801, 3.9181, 3.9294, 3.916, 3.7395]
    np.testing.assert_allclose(scores, sinus + vf, atol=1e-4)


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
        ({"rhythmlab_model": 4}, "Upgrade"),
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


def test_trees_that_read_a_measure_which_the_model_lacks_are_refused(tmp_path):
    content = json.loads(SHIPPED.read_bytes())
    content["trees"]["measure"][0] = len(content["features"])
    with pytest.raises(InputError, match=r"model\.json: a damaged .*impossible number"):
        load_model(written(tmp_path, content))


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
