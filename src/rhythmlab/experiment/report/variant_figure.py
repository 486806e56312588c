"""The variants as curves, if a varied setting is a number, and otherwise as a dot plot."""

from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.experiment.contrasts import DIFFERENCE, Contrasts
from rhythmlab.experiment.grid import label_of, short_key
from rhythmlab.reports.blocks import Figure
from rhythmlab.reports.drawing import COLOURS, INK, literal, new_figure
from rhythmlab.reports.pictures import picture_of

_PANELS = {
    "AUC (%)": ["value", "low", "high"],
    "Change from the first variant (points)": DIFFERENCE,
}
_MOST_CURVES = 6
# Values that span this factor, such as 2, 4, 8 and 16, are spaced by their ratios.
_LOG_SPAN = 8
_LONGEST_LABEL = 60
# These are numbers, but nothing lies between two of their values.
_UNORDERED = ("seed", "channel")


def variants_figure(contrasts: Contrasts, simulated: bool) -> Figure:
    auc = contrasts.scores[contrasts.scores["metric"] == "AUC"].reset_index(drop=True)
    along = next((key for key in contrasts.keys if _makes_curves(auc, key)), None)
    if along:
        figure = _curves(auc, along, [key for key in contrasts.keys if key != along])
    else:
        figure = _dots(auc)
    subject = " best combination, free of selection" if contrasts.has_choice else " combination"
    caption = (
        f"Left: the AUC of each variant's{subject}. Right: its difference from the first variant, "
        "paired by patient. The lines through the dots are 95 % intervals."
    )
    return Figure("variants_auc", caption, picture_of(figure, simulated=simulated))


def _makes_curves(auc: pd.DataFrame, key: str) -> bool:
    numbers = pd.to_numeric(auc[key], errors="coerce")
    if key in _UNORDERED or not np.isfinite(numbers).all() or numbers.nunique() < 2:
        return False
    return len(auc) / numbers.nunique() <= _MOST_CURVES


def _curves(auc: pd.DataFrame, along: str, others: list[str]) -> Any:
    x = pd.to_numeric(auc[along]).astype(float)
    is_log = x.min() > 0 and x.max() / x.min() >= _LOG_SPAN
    place = np.log(x) if is_log else x
    names = [label_of(row[others].to_dict()) for _, row in auc.iterrows()]
    curves = auc.assign(_place=place, _curve=names).groupby("_curve", sort=False)
    # Curves are moved a little apart, so that their intervals do not hide each other.
    step = 0.015 * (place.max() - place.min())
    figure, panels = new_figure(1, 2, (10, 3.8))
    for axes, (heading, (value, low, high)) in zip(panels, _PANELS.items(), strict=True):
        for index, (name, rows) in enumerate(curves):
            rows = rows.sort_values("_place")
            at = rows["_place"] + step * (index - (curves.ngroups - 1) / 2)
            axes.vlines(at, rows[low], rows[high], color=COLOURS[index])
            axes.plot(at, rows[value], "o-", color=COLOURS[index], label=_shortened(name))
        ticks = dict(zip(place, auc[along], strict=True))
        axes.set_xticks(list(ticks), list(ticks.values()))
        axes.set(xlabel=literal(short_key(along)), ylabel=heading)
    panels[1].axhline(0, color=INK, linewidth=1)
    if others:
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def _dots(auc: pd.DataFrame) -> Any:
    figure, panels = new_figure(1, 2, (10, 1.2 + 0.32 * len(auc)), sharey=True)
    for axes, (heading, (value, low, high)) in zip(panels, _PANELS.items(), strict=True):
        axes.hlines(auc.index, auc[low], auc[high], color=COLOURS[0])
        axes.plot(auc[value], auc.index, "o", color=COLOURS[0])
        axes.set(xlabel=heading, ylim=(len(auc) - 0.5, -0.5))
    panels[0].set_yticks(auc.index, list(map(_shortened, auc["variant"])))
    panels[1].axvline(0, color=INK, linewidth=1)
    return figure


def _shortened(label: str) -> str:
    """Keep the end, where long labels differ."""
    return literal(label if len(label) <= _LONGEST_LABEL else f"…{label[1 - _LONGEST_LABEL :]}")
