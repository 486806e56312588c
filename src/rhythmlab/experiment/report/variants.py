"""The section that sets an experiment's variants side by side."""

import pandas as pd

from rhythmlab.experiment.contrasts import DIFFERENCE, Contrasts
from rhythmlab.experiment.report.question import roles_by
from rhythmlab.experiment.report.variant_figure import variants_figure
from rhythmlab.learning.patient_errors import REPLICATES
from rhythmlab.reports.blocks import Block, Section, Table, Text
from rhythmlab.reports.intervals import change_with_interval, with_interval
from rhythmlab.reports.terms import spaced

_METRICS = ("AUC", "SE", "SP")


def variants_section(contrasts: Contrasts, simulated: bool) -> Section:
    blocks: list[Block] = [variants_figure(contrasts, simulated), _scores_table(contrasts)]
    if len(contrasts.variants) > 1:
        blocks.append(_changes_table(contrasts))
    if contrasts.has_choice and contrasts.shared["variant"].nunique() > 1:
        blocks.append(_shared_table(contrasts))
    blocks.append(_runs_table(contrasts))
    if contrasts.question_settings:
        caption = "Which rhythm got which role in each variant, in windows."
        shown = roles_by(contrasts.rhythms, "variant")
        blocks.append(Table("variants_rhythms", caption, contrasts.rhythms, shown))
    return Section("The variants", [*blocks, Text(_method(contrasts))])


def _scores_table(contrasts: Contrasts) -> Table:
    scores = contrasts.scores
    shown = {"Variant": list(contrasts.variants["variant"])}
    for metric in _METRICS:
        rows = scores[scores["metric"] == metric]
        shown[metric] = list(map(with_interval, rows["value"], rows["low"], rows["high"]))
    subject = "best combination, free of selection" if contrasts.has_choice else "scores"
    caption = f"Each variant's {subject}, in percent, with 95 % intervals."
    return Table("variants", caption, scores.round(4), pd.DataFrame(shown))


def _changes_table(contrasts: Contrasts) -> Table:
    labels = contrasts.variants["variant"]
    scores = contrasts.scores[contrasts.scores["variant"] != labels.iloc[0]]
    shown = {"Variant": list(labels.iloc[1:])}
    shown |= {metric: _changes(scores[scores["metric"] == metric]) for metric in _METRICS}
    caption = f"The change in those from {labels.iloc[0]}, in points, paired by patient."
    frame = scores[["variant", "metric", *DIFFERENCE]].round(4)
    return Table("variants_change", caption, frame, pd.DataFrame(shown))


def _shared_table(contrasts: Contrasts) -> Table:
    shared = contrasts.shared
    shared = shared[shared["variant"] != contrasts.variants["variant"].iloc[0]]
    auc = shared[shared["metric"] == "AUC"]
    shown = {"Variant": list(auc["variant"]), "Combinations": list(auc["combinations"])}
    shown |= {metric: _changes(shared[shared["metric"] == metric]) for metric in _METRICS}
    caption = (
        "The mean change from the first variant over all the combinations that both swept, in "
        "points. Nothing is picked here, so every patient counts, and smaller changes show."
    )
    return Table("variants_mean_change", caption, shared.round(4), pd.DataFrame(shown))


def _runs_table(contrasts: Contrasts) -> Table:
    variants = contrasts.variants
    shown = {
        ("", "Variant"): variants["variant"],
        ("Windows", "All"): variants["windows"],
        ("Windows", "Positive"): variants["positive_windows"],
        ("People", "Positive"): variants["positive_patients"],
        ("People", "Negative"): variants["negative_patients"],
        ("Best on the test sets", "Features"): variants["best_on_test_sets"].map(spaced),
        ("Best on the test sets", "AUC"): variants["its_AUC"],
        ("", "Picked, %"): variants["picked_percent"].round().astype(int),
    }
    caption = "What each variant rests on, and the share of resamplings in which it is the best."
    return Table("variants_runs", caption, variants.round(4), pd.DataFrame(shown))


def _changes(rows: pd.DataFrame) -> list[str]:
    return list(map(change_with_interval, *(rows[column] for column in DIFFERENCE)))


def _method(contrasts: Contrasts) -> str:
    picking = (
        "picks the variant and the combination" if contrasts.has_choice else "picks the variant"
    )
    return (
        f"The patients are resampled {REPLICATES:,} times, and each resampling is applied to all "
        "variants alike, with no model refitted. That pairs them by patient even where their "
        "windows differ: each variant is scored on its own windows of the same people. The "
        "interval of a variant holds if it was named in advance, and is not widened for the "
        "number of variants. The headline does allow for choosing among them: each resampling "
        f"{picking} with the highest AUC on the patients drawn, and scores it on those not drawn."
    )
