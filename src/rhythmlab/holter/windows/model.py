"""A trained detector, and its file."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from rhythmlab.errors import InputError, InputWarning
from rhythmlab.features.catalogue import Entry, catalogue
from rhythmlab.holter.envelope import Envelope
from rhythmlab.holter.windows import probe
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.measuring import WindowFeatures, measure_names
from rhythmlab.holter.windows.network import Network
from rhythmlab.holter.windows.plugin_source import source_digest
from rhythmlab.holter.windows.scoring import Memory
from rhythmlab.learning.svm.model import SvmModel
from rhythmlab.store.code import PACKAGE

_ENVELOPE = Envelope("rhythmlab_model", version=2, noun="rhythmlab model", target="detector")
_IN_FORMAT_1 = {"first_recent": 0.0, "strict": False, "beat_train_cap": None}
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
    strict
        Whether the stricter rules on unreadable windows apply, which format 1 did not have.
    beat_train_cap
        The highest output of a window that holds a steady train of the patient's own beats.
    check
        Refuses a loaded model whose plug-ins have changed. Each detector loads those anew.
    """

    features: tuple[str, ...]
    classifier: Network | SvmModel
    threshold: float
    memory: Memory = field(default_factory=Memory)
    trained_on: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    entries: tuple[Entry, ...] = ()
    strict: bool = True
    beat_train_cap: float | None = None
    check: Callable[[], None] | None = field(default=None, repr=False)

    @property
    def kind(self) -> str:
        return "network" if isinstance(self.classifier, Network) else "svm"

    def combination(self) -> WindowFeatures | None:
        if not self.entries:
            return None
        # Imported late, so that a network runs whatever state the study's features are in.
        from rhythmlab.holter.windows.combination import Combination

        return Combination(self.entries, self.settings)


def save_model(model: Model, path: Path) -> None:
    content = {
        "kind": model.kind,
        "threshold": model.threshold,
        **asdict(model.memory),
        "strict": model.strict,
        "beat_train_cap": model.beat_train_cap,
        "features": model.features,
        "settings": dict(model.settings),
        "probe": _probe_of(model),
        "plugin_sources": _plugin_sources(model),
    }
    for part in fields(model.classifier):
        content[part.name] = np.asarray(getattr(model.classifier, part.name)).tolist()
    _ENVELOPE.write(path, model.trained_on, content)


def load_model(path: str | PathLike[str], plugins: Iterable[str | PathLike[str]] = ()) -> Model:
    """Read a model that the workflow has trained or exported.

    A model is refused if one of its inputs is no longer computed as it was in training.

    Parameters
    ----------
    path
        The model's JSON file.
    plugins
        The Python files that define those of its features that are not built in.

    Returns
    -------
    The model, to be given to `Detector`.
    """
    path = Path(path)
    version, content = _ENVELOPE.read(path)
    with _ENVELOPE.unpacking(path):
        model = _model_of(content | (_IN_FORMAT_1 if version == 1 else {}))
        if version == 1:
            stored, sources = probe.probe_of_format_1(model.kind, model.settings), {}
        else:
            stored = {name: float(content["probe"][name]) for name in _probed_names(model)}
            sources = dict(content["plugin_sources"])
    model = _with_features(model, path, plugins)
    _require_unchanged(model, path, stored, sources)
    if unchecked := [name for name in model.features if name not in stored]:
        warnings.warn(
            f"{path}: a model of format 1 does not record how {', '.join(unchecked)} was computed, "
            "so an edit to it cannot be noticed. Export the model again to have it checked.",
            InputWarning,
            stacklevel=2,
        )
    if _plugin_sources(model):
        return replace(model, check=partial(_require_unchanged, model, path, stored, sources))
    return model


def _with_features(model: Model, path: Path, plugins: Iterable[str | PathLike[str]]) -> Model:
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


def _probed_names(model: Model) -> tuple[str, ...]:
    train = [] if model.beat_train_cap is None else [probe.BEAT_TRAIN]
    return (*model.features, *train, probe.READABILITY, probe.SCORING)


def _probe_of(model: Model) -> dict[str, float]:
    inputs = probe.probe_inputs(model.features, model.combination(), model.strict)
    everything = inputs | probe.probe_scoring(*_KINDS[model.kind])
    return {name: everything[name] for name in _probed_names(model)}


def _plugin_sources(model: Model) -> dict[str, str]:
    plugged = (entry for entry in model.entries if not entry.path.is_relative_to(PACKAGE))
    return {entry.name: source_digest(entry.path, entry.function) for entry in plugged}


def _require_unchanged(
    model: Model, path: Path, stored: Mapping[str, float], sources: Mapping[str, str]
) -> None:
    edited = [name for name, now in _plugin_sources(model).items() if sources.get(name, now) != now]
    scales = dict(zip(model.features, model.classifier.scale.tolist(), strict=True))
    known = replace(
        model,
        features=tuple(name for name in model.features if name in stored),
        entries=tuple(entry for entry in model.entries if entry.name in stored),
    )
    if names := edited or probe.changed(stored, _probe_of(known), scales):
        files = {entry.name: f" (in {entry.path})" for entry in model.entries}
        listed = ", ".join(name + files.get(name, "") for name in names[:3])
        listed += f" and {len(names) - 3} more" if len(names) > 3 else ""
        raise InputError(
            f"{path}: its scores would be wrong, because this has changed since it was trained: "
            f"{listed}. Undo the edit, or train or export the model again."
        )


def _model_of(content: dict[str, Any]) -> Model:
    if content["kind"] not in _KINDS:
        raise ValueError(f"its kind is neither of {', '.join(_KINDS)}")
    kind, shapes = _KINDS[content["kind"]]
    features = tuple(map(str, content["features"]))
    sizes = {"d": len(features)}
    parts: dict[str, Any] = {}
    capped = [] if content["beat_train_cap"] is None else ["beat_train_cap"]
    remembered = [part.name for part in fields(Memory)]
    numbers = dict.fromkeys(("threshold", *capped, *remembered), "")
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
        Memory(*(parts[name] for name in remembered)),
        tuple(map(str, content["trained_on"])),
        dict(content["settings"]),
        strict=bool(content["strict"]),
        beat_train_cap=parts.get("beat_train_cap"),
    )
