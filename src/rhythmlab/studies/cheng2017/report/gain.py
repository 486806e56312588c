"""The section on what the personalised features add."""

from typing import Any

import pandas as pd

from rhythmlab.experiment.additions import gain_of_best
from rhythmlab.reports.blocks import Figure, Section, Table, Text
from rhythmlab.reports.drawing import COLOURS, INK, new_figure
from rhythmlab.reports.intervals import change_with_interval, verdict
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.terms import spaced
from rhythmlab.studies.cheng2017.personalisation import REPLICATES, TEMPLATE_FEATURES
from rhythmlab.studies.cheng2017.report.outcome import PaperOutcome

TITLE = "Does personalisation help?"


def gain_finding(outcome: PaperOutcome) -> str:
    auc = outcome.gains[outcome.gains["metric"] == "AUC"]
    return (
        f"Adding {' or '.join(auc['added'].unique())} to a combination changes its AUC by "
        f"{auc['gain'].min():+.2f} to {auc['gain'].max():+.2f} points. The 95 % interval over "
        f"patients lies above zero in {(auc['low'] > 0).sum()} of {len(auc)} comparisons, and "
        f"below it in {(auc['high'] < 0).sum()}."
    )


def gain_section(outcome: PaperOutcome) -> Section:
    gains = outcome.gains
    method = (
        "Both models are scored on the same splits. The intervals come from "
        f"{REPLICATES:,} resamplings of the patients, each applied to all splits at once, so they "
        "treat neither windows nor the overlapping splits as independent. The models are not "
        "refitted, and the intervals are not adjusted for their number. The combinations come from "
        "the paper and those that it cites, and were not picked from this run's results."
    )
    auc = gains[gains["metric"] == "AUC"].reset_index(drop=True)
    shown: dict[tuple[str, str], Any] = {
        ("", "Base"): auc["base"].map(spaced),
        ("", "Added"): auc["added"],
        ("AUC", "without"): auc["without"],
        ("AUC", "with"): auc["with"],
    }
    for metric in ("AUC", "SE", "SP"):
        shown["Gain in points (95 % interval)", metric] = [
            change_with_interval(row.gain, row.low, row.high)
            for row in gains[gains["metric"] == metric].itertuples()
        ]
    caption = "The paired gain from adding a personalised feature."
    table = Table("personalisation", caption, gains.round(4), pd.DataFrame(shown))
    text = Text(f"{gain_finding(outcome)} {method}")
    return Section(TITLE, [text, _figure(outcome, auc), table])


def gain_of_the_best(outcome: PaperOutcome) -> str:
    gain = gain_of_best(outcome.errors, TEMPLATE_FEATURES, outcome.config["seed"])
    if gain is None or gain["difference"].isna().any():
        return ""
    auc = gain.set_index("metric").loc["AUC"]
    return (
        "Free of selection, the best combination with no personalised feature has "
        f"{auc['before']:.2f} %, so those features add "
        f"{change_with_interval(auc['difference'], auc['low'], auc['high'])} points to the best: "
        f"{verdict(auc['low'], auc['high'])}."
    )


def _figure(outcome: PaperOutcome, auc: pd.DataFrame) -> Figure:
    bases = list(auc["base"].unique())
    figure, axes = new_figure(size=(8, 1.3 + 0.4 * len(bases)))
    for index, (added, rows) in enumerate(auc.groupby("added", sort=False)):
        heights = rows["base"].map(bases.index) + 0.26 * index - 0.13
        axes.hlines(heights, rows["low"], rows["high"], color=COLOURS[index])
        axes.plot(rows["gain"], heights, "o", color=COLOURS[index], label=f"+ {added}")
    axes.axvline(0, color=INK, linewidth=1)
    axes.set_yticks(range(len(bases)), map(spaced, bases))
    axes.set(xlabel="Gain in AUC (points)", ylim=(len(bases) - 0.5, -0.5))
    figure.legend(loc="outside right upper")
    caption = "The gain in mean AUC, with its 95 % interval."
    return Figure("personalisation_gain", caption, picture_of(figure, simulated=outcome.simulated))
