"""The sections that count windows."""

from collections.abc import Mapping

import pandas as pd

from rhythmlab.holter.windows.study import breakdown
from rhythmlab.holter.windows.study.alone import FIXED_SPECIFICITY
from rhythmlab.holter.windows.study.comparison import RATES, beside_published, summary
from rhythmlab.holter.windows.study.intervals import score_intervals
from rhythmlab.holter.windows.study.protocols import UNSEEN
from rhythmlab.holter.windows.study.report.figures import error_strips
from rhythmlab.holter.windows.study.report.tables import number, table_of
from rhythmlab.holter.windows.study.validation import (
    auc_with_unscored_last,
    with_clean,
)
from rhythmlab.records.database import Database
from rhythmlab.reports.blocks import Block, Figure, Table, Text
from rhythmlab.reports.cells import mean_and_spread
from rhythmlab.reports.terms import protocol_name, score_key
from rhythmlab.reports.viewing import how_to_view


def window_intervals(scores: pd.DataFrame, predicted: pd.DataFrame) -> pd.DataFrame:
    means = scores.groupby("protocol")[RATES].mean()
    tables = [
        score_intervals(tested).assign(protocol=protocol, measured=means.loc[protocol])
        for protocol, tested in with_clean(predicted).groupby("protocol")
        if protocol != UNSEEN
    ]
    table = pd.concat(tables).rename_axis("metric").reset_index()
    return table[["protocol", "metric", "measured", "low", "high"]]


def overall(scores: pd.DataFrame, intervals: pd.DataFrame) -> list[Block]:
    both = summary(scores)
    shown = pd.DataFrame(
        {metric: [mean_and_spread(*pair) for pair in both[metric].to_numpy()] for metric in RATES}
    )
    shown.insert(0, "Test", both.index.map(protocol_name))
    flat = both.set_axis([f"{metric}_{what}" for metric, what in both.columns], axis=1)
    caption = (
        "Percent, mean ± standard deviation over the splits. Clean windows do not mix VA with "
        "other rhythms, or touch annotated noise or asystole. A held-out database is tested after "
        f"training on the others. {score_key(RATES)}"
    )
    published = beside_published(scores).dropna(subset="measured")
    return [
        Table("windows", caption, flat.reset_index(), shown),
        table_of(
            "intervals",
            "The same means, with intervals from resampling the patients who are tested on.",
            intervals,
        ),
        table_of(
            "published",
            "Beside the best published figures, which come from their authors' data. The two on "
            "clean data are cited second-hand, and also leave out slow VT and fine VF.",
            published[published["metric"].isin(["SE", "SP", "AUC"])],
        ),
    ]


def windows_alone(rates: pd.DataFrame) -> list[Block]:
    return [
        table_of(
            "alone",
            "Each window of the new patients, given to a new detector as a recording of its own, "
            "as a defibrillator or a watch would see it. The first rows are at the threshold of "
            "every other figure here. The others move it to give an SP of "
            f"{FIXED_SPECIFICITY:g} on all databases together. In percent, with intervals from "
            "resampling patients.",
            rates.dropna(subset="measured"),
        )
    ]


def by_rhythm(windows: pd.DataFrame) -> list[Block]:
    return [
        table_of(
            "aha_goals",
            "SE or SP in percent at the one threshold, by each window's longest rhythm. The goals "
            "of the American Heart Association are for defibrillators, on clean signals, coarse VF "
            "and rapid VT. Here all VF and all VT count, and sinus rhythm includes ectopic beats. "
            "The interval is for all windows, from resampling patients.",
            breakdown.by_group(windows),
        ),
        table_of(
            "rhythms",
            "The same for each rhythm as annotated. [ is flutter or fibrillation between brackets.",
            breakdown.by_rhythm(windows),
        ),
    ]


def unreadable(windows: pd.DataFrame, by_patient: pd.DataFrame) -> list[Block]:
    non_va = windows[windows["label"] == 0]
    strict = 100 * (non_va["right"] - non_va["unreadable"]).mean()
    return [
        Text(
            "An unreadable window raises no alarm. In every figure here it is therefore a miss if "
            "it is VA, and a true negative if it is not. Counting the non-VA ones as errors too "
            f"would lower the pooled specificity from {number(100 * non_va['right'].mean())} to "
            f"{number(strict)}. The {windows['score'].isna().sum()} windows that have no score at "
            "all rank at the threshold for the AUC. Ranked last, they would give an AUC of "
            f"{number(auc_with_unscored_last(by_patient))}."
        ),
        table_of(
            "unreadable",
            "Windows called unreadable, as means over the splits that test them.",
            breakdown.unreadable_counts(windows),
            decimals=1,
        ),
    ]


def failures(
    windows: pd.DataFrame, databases: Mapping[str, Database], simulated: bool
) -> list[Block]:
    worst = breakdown.worst_records(windows)
    if worst.empty:
        return [Text("No window is wrong in half or more of the splits that test it.")]
    return [
        table_of(
            "worst_records",
            "The records with most wrong windows, out of their windows of that class.",
            worst[["error", "database", "record", "wrong", "windows"]],
            decimals=1,
        ),
        Figure(
            "errors",
            "A typical error from each of the worst records, unfiltered.",
            error_strips(worst, databases, simulated),
        ),
        Text(how_to_view("each error")),
    ]
