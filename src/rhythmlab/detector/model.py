"""A trained detector, and its file: JSON that holds names and numbers, and never code."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from rhythmlab.atomic import write_bytes
from rhythmlab.detector.combination import Combination
from rhythmlab.detector.conditioning import WINDOW_S
from rhythmlab.detector.measuring import measure_names
from rhythmlab.detector.network import Network
from rhythmlab.detector.scoring import Memory
from rhythmlab.errors import InputError
from rhythmlab.features.catalogue import Entry, catalogue
from rhythmlab.learning.svm.model import SvmModel

# Raise it whenever a measure changes its meaning: older weights would then be silently wrong.
FORMAT_VERSION = 1
MOST_BYTES = 64 * 2**20
_STAMP = "rhythmlab_model"
# For each kind, its class and the shape of each array: d counts features, and n units or vectors.
_KINDS: dict[str, tuple[Any, dict[str, str]]] = {
    "network": (
        Network,
        {"mean": "d", "scale": "d", "linear": "d", "hidden": "dn", "hidden_bias": "n"}
        | {"output": "n", "bias": ""},
    ),
    "svm": (
        SvmModel,
        {"mean": "d", "scale": "d", "support_vectors": "nd", "coefficients": "n"}
        | {"bias": "", "gamma": ""},
    ),
}


@dataclass(frozen=True, eq=False)
class Model:
    """A network on the detector's own measures, or an SVM on features of the sweep.

    Attributes
    ----------
    threshold
        A score above it is VA.
    trained_on
        The names of the databases. Simulated ones say so.
    settings, entries
        For an SVM: what its features are given, and where they are defined.
    """

    features: tuple[str, ...]
    classifier: Network | SvmModel
    threshold: float
    memory: Memory = field(default_factory=Memory)
    trained_on: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    entries: tuple[Entry, ...] = ()

    def combination(self) -> Combination | None:
        return Combination(self.entries, self.settings) if self.entries else None


def save_model(model: Model, path: Path) -> None:
    content = {
        _STAMP: FORMAT_VERSION,
        "kind": "network" if isinstance(model.classifier, Network) else "svm",
        "trained_on": model.trained_on,
        "threshold": model.threshold,
        **asdict(model.memory),
        "features": model.features,
        "settings": dict(model.settings),
    }
    for part in fields(model.classifier):
        content[part.name] = np.asarray(getattr(model.classifier, part.name)).tolist()
    lines = (
        f'"{key}": {json.dumps(value, separators=(",", ":"), allow_nan=False)}'
        for key, value in content.items()
    )
    write_bytes(path, ("{\n" + ",\n".join(lines) + "\n}\n").encode())


def load_model(path: str | PathLike[str], plugins: Iterable[str | PathLike[str]] = ()) -> Model:
    """Read a model that the workflow has trained or exported.

    Parameters
    ----------
    plugins
        The Python files that define those of its features that are not built in.
    """
    path = Path(path)
    content = _content_of(path)
    try:
        model = _model_of(content)
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{path}: a damaged model ({cause}). Train or export it again.") from error
    if isinstance(model.classifier, Network):
        if unknown := [name for name in model.features if name not in measure_names()]:
            raise InputError(f"{path}: this version measures no {unknown[0]!r}. Train it again.")
        return model
    known = catalogue(map(Path, plugins))
    for name in model.features:
        if name not in known:
            raise InputError(
                f"{path}: its feature {name!r} is not built in. Name the plug-in that defines it."
            )
        known[name].check_window(WINDOW_S)
    return replace(model, entries=tuple(known[name] for name in model.features))


def _content_of(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            text = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read this model ({error.strerror}).") from error
    if len(text) > MOST_BYTES:
        raise InputError(f"{path}: over {MOST_BYTES >> 20} MB, so it is no rhythmlab model.")
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or not isinstance(content.get(_STAMP), int):
        raise InputError(
            f"{path}: not a rhythmlab model, or not all of one. Give a JSON file that the "
            "workflow's detector target has written."
        )
    if content[_STAMP] != FORMAT_VERSION:
        remedy = "Upgrade rhythmlab" if content[_STAMP] > FORMAT_VERSION else "Train it again"
        raise InputError(
            f"{path}: a model of format {content[_STAMP]}, and this version reads format "
            f"{FORMAT_VERSION}. {remedy}."
        )
    return content


def _model_of(content: dict[str, Any]) -> Model:
    if content["kind"] not in _KINDS:
        raise ValueError(f"its kind is neither of {', '.join(_KINDS)}")
    kind, shapes = _KINDS[content["kind"]]
    features = tuple(map(str, content["features"]))
    sizes = {"d": len(features)}
    parts: dict[str, Any] = {}
    numbers = dict.fromkeys(("threshold", "persistence", "habituation"), "")
    for name, axes in (shapes | numbers).items():
        values = np.asarray(content[name], dtype=np.float64)
        found = zip(axes, values.shape, strict=False)
        if values.ndim != len(axes) or any(sizes.setdefault(a, n) != n for a, n in found):
            raise ValueError(f"{name} has the wrong shape")
        least = 0 if name in ("scale", "gamma") else -math.inf
        if not values.size or not (np.isfinite(values) & (values > least)).all():
            raise ValueError(f"{name} holds an impossible number")
        parts[name] = values if axes else float(values)
    return Model(
        features,
        kind(**{name: parts[name] for name in shapes}),
        float(parts["threshold"]),
        Memory(parts["persistence"], parts["habituation"]),
        tuple(map(str, content["trained_on"])),
        dict(content["settings"]),
    )
