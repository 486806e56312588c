"""Release 0.2.0 shipped the model in `FOLDER`, and its code gave the outputs beside it."""

import json
from pathlib import Path

import numpy as np
import pytest

from drawn_rhythms import with_ectopy
from rhythmlab.holter.beats.model_file import load_beat_model, save_beat_model
from rhythmlab.holter.beats.stream import findings_of

FOLDER = Path(__file__).with_name("format_1")


@pytest.mark.parametrize("rewritten", [False, True])
@pytest.mark.parametrize("leads", [1, 2])
def test_a_model_of_format_1_keeps_its_scores(tmp_path, leads, rewritten):
    model = load_beat_model(FOLDER / "model.json")
    if rewritten:
        save_beat_model(model, tmp_path / "model.json")
        model = load_beat_model(tmp_path / "model.json")
    signal, _, _ = with_ectopy()
    signal += np.random.default_rng(1).normal(0, 0.15, signal.shape)
    found = findings_of(signal[:, :leads], 250, model)
    expected = json.loads((FOLDER / "outputs.json").read_text())[f"{leads} leads"]
    assert "".join(found.labels) == expected["labels"]
    assert found.time_s == pytest.approx(expected["time_s"], abs=1e-6)
    assert np.log(found.ventricular) == pytest.approx(expected["log_ventricular"], abs=1e-5)
