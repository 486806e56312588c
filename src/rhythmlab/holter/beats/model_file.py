"""A beat model's file.

Weights mean something only with the measures that they were trained on. So the file names them,
and holds what the model made of a fixed probe signal. It is refused if this code makes something
else of that. Format 1 has single networks where format 2 has ensembles, and names no measures.
"""

from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.findings import LABELS
from rhythmlab.holter.beats.measures.beat import BEAT_MEASURES, FORMAT_1_BEAT_MEASURES
from rhythmlab.holter.beats.measures.deflection import CANDIDATE_MEASURES
from rhythmlab.holter.beats.network import BeatModel, Network
from rhythmlab.holter.beats.probe import probe_outputs
from rhythmlab.holter.envelope import Envelope

_ENVELOPE = Envelope("rhythmlab_beat_model", version=2, noun="beat model", target="beats")
# The inputs of each network, and the number of its outputs.
_NETWORKS = {"finding": (CANDIDATE_MEASURES, 1), "labelling": (BEAT_MEASURES, len(LABELS))}
_FORMAT_1_MEASURES = {"finding": CANDIDATE_MEASURES, "labelling": FORMAT_1_BEAT_MEASURES}


def save_beat_model(model: BeatModel, path: Path) -> None:
    content: dict[str, Any] = {"probe": probe_outputs(model).round(6).tolist()}
    content["weighs_rhythm"] = model.weighs_rhythm
    for name, (measures, _) in _NETWORKS.items():
        network = getattr(model, name)
        content[f"{name}_measures"] = measures
        content[f"{name}_weights"] = [layer.tolist() for layer in network.weights]
        content[f"{name}_biases"] = [layer.tolist() for layer in network.biases]
    _ENVELOPE.write(path, model.trained_on, content)


def load_beat_model(path: str | PathLike[str]) -> BeatModel:
    path = Path(path)
    version, content = _ENVELOPE.read(path)
    with _ENVELOPE.unpacking(path):
        if version == 1:
            content = _as_format_2(content)
        finding, labelling = (_network_of(content, name) for name in _NETWORKS)
        trained_on = tuple(map(str, content["trained_on"]))
        model = BeatModel(finding, labelling, trained_on, bool(content["weighs_rhythm"]))
        expected = np.array(content["probe"], dtype=np.float64)
    _ENVELOPE.require_probe(path, probe_outputs(model), expected, "beats")
    return model


def _as_format_2(content: dict[str, Any]) -> dict[str, Any]:
    upgraded = content | {"weighs_rhythm": False}
    for name, measures in _FORMAT_1_MEASURES.items():
        upgraded[f"{name}_measures"] = measures
        for key in (f"{name}_weights", f"{name}_biases"):
            upgraded[key] = [[layer] for layer in content[key]]
    return upgraded


def _network_of(content: dict[str, Any], name: str) -> Network:
    weights, biases = (
        tuple(np.array(layer, dtype=np.float64) for layer in content[f"{name}_{part}"])
        for part in ("weights", "biases")
    )
    if not biases or any(bias.ndim != 2 for bias in biases):
        raise ValueError(f"a layer for {name} has the wrong shape")
    measures, outputs = _NETWORKS[name]
    stored = list(content[f"{name}_measures"])
    members, size = len(biases[0]), len(stored)
    for layer, bias in zip(weights, biases, strict=True):
        if len(bias) != members or layer.shape != (members, size, bias.shape[1]):
            raise ValueError(f"a layer for {name} has the wrong shape")
        if not (np.isfinite(layer).all() and np.isfinite(bias).all()):
            raise ValueError(f"a layer for {name} holds an impossible number")
        size = bias.shape[1]
    if size != outputs:
        raise ValueError(f"the network for {name} has {size} outputs")
    first, *later = weights
    return Network((_for_measures(first, stored, measures), *later), biases)


def _for_measures(weights: FloatArray, stored: list[str], measures: tuple[str, ...]) -> FloatArray:
    """Order a first layer's weights as the `measures` are, with zeros for those that it lacks."""
    for measure in stored:
        if measure not in measures:
            raise ValueError(f"this version of rhythmlab has no measure {measure!r}")
    members, _, units = weights.shape
    ordered = np.zeros((members, len(measures), units))
    ordered[:, [measures.index(measure) for measure in stored]] = weights
    return ordered
