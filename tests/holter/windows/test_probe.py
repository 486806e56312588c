"""A model gives the scores that it was trained to give, or is refused."""

import json
import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest

from rhythmlab import Detector, InputError, load_model
from rhythmlab.holter.windows import (
    additive_scorer,
    blending_scorer,
    network,
    probe,
    quality,
    sample_loss,
    waveform,
)
from rhythmlab.holter.windows.model import save_model
from rhythmlab.store.code import PACKAGE

# Written by rhythmlab 0.1.0 from simulated records, with its decisions on one of them.
FORMAT_1 = Path(__file__).with_name("format_1")
# The same, by rhythmlab 0.2.0.
FORMAT_2 = Path(__file__).with_name("format_2")
SAMPLES = np.load(FORMAT_1 / "simulated_125hz.npy")
CREST = (FORMAT_1 / "crest.py").read_text()
SCAN = """
import json, sys, numpy, rhythmlab
samples, told = numpy.load(sys.argv[1]), []
for model in (None, *sys.argv[2:]):
    try:
        told.append([decision.score for decision in rhythmlab.Detector(125, model).push(samples)])
    except rhythmlab.InputError as error:
        told.append(str(error))
print(json.dumps([rhythmlab.__file__, *told]))
"""


def old_model(name):
    with warnings.catch_warnings(action="ignore"):
        return load_model(FORMAT_1 / f"{name}.json", [FORMAT_1 / "crest.py"])


def scores(model):
    return [decision.score for decision in Detector(125, model).push(SAMPLES)]


@pytest.mark.parametrize("name", ["network", "svm", "svm_plugin"])
def test_a_model_of_format_1_keeps_its_decisions_and_keeps_them_when_saved_again(name, tmp_path):
    expected = json.loads((FORMAT_1 / "decisions.json").read_text())[name]
    save_model(old_model(name), tmp_path / "again.json")
    for model in (old_model(name), load_model(tmp_path / "again.json", [FORMAT_1 / "crest.py"])):
        decisions = Detector(125, model).push(SAMPLES)
        assert [[d.verdict, d.reason] for d in decisions] == [row[1:] for row in expected]
        then = np.array([row[0] for row in expected], dtype=float)
        np.testing.assert_allclose([d.score for d in decisions], then, atol=1e-8)


@pytest.mark.parametrize("name", ["network", "svm"])
def test_a_model_of_format_2_keeps_its_decisions_and_keeps_them_when_saved_again(name, tmp_path):
    # Beats under a tremor, small ripples and stays at a rail meet the rules of this format.
    time_s, whole = np.arange(2000) / 125, SAMPLES.astype(float)
    tremor = np.sin(2 * np.pi * 4.5 * time_s)
    beats = np.exp(-(((time_s % 0.8 - 0.3) / 0.015) ** 2)) + np.sin(7.6 * time_s) / 10
    overloaded = (beats + 8 * np.sin(3 * time_s)).clip(-7, 7)
    samples = np.concatenate([beats, beats + tremor / 3, whole, 0.01 * tremor, overloaded])
    expected = json.loads((FORMAT_2 / "decisions.json").read_text())[name]
    save_model(load_model(FORMAT_2 / f"{name}.json"), tmp_path / "again.json")
    for path in (FORMAT_2 / f"{name}.json", tmp_path / "again.json"):
        decisions = Detector(125, path).push(samples)
        assert [[d.verdict, d.reason] for d in decisions] == [row[1:] for row in expected]
        then = np.array([row[0] for row in expected], dtype=float)
        np.testing.assert_allclose([d.score for d in decisions], then, atol=1e-8)


@pytest.mark.parametrize(
    "constant", [name for name, value in vars(blending_scorer).items() if type(value) is float]
)
def test_an_edit_to_the_blending_refuses_only_models_with_trees(monkeypatch, constant):
    monkeypatch.setattr(blending_scorer, constant, 0.99 * getattr(blending_scorer, constant) - 0.3)
    load_model(FORMAT_2 / "network.json")
    with pytest.raises(InputError, match="changed since it was trained: the blending"):
        load_model(PACKAGE / "holter/windows/shipped_model.json")


def test_a_plugin_feature_of_format_1_is_said_to_be_unchecked():
    with pytest.warns(UserWarning, match="does not record how CrestFactor was computed"):
        load_model(FORMAT_1 / "svm_plugin.json", [FORMAT_1 / "crest.py"])


def test_edits_to_the_study_leave_networks_alone_and_refuse_the_svms_that_they_change(tmp_path):
    copy = shutil.copytree(PACKAGE, tmp_path / "rhythmlab")
    for file, old, new in (
        ("dsp/filters.py", '30.0, "lowpass"', '15.0, "lowpass"'),
        ("features/leakage.py", "return leaked / total", "return 1.01 * leaked / total"),
        ("features/amplitude.py", "tapered > 0.2", "tapered > 0.3"),
    ):
        text = (copy / file).read_text()
        assert old in text
        (copy / file).write_text(text.replace(old, new))
    save_model(old_model("svm"), tmp_path / "svm.json")
    models = [FORMAT_1 / "network.json", FORMAT_1 / "svm.json", tmp_path / "svm.json"]
    command = [sys.executable, "-c", SCAN, FORMAT_1 / "simulated_125hz.npy", *models]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    used, shipped, old_network, *refusals = json.loads(printed)
    assert Path(used).parent == copy
    np.testing.assert_array_equal(shipped, scores(None))
    np.testing.assert_array_equal(old_network, scores(old_model("network")))
    for refusal in refusals:
        assert "changed since it was trained: VFleak (in " in refusal
        assert "aveCC" not in refusal


@pytest.mark.parametrize(
    ("module", "constant", "value", "named"),
    [
        (waveform, "QRS_BAND_HZ", (10.0, 26.0), "burst_"),
        (quality, "_FATAL_HISS", 0.99, "more"),
        (sample_loss, "_LESSER_LOSS", sample_loss._LESSER_LOSS | {"gap": 0.5}, "more"),
        (additive_scorer, "_RETENTION", 0.71, "arithmetic"),
        (network, "_MOST_DEVIATIONS", 5.0, "arithmetic"),
    ],
)
def test_an_edit_to_the_detector_itself_refuses_a_network(
    monkeypatch, tmp_path, module, constant, value, named
):
    save_model(old_model("network"), tmp_path / "new.json")
    monkeypatch.setattr(module, constant, value)
    monkeypatch.setattr(
        probe, "_measured_by_the_detector", lambda strict: probe._measured(None, strict)
    )
    for path in (FORMAT_1 / "network.json", tmp_path / "new.json"):
        with pytest.raises(InputError, match=f"changed since it was trained: .*{named}"):
            load_model(path)


@pytest.mark.parametrize(
    ("edited", "refused"),
    [
        ("# A remark.\n" + CREST + "\n\ndef unrelated():\n    return 1\n", False),
        (CREST.replace("1e-9", "0.01"), True),
        # No window of the probe signal shows this one.
        (CREST.replace("1e-9)", "1e-9) * (windows.millivolts.max() < 1e6)"), True),
    ],
)
def test_an_edited_plugin_is_refused_unless_its_feature_is_untouched(tmp_path, edited, refused):
    save_model(old_model("svm_plugin"), tmp_path / "model.json")
    (tmp_path / "edited.py").write_text(edited)
    if refused:
        with pytest.raises(InputError, match=r"CrestFactor \(in .*edited.py\)\. Undo the edit"):
            load_model(tmp_path / "model.json", [tmp_path / "edited.py"])
    else:
        model = load_model(tmp_path / "model.json", [tmp_path / "edited.py"])
        np.testing.assert_array_equal(scores(model), scores(old_model("svm_plugin")))


def test_a_plugin_that_is_edited_after_its_model_was_loaded_changes_no_score(tmp_path):
    plugin = tmp_path / "crest.py"
    plugin.write_text(CREST)
    save_model(old_model("svm_plugin"), tmp_path / "model.json")
    model = load_model(tmp_path / "model.json", [plugin])
    running, expected = Detector(125, model), scores(model)
    plugin.write_text(CREST.replace("1e-9", "0.01"))
    np.testing.assert_array_equal([d.score for d in running.push(SAMPLES)], expected)
    with pytest.raises(InputError, match="changed since it was trained: CrestFactor"):
        Detector(125, model)


def test_a_change_in_a_plugins_data_file_is_noticed(tmp_path):
    plugin, gain = tmp_path / "scaled.py", tmp_path / "gain.txt"
    plugin.write_text(CREST.replace("return", f"return float(open({str(gain)!r}).read()) *"))
    gain.write_text("1")
    with pytest.warns(UserWarning, match="format 1"):
        save_model(load_model(FORMAT_1 / "svm_plugin.json", [plugin]), tmp_path / "model.json")
    load_model(tmp_path / "model.json", [plugin])
    gain.write_text("1.001")
    with pytest.raises(InputError, match="changed since it was trained: CrestFactor"):
        load_model(tmp_path / "model.json", [plugin])
