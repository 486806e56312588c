"""The section on how much of the winner's score is owed to picking it on the test sets."""

import pandas as pd
import seaborn as sns

from rhythmlab.experiment.report.outcome import Outcome
from rhythmlab.learning.intervals import ROUNDING
from rhythmlab.learning.patient_errors import REPLICATES
from rhythmlab.learning.ranking import RATES
from rhythmlab.reports.blocks import Block, Figure, Section, Table, Text
from rhythmlab.reports.drawing import NON_VA_COLOUR, new_figure
from rhythmlab.reports.intervals import with_interval
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.terms import spaced


def selection_bias_section(outcome: Outcome) -> Section:
    method = (
        "The winner of many combinations owes some of its score to chance. To take that part out, "
        f"the patients are resampled {REPLICATES:,} times. Each resampling picks the combination "
        "with the highest held-out AUC on the patients drawn, and scores it on those not drawn "
        "(the bootstrap bias correction of Tsamardinos et al. 2018). The figure is the mean of "
        "those scores, and the interval holds the middle 95 % of them. No model is refitted. "
        "This allows for picking the combination, and for no choice of settings made beforehand."
    )
    if len(outcome.by_record) == 1:
        method = (
            "There is one combination, so nothing was picked. Its intervals come from "
            f"{REPLICATES:,} resamplings of the patients, with no model refitted."
        )
    elif outcome.picks is None:
        method += " The setting nested=true adds a slower estimate that does refit."
    if (
        outcome.free_of_selection.at["AUC", "estimate"]
        > outcome.by_record["AUC"].iloc[0] + ROUNDING
    ):
        method += (
            " Here the figure free of selection is the higher one. That happens where a few people "
            "hold much of a class and of the errors, since most resamplings score without them."
        )
    blocks = [Text(method), _estimates_table(outcome), *_nested_blocks(outcome)]
    return Section("How much does picking the winner flatter it?", blocks)


def _estimates_table(outcome: Outcome) -> Table:
    free, best = outcome.free_of_selection, outcome.by_record.iloc[0]
    frame = free.assign(picked_on_test_sets=best[free.index].astype(float)).reset_index()
    shown = {
        "Score": frame["metric"],
        "Free of selection (95 % interval)": list(
            map(with_interval, frame["estimate"], frame["low"], frame["high"])
        ),
        f"{spaced(best['features'])}, picked on the test sets": frame["picked_on_test_sets"],
    }
    caption = f"The best of {len(outcome.by_record):,} combinations, in percent."
    return Table("free_of_selection", caption, frame.round(4), pd.DataFrame(shown))


def nested_finding(outcome: Outcome) -> str:
    if outcome.picks is None or outcome.picks.empty:
        return "No nested estimate can be made: no inner fold has both classes."
    winner = _winner(outcome)
    nested = outcome.picks["AUC"].mean()
    return (
        f"When each split picks its {winner['size']} features from its training records alone, the "
        f"mean AUC is {nested:.2f} %, against {winner['AUC']:.2f} % for the best picked on the "
        f"test sets: a difference of {winner['AUC'] - nested:.2f} points."
    )


def _nested_blocks(outcome: Outcome) -> list[Block]:
    picks = outcome.picks
    if picks is None or picks.empty:
        return []
    winner = _winner(outcome)
    method = (
        f"Each split divides its training patients into {outcome.config['inner_folds']} folds, "
        "takes the combination with the highest mean AUC over them, and is scored with it on its "
        f"test patients. The {len(picks)} splits pick {picks['features'].nunique()} different "
        f"combinations, and {(picks['features'] == winner['features']).sum()} pick the winner."
    )
    estimates = pd.DataFrame(
        [winner[list(RATES)].astype(float), picks[list(RATES)].mean()],
        index=[f"{spaced(winner['features'])}, picked on the test sets", "Nested"],
    )
    estimates = estimates.rename_axis("Estimate").reset_index()
    return [
        Text(f"{nested_finding(outcome)} {method}"),
        Table("nested", "Means over the splits, in percent.", estimates.round(4)),
        _frequency_figure(outcome, picks),
        Table("nested_picks", "What each split picks.", picks.round(4), searchable=True),
    ]


def _winner(outcome: Outcome) -> pd.Series:
    rows = outcome.by_record
    return rows[rows["size"] == rows["size"].max()].iloc[0]


def _frequency_figure(outcome: Outcome, picks: pd.DataFrame) -> Figure:
    counts = picks["features"].str.split("+").explode().value_counts()
    counts = counts.reindex(outcome.config["features"], fill_value=0)
    counts = counts.sort_values(ascending=False, kind="stable")
    figure, axes = new_figure(size=(10, 3))
    sns.barplot(x=counts.index, y=counts.to_numpy(), color=NON_VA_COLOUR, ax=axes)
    axes.bar_label(axes.containers[0])
    axes.tick_params(axis="x", rotation=60)
    axes.set(xlabel="", ylabel=f"Splits, of {len(picks)}", ymargin=0.15)
    caption = "How often each feature is in the combination that a split picks."
    return Figure("nested_features", caption, picture_of(figure, simulated=outcome.simulated))
