"""A trained detector, and its file."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError, InputWarning
from rhythmlab.features.catalogue import Entry, catalogue
from rhythmlab.holter.envelope import Envelope
from rhythmlab.holter.trees import Trees
from rhythmlab.holter.windows import model_check
from rhythmlab.holter.windows.additive_scorer import AdditiveScorer, Memory
from rhythmlab.holter.windows.blending_scorer import BlendingScorer
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.forest import as_trees_see
from rhythmlab.holter.windows.measuring import WindowFeatures, measure_names
from rhythmlab.holter.windows.network import Network, Rows
from rhythmlab.holter.windows.probe import probe_of_format_1
from rhythmlab.holter.windows.scoring import Scorer
from rhythmlab.holter.windows.stored_numbers import classifier_in, number_in
from rhythmlab.learning.svm.model import SvmModel

_ENVELOPE = Envelope("rhythmlab_model", version=3, noun="rhythmlab model", target="detector")
# What the files of each format leave unsaid.
_IMPLIED: dict[int, dict[str, Any]] = {
    1: {"trees": None, "first_recent": 0.0, "strict": False, "beat_train_cap": None},
    2: {"trees": None},
    3: {},
}


class Outputs(NamedTuple):
    """For each window, roughly the log odds of VA. `trees` is NaN if the model has none."""

    classifier: FloatArray
    trees: FloatArray


@dataclass(frozen=True, eq=False)
class Model:
    """Trees and a network on the detector's own measures, or an SVM on features of the sweep.

    Attributes
    ----------
    threshold
        A score above it is VA.
    memory
        How earlier windows enter a score, in a model without trees.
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
    trees
        None for an SVM, and for a network of format 1 or 2.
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
    trees: Trees | None = None

    @property
    def kind(self) -> str:
        return "network" if isinstance(self.classifier, Network) else "svm"

    def outputs(self, rows: Rows) -> Outputs:
        """Judge windows, each a row of `features`."""
        # One row at a time: a matrix product can round a row differently in different company.
        of_classifier = np.array([self.classifier.decision(row[None]).item() for row in rows])
        if self.trees is None:
            return Outputs(of_classifier, np.full(len(rows), np.nan))
        return Outputs(of_classifier, self.trees(as_trees_see(rows)))

    def scorer(self) -> Scorer:
        """Return what turns the outputs of one recording into its scores."""
        if self.trees is None:
            return AdditiveScorer(self.memory, self.beat_train_cap)
        return BlendingScorer(self.beat_train_cap)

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
        **(asdict(model.memory) if model.trees is None else {}),
        "strict": model.strict,
        "beat_train_cap": model.beat_train_cap,
        "features": model.features,
        "settings": dict(model.settings),
        "probe": model_check.probe_of(model),
        "plugin_sources": model_check.plugin_sources(model),
        "trees": None if model.trees is None else model.trees.plain(),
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
        model = _model_of(content | _IMPLIED[version])
        if version == 1:
            stored, sources = probe_of_format_1(model.kind, model.settings), {}
        else:
            names = model_check.probed_names(model)
            stored = {name: float(content["probe"][name]) for name in names}
            sources = dict(content["plugin_sources"])
    model = _with_features(model, path, plugins)
    model_check.require_unchanged(model, path, stored, sources)
    if unchecked := [name for name in model.features if name not in stored]:
        warnings.warn(
            f"{path}: a model of format 1 does not record how {', '.join(unchecked)} was computed, "
            "so an edit to it cannot be noticed. Export the model again to have it checked.",
            InputWarning,
            stacklevel=2,
        )
    if model_check.plugin_sources(model):
        return replace(
            model, check=partial(model_check.require_unchanged, model, path, stored, sources)
        )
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


def _model_of(content: dict[str, Any]) -> Model:
    classifier, features = classifier_in(content), tuple(map(str, content["features"]))
    if content["trees"] is None:
        trees = None
        memory = Memory(**{part.name: number_in(content, part.name) for part in fields(Memory)})
    else:
        trees, memory = Trees.from_plain(content["trees"], len(features)), Memory()
    is_capped = content["beat_train_cap"] is not None
    return Model(
        features,
        classifier,
        number_in(content, "threshold"),
        memory,
        tuple(map(str, content["trained_on"])),
        dict(content["settings"]),
        strict=bool(content["strict"]),
        beat_train_cap=number_in(content, "beat_train_cap") if is_capped else None,
        trees=trees,
    )
