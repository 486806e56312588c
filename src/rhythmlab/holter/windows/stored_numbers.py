"""The numbers of a model's file, each checked before it is used."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from rhythmlab.holter.windows.network import Network
from rhythmlab.learning.svm.model import SvmModel

# Each kind of classifier: its class, and the axes of each of its arrays. A number has none.
CLASSIFIERS: dict[str, type[Network] | type[SvmModel]] = {"network": Network, "svm": SvmModel}
AXES: dict[str, dict[str, tuple[str, ...]]] = {
    "network": {
        "mean": ("features",),
        "scale": ("features",),
        "linear": ("features",),
        "hidden": ("features", "units"),
        "hidden_bias": ("units",),
        "output": ("units",),
        "bias": (),
    },
    "svm": {
        "mean": ("features",),
        "scale": ("features",),
        "support_vectors": ("vectors", "features"),
        "coefficients": ("vectors",),
        "bias": (),
        "gamma": (),
    },
}
_POSITIVE = ("scale", "gamma")


def classifier_in(content: Mapping[str, Any]) -> Network | SvmModel:
    kind = content["kind"]
    if kind not in CLASSIFIERS:
        raise ValueError(f"its kind is neither of {', '.join(CLASSIFIERS)}")
    lengths = {"features": len(content["features"])}
    parts = {name: _checked(content, name, axes, lengths) for name, axes in AXES[kind].items()}
    return CLASSIFIERS[kind](**parts)


def number_in(content: Mapping[str, Any], name: str) -> float:
    return float(_checked(content, name, (), {}))


def _checked(
    content: Mapping[str, Any], name: str, axes: tuple[str, ...], lengths: dict[str, int]
) -> Any:
    """Return an array or a number. The first array to have an axis sets its length in `lengths`."""
    values = np.asarray(content[name], dtype=np.float64)
    for axis, length in zip(axes, values.shape, strict=False):
        lengths.setdefault(axis, length)
    if values.ndim != len(axes) or values.shape != tuple(lengths[axis] for axis in axes):
        raise ValueError(f"{name} has the wrong shape")
    least = 0 if name in _POSITIVE else -math.inf
    if not values.size or not (np.isfinite(values) & (values > least)).all():
        raise ValueError(f"{name} holds an impossible number")
    return values if axes else float(values)
