"""An AF model's file.

Trees and weights mean something only with the measures that they were trained on. So the file also
holds what the model made of a fixed probe, and is refused if this code makes something else of it.
The probe comes with its own marks, so the file does not depend on any beat model.
"""

from os import PathLike
from pathlib import Path

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.findings import NORMAL, Findings
from rhythmlab.holter.envelope import Envelope
from rhythmlab.holter.rhythms.irregularity import IRREGULARITY_MEASURES, AtrialIntervals
from rhythmlab.holter.rhythms.model import WEIGHED, AfModel, interval_odds_of
from rhythmlab.holter.rhythms.waves import waves_of
from rhythmlab.holter.trees import Trees

_ENVELOPE = Envelope("rhythmlab_af_model", version=1, noun="model of AF", target="rhythms")
_PROBE_RATE_HZ, _PROBE_BEATS = 200.0, 96
# Each wave of the probe's beats: its time from the mark, its width and its height.
_P_WAVE, _QRS_AND_T = (-0.16, 0.02, 0.1), ((0, 0.01, 1), (0.03, 0.01, -0.3), (0.24, 0.05, 0.3))


def save_af_model(model: AfModel, path: Path) -> None:
    content = {
        "probe": _probe_outputs(model).round(6).tolist(),
        "weights": dict(zip(WEIGHED, model.weights.tolist(), strict=True)),
        "bias": model.bias,
        "tree_measures": IRREGULARITY_MEASURES,
        "trees": model.trees.plain(),
    }
    _ENVELOPE.write(path, model.trained_on, content)


def load_af_model(path: str | PathLike[str]) -> AfModel:
    path = Path(path)
    _, content = _ENVELOPE.read(path)
    with _ENVELOPE.unpacking(path):
        if (tuple(content["tree_measures"]), tuple(content["weights"])) != (
            IRREGULARITY_MEASURES,
            WEIGHED,
        ):
            raise ValueError("its measures are not those of this version")
        model = AfModel(
            Trees.from_plain(content["trees"], len(IRREGULARITY_MEASURES)),
            np.array([float(content["weights"][name]) for name in WEIGHED]),
            float(content["bias"]),
            tuple(map(str, content["trained_on"])),
        )
        if not np.isfinite([*model.weights, model.bias]).all():
            raise ValueError("a weight is not finite")
        expected = np.array(content["probe"], dtype=np.float64)
    _ENVELOPE.require_probe(path, _probe_outputs(model), expected, "AF")
    return model


def _probe() -> tuple[FloatArray, Findings]:
    """Draw a sinus rhythm that turns into AF half way, over a ripple that grows."""
    beat = np.arange(_PROBE_BEATS)
    in_af = beat >= _PROBE_BEATS / 2
    marks_s = np.cumsum(np.where(in_af, 0.7 + 0.2 * np.sin(beat**2), 0.8 + 0.03 * np.sin(beat)))
    time_s = np.arange((marks_s[-1] + 1) * _PROBE_RATE_HZ) / _PROBE_RATE_HZ
    signal = 0.002 * time_s * np.sin(time_s**2) + 0.1 * np.sin(1.7 * time_s)
    for mark_s, lacks_p in zip(marks_s, in_af, strict=True):
        near = slice(*np.searchsorted(time_s, [mark_s - 0.5, mark_s + 0.5]))
        for at_s, width_s, height in _QRS_AND_T if lacks_p else (_P_WAVE, *_QRS_AND_T):
            signal[near] += height * np.exp(-0.5 * ((time_s[near] - mark_s - at_s) / width_s) ** 2)
    return signal[:, None], Findings(marks_s, np.full(len(beat), NORMAL), np.zeros(len(beat)))


def _probe_outputs(model: AfModel) -> FloatArray:
    signal, found = _probe()
    intervals, waves = AtrialIntervals.of(found), waves_of(signal, _PROBE_RATE_HZ, found)
    odds = interval_odds_of(model.trees, intervals)
    return np.concatenate([odds, model.with_waves(odds, intervals.step_time_s, waves)])
