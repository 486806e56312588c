"""The settings of one run of the study. The config's `liu2013` section describes each."""

from dataclasses import dataclass
from typing import Literal

Scaling = Literal["typical", "extremes"]
Selection = Literal["representative", "random"]


@dataclass(frozen=True)
class Method:
    scaling: Scaling = "typical"
    marker_C: float = 200.0
    marker_gamma: float = 2.5
    qrs_weight: float = 2.0
    refractory_s: float = 0.2
    beats_per_class: int = 26
    selection: Selection = "representative"
    coverage: float = 0.1
    width: float = 0.6
    learning_rate: float = 0.05
    epochs: int = 1000
    reject_above: float = 2.5
