"""A beat model's file.

Weights mean something only with the measures that they were trained on. So the file also holds
what the model made of a fixed probe signal, and is refused if this code makes something else of it.
"""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.holter.beats import candidates, comparison
from rhythmlab.holter.beats.blocks import BLOCK_S, BlockCutter
from rhythmlab.holter.beats.findings import LABELS
from rhythmlab.holter.beats.marks import Marker
from rhythmlab.holter.beats.network import BeatModel, Network
from rhythmlab.holter.envelope import Envelope

_ENVELOPE = Envelope("rhythmlab_beat_model", version=1, noun="beat model", target="beats")
_SIZES = {"finding": (candidates.MEASURES, 1), "labelling": (comparison.MEASURES, len(LABELS))}
_PROBE_RATE_HZ = 200.0
_PROBE_TOLERANCE = 1e-4


def save_beat_model(model: BeatModel, path: Path) -> None:
    content = {"probe": _probe_outputs(model).round(6).tolist()}
    for name in _SIZES:
        network = getattr(model, name)
        content[f"{name}_weights"] = [layer.tolist() for layer in network.weights]
        content[f"{name}_biases"] = [layer.tolist() for layer in network.biases]
    _ENVELOPE.write(path, model.trained_on, content)


def load_beat_model(path: str | PathLike[str]) -> BeatModel:
    path = Path(path)
    _, content = _ENVELOPE.read(path)
    with _ENVELOPE.unpacking(path):
        finding, labelling = (_network_of(content, name) for name in _SIZES)
        model = BeatModel(finding, labelling, tuple(map(str, content["trained_on"])))
        expected = np.array(content["probe"], dtype=np.float64)
    found = _probe_outputs(model)
    if found.shape != expected.shape or not np.allclose(found, expected, 0, _PROBE_TOLERANCE):
        raise InputError(
            f"{path}: this model no longer gives the scores that it was trained to give, because "
            "it or the code that measures beats has changed. Train it again with the beats target."
        )
    return model


def _network_of(content: dict[str, Any], name: str) -> Network:
    weights, biases = (
        tuple(np.array(layer, dtype=np.float64) for layer in content[f"{name}_{part}"])
        for part in ("weights", "biases")
    )
    size, outputs = _SIZES[name]
    for layer, bias in zip(weights, biases, strict=True):
        if bias.ndim != 1 or layer.shape != (size, len(bias)):
            raise ValueError(f"a layer for {name} has the wrong shape")
        if not (np.isfinite(layer).all() and np.isfinite(bias).all()):
            raise ValueError(f"a layer for {name} holds an impossible number")
        size = len(bias)
    if size != outputs:
        raise ValueError(f"the network for {name} has {size} outputs")
    return Network(weights, biases)


def _probe_signal() -> FloatArray:
    """Draw one block of an uneven rhythm, with every fifth beat early and wide, over a ripple."""
    time_s = np.arange(BLOCK_S * _PROBE_RATE_HZ) / _PROBE_RATE_HZ
    signal = 0.02 * np.sin(time_s**2 * 9) + 0.1 * np.sin(1.7 * time_s)
    for beat in range(18):
        wide = beat % 5 == 3
        lags_s = time_s - (0.4 + 0.8 * beat + 0.03 * np.sin(beat) - 0.25 * wide)
        waves = [(-0.16, 0.02, 0.1), (0, 0.01, 1), (0.03, 0.01, -0.3), (0.26, 0.05, 0.3)]
        for at_s, width_s, height in [(0, 0.03, -1.4), (0.24, 0.06, 0.5)] if wide else waves:
            signal += height * np.exp(-0.5 * ((lags_s - at_s) / width_s) ** 2)
    return signal[:, None]


def _probe_outputs(model: BeatModel) -> FloatArray:
    cutter, comparer = BlockCutter(_PROBE_RATE_HZ, 1), comparison.Comparer(1)
    (block,) = [*cutter.push(_probe_signal()), *cutter.finish()]
    found = candidates.CandidateFinder(1).find(block)
    comparer.push(Marker(model.finding).mark(block, found))
    labelled = model.labelling(comparer.push(None).measures)
    return np.concatenate([model.finding(found.measures).ravel(), labelled.ravel()])
