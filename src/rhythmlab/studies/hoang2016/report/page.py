"""The report as a whole: its finding, its sections, and where it departs from the paper."""

from rhythmlab.reports.blocks import Bullets, Report, Section
from rhythmlab.reports.provenance import provenance_section
from rhythmlab.studies.hoang2016 import controlled_protocol as controlled
from rhythmlab.studies.hoang2016 import paper_protocol as paper
from rhythmlab.studies.hoang2016.published import COHORT, FIGURES, HEADLINE, TABLES_IV_AND_V
from rhythmlab.studies.hoang2016.report.cohort import cohort_section
from rhythmlab.studies.hoang2016.report.protocols import (
    controlled_section,
    nested_choices,
    paper_section,
    times_chosen,
)
from rhythmlab.studies.hoang2016.report.results import Results
from rhythmlab.studies.hoang2016.report.signals import signals_section

_PUBLISHED = dict(zip(FIGURES, TABLES_IV_AND_V[HEADLINE], strict=True))
_CHANCE_AUC = 0.5


def build_report(results: Results) -> Report:
    nested_auc = results.controlled(controlled.NESTED, "AUC")["value"]
    return Report(
        "Hoang 2016: arrhythmia risk from heart-rate and morphological variability",
        [_reproduction(results), _control(results), _meaning(results)],
        [
            cohort_section(results),
            signals_section(results),
            paper_section(results),
            controlled_section(results),
            Section("Departures from the paper", [Bullets(_departures(results))]),
            provenance_section(results.provenance, results.databases),
        ],
        [
            (
                f"{results.paper(HEADLINE, 'AUC').mean():.3f}",
                f"AUC of classifier {HEADLINE} (published: {_PUBLISHED['AUC']})",
            ),
            (f"{nested_auc:.3f}", "AUC on new people, controlled protocol"),
            (
                f"{results.paper(paper.CONFOUNDERS, 'AUC').mean():.3f}",
                "AUC of duration and sampling rate alone",
            ),
            (
                f"{results.paper(paper.MAJORITY, 'ACC').mean():.1f} %",
                "accuracy of the majority class alone",
            ),
        ],
        results.simulated,
    )


def _reproduction(results: Results) -> str:
    auc, confounded = (results.paper(model, "AUC") for model in (HEADLINE, paper.CONFOUNDERS))
    verdict = (
        ", so this protocol cannot tell risk from how a segment was recorded"
        if confounded.mean() >= auc.mean() > _CHANCE_AUC
        else ""
    )
    return (
        f"Under the paper's protocol, classifier {HEADLINE} has an AUC of {auc.mean():.3f} "
        f"({auc.min():.3f} to {auc.max():.3f} over {len(auc)} random splits) and an accuracy of "
        f"{results.paper(HEADLINE, 'ACC').mean():.1f} %. The paper publishes {_PUBLISHED['AUC']} "
        f"and {_PUBLISHED['ACC']} %, on its own cohort. Duration and sampling rate alone, with no "
        f"look at the ECG, have an AUC of {confounded.mean():.3f}{verdict}."
    )


def _control(results: Results) -> str:
    choices = nested_choices(results)
    favourite, times = times_chosen(choices).most_common(1)[0]
    separates = results.controlled(controlled.NESTED, "AUC")["low"] > _CHANCE_AUC
    alone = ", ".join(
        f"{model} scores {results.controlled(model, 'AUC')['value']:.3f}"
        for model in (controlled.HRV, controlled.MV, controlled.HEART_RATE)
    )
    return (
        "With the same duration, sampling rate and beat detector for all, and tested on new "
        "people, the features "
        f"{'do' if separates else 'are not shown to'} separate the classes: AUC "
        f"{results.interval(controlled.NESTED, 'AUC')} (95 % interval), with {favourite} "
        f"chosen in {times} of {len(choices)} training sets. By AUC, {alone}."
    )


def _meaning(results: Results) -> str:
    recognised = [
        f"{question}, AUC {results.interval(controlled.EVERY, 'AUC', question)}"
        for question in results.controlled_scores["question"].unique()
        if question != controlled.RISK
        and results.controlled(controlled.EVERY, "AUC", question)["low"] > _CHANCE_AUC
    ]
    evidence = (
        f" The same features also tell databases of one class apart: {'; '.join(recognised)}."
        if recognised
        else ""
    )
    return (
        "This does not show that the features predict an arrhythmia. A segment's class is its "
        "database, so risk cannot be told from illness, age, drugs, ectopic beats, lead or "
        f"recorder.{evidence} Prediction needs people from one source, of whom some go on to have "
        "an event and some do not. The target prediction makes that test, and answers whether HRV "
        "adds anything to the heart rate: run snakemake prediction, or see docs/prediction.md."
    )


def _departures(results: Results) -> list[str]:
    """List what this run is seen to do differently. What holds for every run is in the docs."""
    items = [
        f"This run has {len(results.features)} segments, and the paper {sum(COHORT.values())}."
    ]
    if results.config["log_scale"]:
        items.append(
            "This run has log_scale on, a default that was chosen after seeing results both ways."
        )
    return [*items, "docs/hoang2016.md lists the departures that hold for every run."]
