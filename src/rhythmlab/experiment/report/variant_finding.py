"""What the report of an experiment with variants says first."""

import pandas as pd

from rhythmlab.experiment.contrasts import Contrasts
from rhythmlab.experiment.report.finding import people_behind
from rhythmlab.reports.intervals import change_with_interval, verdict

_MOST_NAMED = 4


def variant_finding(contrasts: Contrasts, task_name: str) -> list[str]:
    variants = contrasts.variants
    fewest = people_behind(variants["positive_patients"].min(), variants["negative_patients"].min())
    if variants[["positive_patients", "negative_patients"]].nunique().max() > 1:
        fewest = f"{fewest} Some variants rest on more."
    texts = [_of_picking(contrasts, task_name), _against_the_first(contrasts), fewest]
    return [text for text in (*texts, _caveats(contrasts)) if text]


def variant_headline(contrasts: Contrasts) -> list[tuple[str, str]]:
    picked = contrasts.picked.set_index("metric").loc[["AUC", "SE", "SP"]].dropna()
    figures = [
        (
            f"{row.after:.2f}",
            f"{row.Index} of the best variant, %, free of selection "
            f"(95 % interval {row.after_low:.2f} to {row.after_high:.2f})",
        )
        for row in picked.itertuples()
    ]
    if "AUC" in picked.index:
        auc = picked.loc["AUC"]
        ends = f"95 % interval {auc['low']:+.2f} to {auc['high']:+.2f}"
        figures.append(
            (f"{auc['difference']:+.2f}", f"Points of AUC over the first variant ({ends})")
        )
    return figures


def _of_picking(contrasts: Contrasts, task_name: str) -> str:
    auc, variants = contrasts.picked.set_index("metric").loc["AUC"], contrasts.variants
    if pd.isna(auc["after"]):
        return "Too few patients have each class to tell the variants apart free of selection."
    favourite = variants.loc[variants["picked_percent"].idxmax()]
    choice = f"the best of {len(variants)} variants"
    if contrasts.has_choice:
        choice += " and its best combination"
    goal = "" if "task" in contrasts.question_settings else f" at detecting {task_name}"
    return (
        f"Free of selection, picking {choice} gives an AUC of {auc['after']:.2f} % (95 % interval "
        f"by patient {auc['after_low']:.2f} to {auc['after_high']:.2f}){goal}. Against keeping to "
        f"{variants['variant'].iloc[0]}, that is a change of "
        f"{change_with_interval(auc['difference'], auc['low'], auc['high'])} points: "
        f"{verdict(auc['low'], auc['high'])}. The variant picked most often is "
        f"{favourite['variant']}, in {favourite['picked_percent']:.0f} % of the resamplings."
    )


def _against_the_first(contrasts: Contrasts) -> str:
    auc = contrasts.scores[contrasts.scores["metric"] == "AUC"]
    first, others = auc["variant"].iloc[0], auc.iloc[1:]
    if others.empty:
        return ""
    subject = "the best AUC" if contrasts.has_choice else "the AUC"
    if len(others) > _MOST_NAMED:
        return (
            f"Against {first}, {subject} is clearly higher in "
            f"{(others['difference_low'] > 0).sum()} of the other {len(others)} variants, and "
            f"clearly lower in {(others['difference_high'] < 0).sum()}, each judged on its own."
        )
    changes = "; ".join(
        f"{change_with_interval(row.difference, row.difference_low, row.difference_high)} "
        f"with {row.variant}"
        for row in others.itertuples()
    )
    return f"Against {first}, {subject} changes by these points: {changes}."


def _caveats(contrasts: Contrasts) -> str:
    notes = []
    if asked := contrasts.question_settings:
        notes.append(
            f"The variants differ in {' and '.join(asked)}, so a higher score may come from an "
            "easier question and not from a better method."
        )
    if not contrasts.variants["same_splits"].all():
        notes.append(
            "Not all variants have the same splits, so their differences hold some chance from "
            "which patients were trained on."
        )
    return " ".join(notes)
