"""Figures of the sweep's scores."""

import pandas as pd
import seaborn as sns

from rhythmlab.experiment.report.outcome import Outcome
from rhythmlab.reports.blocks import Figure
from rhythmlab.reports.drawing import new_figure
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.roc import draw_roc
from rhythmlab.reports.terms import spaced

_MOST_ANNOTATED = 20
# The side, in percent, of the corner that is enlarged if a curve reaches it.
_CORNER = 20


def roc_figure(outcome: Outcome, cited: pd.DataFrame | None = None) -> Figure:
    """Draw the best of each size, and any curves that are `cited` from papers."""
    points, which = outcome.roc, "the best combination of each size"
    if cited is not None and len(cited):
        points = pd.concat([points, cited[~cited["features"].isin(points["features"])]])
        which += ", and of those cited from earlier papers"
    curves = {
        spaced(name): (curve["false_positives"].to_numpy(), curve["SE"].to_numpy())
        for name, curve in points.groupby("features", sort=False)
    }
    caption = f"ROC curves of {which}: mean sensitivity over the splits at each specificity."
    if ((points["false_positives"] < _CORNER) & (points["SE"] > 100 - _CORNER)).any():
        figure, (whole, corner) = new_figure(1, 2, (10, 4.4))
        draw_roc(corner, curves, zoom=_CORNER)
        corner.get_legend().remove()
        caption += " Right: the upper left corner."
    else:
        figure, whole = new_figure(size=(5.5, 4.4))
    draw_roc(whole, curves)
    return Figure("roc", caption, picture_of(figure, simulated=outcome.simulated))


def pairs_figure(outcome: Outcome) -> Figure:
    rows = outcome.by_record[outcome.by_record["size"] <= 2].sort_values("size", kind="stable")
    members = rows["features"].str.split("+")
    order = list(dict.fromkeys(members.explode()))
    grid = pd.DataFrame(index=order, columns=order, dtype=float)
    for names, auc in zip(members, rows["AUC"], strict=True):
        grid.loc[max(names, key=order.index), min(names, key=order.index)] = auc
    side = min(10, 3 + 0.36 * len(order))
    figure, axes = new_figure(size=(side, 0.78 * side))
    # Weak features would take up the whole scale, and the differences that matter are at the top.
    lowest = rows["AUC"].quantile(0.2)
    bar = {"label": "Mean AUC (%)", "extend": "min", "shrink": 0.6}
    sns.heatmap(grid, ax=axes, vmin=lowest, cmap="viridis", linewidths=0.5, cbar_kws=bar)
    axes.grid(False)
    if len(order) <= _MOST_ANNOTATED:
        middle = (lowest + rows["AUC"].max()) / 2
        for (row, column), auc in grid.stack().dropna().items():
            place = order.index(column) + 0.5, order.index(row) + 0.5
            colour = "black" if auc > middle else "white"
            text = axes.text(*place, f"{auc:.1f}", ha="center", va="center", size=7, color=colour)
            text.set_in_layout(False)
    caption = "Mean AUC of every pair. The diagonal holds the single features, if they were swept."
    return Figure("pairs", caption, picture_of(figure, simulated=outcome.simulated))
