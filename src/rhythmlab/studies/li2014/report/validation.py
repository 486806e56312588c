"""The section on cross-validation: Table VI, and accuracy against the length of the window."""

import pandas as pd

from rhythmlab.learning.split_tables import IN_SAMPLE
from rhythmlab.reports.blocks import Figure, Section, Table, Text
from rhythmlab.reports.drawing import COLOURS, GREY, INK, new_figure
from rhythmlab.reports.pictures import picture_of
from rhythmlab.studies.li2014 import published
from rhythmlab.studies.li2014.names import PAIR
from rhythmlab.studies.li2014.protocols import FOLDS
from rhythmlab.studies.li2014.report.layout import (
    as_published,
    finalist_labels,
    grouped_table,
    measured,
)
from rhythmlab.studies.li2014.report.results import Results


def validation_section(results: Results) -> Section:
    finalists, config = results.finalists, results.config
    groups = {
        "": finalist_labels(finalists),
        "Held-out folds": measured(results.means_of(FOLDS), finalists["features"], spread=True),
        "Published": as_published(results.beside(published.TABLE_6), finalists["size"]),
    }
    text = (
        f"{config['folds']} folds by patient, drawn {config['repeats']} times; the mean and "
        "standard deviation are over all folds. As in the paper, the folds cover all records, so "
        "also those on which the features were chosen. Only Table V's test half is untouched."
    )
    caption = f"Table VI. Cross-validation at {results.window_s:g} s, in percent."
    table = grouped_table("table6_validation", caption, groups)
    lengths = _length_figure(results), _pair_by_length(results), _all_lengths(results)
    return Section("Validation and window length", [Text(text), table, *lengths])


def _pair_by_length(results: Results) -> Table:
    lengths_s = results.lengths_s
    held, trained = (
        [(protocol, window_s, "+".join(PAIR)) for window_s in lengths_s]
        for protocol in (FOLDS, FOLDS + IN_SAMPLE)
    )
    groups = {
        "": pd.DataFrame({"Window (s)": lengths_s}),
        "Training folds": measured(results.means, trained, spread=True)[["Ac", "Ac_sd"]],
        "Held-out folds": measured(results.means, held, spread=True),
        "Published": as_published(published.BY_WINDOW_S, lengths_s),
    }
    caption = "Count2 with Leakage at each length. At 2 and 4 s the paper's best adds A3."
    return grouped_table("pair_by_window", caption, groups)


def _all_lengths(results: Results) -> Table:
    rows = pd.DataFrame({"window_s": results.lengths_s}).merge(results.finalists, how="cross")
    keys = [(FOLDS, *key) for key in zip(rows["window_s"], rows["features"], strict=True)]
    labels = finalist_labels(rows)
    labels.insert(0, "Window (s)", rows["window_s"])
    groups = {"": labels, "Held-out folds": measured(results.means, keys, spread=True)}
    caption = "Every validated combination at every length."
    return grouped_table("validation_by_window", caption, groups, searchable=True)


def _length_figure(results: Results) -> Figure:
    figure, panels = new_figure(1, 2, (10, 4))
    held = results.means.loc[FOLDS]
    for axes, score, title in zip(panels, ("Ac", "AUC"), ("Accuracy", "AUC"), strict=True):
        lines = held[score].unstack("features").sort_index()
        pair = lines.pop("+".join(PAIR))
        alone = lines.pop(PAIR[0])
        for place, names in enumerate(lines):
            label = None if place else "Other combinations of Table VI"
            axes.plot(lines[names], ".-", color=GREY, linewidth=0.7, alpha=0.7, label=label)
        axes.plot(alone, "o-", color=COLOURS[1], label=PAIR[0])
        axes.plot(pair, "o-", color=COLOURS[0], linewidth=2.2, label=" + ".join(PAIR))
        printed = pd.DataFrame(published.BY_WINDOW_S).loc[score].dropna()
        axes.plot(printed, "s--", color=INK, fillstyle="none", linewidth=1, label="Published")
        axes.set(xlabel="Window (s)", ylabel=f"{title} on held-out folds (%)")
    panels[1].legend(loc="lower right", fontsize="small")
    caption = "Accuracy and AUC against the length of the window: means over the folds."
    return Figure("window_length", caption, picture_of(figure, simulated=results.simulated))
