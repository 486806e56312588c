"""What the report says first about the paper."""

import pandas as pd

from rhythmlab.experiment.report.finding import finding
from rhythmlab.learning.ranking import unordered
from rhythmlab.reports.terms import spaced
from rhythmlab.studies.cheng2017.published import published
from rhythmlab.studies.cheng2017.report.gain import gain_finding, gain_of_the_best
from rhythmlab.studies.cheng2017.report.outcome import PaperOutcome


def paper_finding(outcome: PaperOutcome) -> list[str]:
    picking = "By the paper's protocol, which picks the winner on the test sets that score it"
    gain = [f"{gain_finding(outcome)} {gain_of_the_best(outcome)}"] if len(outcome.gains) else []
    return [*finding(outcome, picking), _beside_the_paper(outcome), *gain]


def _beside_the_paper(outcome: PaperOutcome) -> str:
    theirs = published("records", 3).iloc[0]
    text = f"The paper's best, {spaced(theirs['features'])}, has a published {theirs['AUC']} %"
    if outcome.other_method:
        text += " with the paper's own method"
    ours = outcome.row_of(theirs["features"])
    if ours is None:
        text += ", and is not among this run's combinations."
    else:
        rivals = (outcome.by_record["size"] == 3).sum()
        text += f". Here it has {ours['AUC']:.2f} %, and ranks {ours['rank']} of {rivals} triples."
    if outcome.changed:
        text += f" This run changes {', '.join(outcome.changed)}, so the two are not like for like."
    return text


def agreement(outcome: PaperOutcome, points: float = 2.5) -> str:
    """Say how near the single features come to Table 3."""
    singles = outcome.by_record[outcome.by_record["size"] == 1]
    ours = pd.Series(singles["AUC"].to_numpy(), singles["features"].map(unordered))
    gaps = (ours - published("records", 1)["AUC"]).dropna()
    if gaps.empty or outcome.other_method:
        return ""
    far = ", ".join(f"{name} ({gap:+.1f})" for name, gap in gaps[gaps.abs() > points].items())
    return (
        f"Of {len(gaps)} single features that the paper scores, {(gaps.abs() <= points).sum()} "
        f"have a mean AUC within {points} points of its own."
    ) + (f" The others are {far}." if far else "")
