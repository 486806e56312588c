"""The sections on the odd/even split: Tables II, III and V, and Fig. 1."""

import pandas as pd

from rhythmlab.learning.split_tables import IN_SAMPLE
from rhythmlab.reports.blocks import Figure, Section, Table, Text
from rhythmlab.reports.drawing import INK, new_figure
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.roc import draw_roc
from rhythmlab.reports.terms import score_key, spaced
from rhythmlab.reports.viewing import how_to_view
from rhythmlab.studies.li2014 import published
from rhythmlab.studies.li2014.choice import among_selected
from rhythmlab.studies.li2014.names import PAIR
from rhythmlab.studies.li2014.protocols import CHOICE, HALVES
from rhythmlab.studies.li2014.report.layout import (
    as_published,
    finalist_labels,
    grouped_table,
    measured,
)
from rhythmlab.studies.li2014.report.results import Results
from rhythmlab.studies.li2014.windows import REASONS

_HALVES = {HALVES + IN_SAMPLE: "Training half", HALVES: "Test half"}
_FEATURES_IN_FIGURE = 6


def windows_section(results: Results) -> Section:
    counts = results.counts
    printed = [
        published.TABLE_2[role] if window_s == published.WINDOW_S else {}
        for window_s, role in zip(counts["window_s"], counts["role"], strict=True)
    ]
    groups = {
        "": pd.DataFrame({"Window (s)": counts["window_s"], "Half": counts["role"]}),
        "Kept": counts[["VF", "Other"]],
        "Published": pd.DataFrame(printed, columns=["VF", "Other"]).astype("Int64"),
        "Left out": counts[list(REASONS)].rename(columns=str.capitalize),
    }
    text = (
        "VF stands for ventricular fibrillation, flutter and tachycardia, in half of a window or "
        "more. The first, third, … patients of each database train, and the others test."
    )
    if not results.simulated:
        text += " The published counts include AHADB and two channels of VFDB."
    table = grouped_table("table2_windows", "Table II. Windows of each length.", groups)
    return Section("Windows", [Text(text), table, Text(how_to_view())])


def metrics_section(results: Results) -> Section:
    names = results.config["features"]
    groups = {
        "": pd.DataFrame({"Metric": names}),
        **{top: measured(results.means_of(protocol), names) for protocol, top in _HALVES.items()},
        "Published, test": as_published(results.beside(published.TABLE_3), names),
    }
    caption = (
        f"Table III. An SVM on each metric alone, at {results.window_s:g} s, in percent. "
        f"{score_key(['ACC', 'SE', 'SP', 'BACC'])} BACC is the mean of SE and SP."
    )
    table = grouped_table("table3_metrics", caption, groups, 2)
    return Section("Each metric alone", [table, _roc_figure(results)])


def combinations_section(results: Results) -> Section:
    finalists, tested = results.finalists, results.means_of(HALVES)
    swept = tested[among_selected(tested.index, results.ranking)]
    best_tested = swept["Ac"].groupby(swept.index.str.count(r"\+") + 1).max()
    names = finalists["features"]
    groups = {
        "": finalist_labels(finalists),
        "Training": measured(results.means_of(HALVES + IN_SAMPLE), names)[["Ac"]],
        "Test half": measured(tested, names),
        "Hindsight": best_tested.reindex(finalists["size"]).to_frame(),
        "Published, test": as_published(results.beside(published.TABLE_5), finalists["size"]),
    }
    text = (
        f"All {len(swept):,} combinations of the {results.ranking['selected'].sum()} selected "
        "features went through the SVM. The best of each size is the most accurate on folds within "
        "the training half, so the test half has no say in it. The paper chooses on the test half: "
        "“hindsight” is the accuracy that choosing so would give here."
    )
    caption = f"Table V. The best combination of each size, at {results.window_s:g} s, in percent."
    table = grouped_table("table5_combinations", caption, groups, 2)
    return Section("Combinations", [Text(text), table, _every_combination(results)])


def _every_combination(results: Results) -> Table:
    inner = results.means_of(CHOICE).sort_values("Ac", ascending=False, kind="stable")
    names = inner.index
    groups = {
        "": pd.DataFrame({"Size": names.str.count(r"\+") + 1, "Features": names.map(spaced)}),
        "Folds of the training half": inner[["Ac", "AUC"]],
        "Test half": measured(results.means_of(HALVES), names),
    }
    return grouped_table("combinations", "Every combination tried.", groups, 2, searchable=True)


def _roc_figure(results: Results) -> Figure:
    trained = results.means_of(HALVES + IN_SAMPLE)["AUC"]
    best = trained[results.config["features"]].nlargest(_FEATURES_IN_FIGURE).index
    shown = list(dict.fromkeys(["+".join(PAIR), *PAIR, *best]))[: 1 + _FEATURES_IN_FIGURE]
    curves = results.curves.set_index(["protocol", "features"]).sort_index(kind="stable")
    figure, panels = new_figure(1, 2, (10, 4.6))
    for axes, (protocol, title) in zip(panels, _HALVES.items(), strict=True):
        points = {spaced(names): curves.loc[(protocol, names)].to_numpy().T for names in shown}
        draw_roc(axes, {name: (x, y) for name, (x, y) in points.items()}, zoom=50)
        axes.lines[0].set(color=INK, linewidth=2.2, zorder=3)
        axes.legend(loc="lower right", fontsize="small")
        axes.set_title(title)
    caption = (
        "Fig. 1. ROC curves of Count2 with Leakage, and of the best metrics alone. The paper's "
        "figure shows the training half."
    )
    return Figure("fig1_roc", caption, picture_of(figure, simulated=results.simulated))
