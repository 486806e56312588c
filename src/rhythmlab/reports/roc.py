"""Drawing ROC curves."""

from collections.abc import Mapping
from typing import Any

from rhythmlab.arrays import FloatArray
from rhythmlab.reports.drawing import GREY, literal


def draw_roc(
    axes: Any, curves: Mapping[str, tuple[FloatArray, FloatArray]], zoom: float = 100
) -> None:
    """Draw curves given as (100 − SP, SE) in percent, within `zoom` points of the best corner."""
    for name, (false_positives, sensitivities) in curves.items():
        axes.plot(false_positives, sensitivities, label=literal(name), linewidth=1.5)
    axes.plot([0, 100], [0, 100], ":", color=GREY, linewidth=1)
    edge = zoom / 100
    axes.set(xlim=(-edge, zoom), ylim=(100 - zoom, 100 + edge))
    axes.set(xlabel="100 − specificity (%)", ylabel="Sensitivity (%)")
    axes.legend(loc="lower right", fontsize="small")
