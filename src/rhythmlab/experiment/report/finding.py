"""What the report of an experiment says first."""

import pandas as pd

from rhythmlab.experiment.report.outcome import Outcome
from rhythmlab.experiment.report.selection_bias import nested_finding
from rhythmlab.learning.patient_errors import FEW_PATIENTS
from rhythmlab.reports.cells import mean_and_spread
from rhythmlab.reports.terms import spaced

CHANCE_AUC = 50


def finding(outcome: Outcome, picking: str = "Picked on the test sets that score it") -> list[str]:
    """`picking` introduces the winner."""
    best, segments = outcome.by_record.iloc[0], outcome.segments
    auc, count = outcome.free_of_selection.loc["AUC"], len(outcome.by_record)
    people = "simulated patients" if outcome.simulated else "patients"
    task = (
        f"{outcome.task_name} in {len(segments):,} windows from "
        f"{segments['patient'].nunique()} {people}"
    )
    score = (
        f"has an AUC of {auc['estimate']:.2f} % (95 % interval by patient {auc['low']:.2f} to "
        f"{auc['high']:.2f}) at detecting {task}."
    )
    winner = (
        f"{picking}, {spaced(best['features'])} is the best, "
        f"with a mean AUC of {best['AUC']:.2f} %."
    )
    if pd.isna(auc["estimate"]):
        first = (
            f"Too few patients have each class for a figure free of selection on {task}. {winner}"
        )
    elif count == 1:
        first = f"{spaced(best['features'])} {score}"
    else:
        first = f"Free of selection, the best of {count:,} combinations {score} {winner}"
    if auc["low"] <= CHANCE_AUC <= auc["high"]:
        first += f" The interval includes {CHANCE_AUC} %, so this cannot be told from guessing."
    nested = [] if outcome.picks is None else [nested_finding(outcome)]
    return [f"{first} {people_behind(**outcome.patients_by_class)}", *nested]


def people_behind(positive: int, negative: int) -> str:
    people = "1 person" if positive == 1 else f"{positive} people"
    text = f"The positive windows come from {people}, and the negative ones from {negative}."
    if min(positive, negative) < FEW_PATIENTS:
        text += " That is too few to trust an interval."
    return text


def headline(outcome: Outcome, picking: str = "picked on the test sets") -> list[tuple[str, str]]:
    best, has_choice = outcome.by_record.iloc[0], len(outcome.by_record) > 1
    kind = "%, free of selection" if has_choice else "%"
    figures = [
        (
            f"{row.estimate:.2f}",
            f"{row.Index}, {kind} (95 % interval {row.low:.2f} to {row.high:.2f})",
        )
        for row in outcome.free_of_selection.loc[["AUC", "SE", "SP"]].dropna().itertuples()
    ]
    spread = "AUC ± SD over the splits, %" + (f", {picking}" if has_choice else "")
    return [*figures, (mean_and_spread(best["AUC"], best["AUC_sd"]), spread)]
