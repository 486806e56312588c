"""The report as a whole: its answers, its sections, and what it cannot show."""

from rhythmlab.reports.blocks import Bullets, Report, Section
from rhythmlab.reports.provenance import provenance_section
from rhythmlab.studies.prediction.candidates import (
    ALL,
    CHOSEN,
    QUESTIONS,
    RATE,
    WITH_OWN,
    WITH_TREND,
)
from rhythmlab.studies.prediction.estimates import EVERY_LEAD
from rhythmlab.studies.prediction.own_controls import with_several_controls
from rhythmlab.studies.prediction.report.checks import control_end_section, leakage_section
from rhythmlab.studies.prediction.report.cohort import cohort_section, onset_section
from rhythmlab.studies.prediction.report.results import Results, written
from rhythmlab.studies.prediction.report.scores import (
    answers_section,
    lead_time_section,
    published_section,
    sweep_section,
)

_LIMITS = (
    "In MVTDB the controls were taken at visits to the clinic, and the episodes came in daily "
    "life. A faster heart before an episode may be activity or the time of day.",
    "About half of these series end in an episode. In daily life almost none would, so at this "
    "specificity nearly every alarm would be false.",
    "The beats have no labels. An early beat may be ventricular, atrial or part of atrial "
    "fibrillation, and a short run of VT before the onset counts as ectopy.",
    "The intervals resample people and keep the fitted models, so they leave out how much the "
    "models would differ with other training people.",
)


def build_report(results: Results) -> Report:
    return Report(
        "Predicting VT and VF from the beats before it",
        [*_answers(results), _overall(results)],
        [
            lead_time_section(results),
            answers_section(results),
            control_end_section(results),
            leakage_section(results),
            published_section(results),
            cohort_section(results),
            onset_section(results),
            sweep_section(results),
            Section("What this cannot show", [Bullets(_LIMITS)]),
            provenance_section(results.provenance, [results.database]),
        ],
        [
            (f"{results.estimate(CHOSEN, ahead_s)['value']:.1f}", f"AUC, {ahead_s} s ahead")
            for ahead_s in results.leads_s[:4]
        ],
        results.database.simulated,
    )


def _answers(results: Results) -> list[str]:
    overall = results.answers[results.answers["ahead_s"] == EVERY_LEAD].set_index("question")
    lines = []
    for question, (model, _) in QUESTIONS.items():
        if question in overall.index:
            row = overall.loc[question]
            verdict = "Yes." if row["low"] > 0 else "Not clearly." if row["value"] > 0 else "No."
            people = with_several_controls(results.used)["patient"].nunique()
            among = f", in the {people} people with several controls" if model == WITH_OWN else ""
            line = f"{question} {verdict} The AUC changes by {written(row, '+.1f')} points{among}."
            if model == WITH_TREND:
                checked = results.start_answers.set_index(["model", "ahead_s"]).loc[
                    model, EVERY_LEAD
                ]
                line += (
                    " A control's own end can add to that: against the controls' first minutes the "
                    f"change is {written(checked, '+.1f')}."
                )
            lines.append(line)
        elif model == WITH_OWN:
            lines.append(f"{question} Too few people have several control series to tell.")
    return lines


def _overall(results: Results) -> str:
    first, last = results.leads_s[0], results.leads_s[-1]
    chosen, rate = (
        " and ".join(
            f"{written(results.estimate(model, ahead_s))} at {ahead_s} s"
            for ahead_s in dict.fromkeys((first, last))
        )
        for model in (CHOSEN, RATE)
    )
    return (
        "Each change is a mean over the lead times, with its 95 % interval by person, and the "
        "answer is yes only if that lies above zero. On new people, with features chosen on the "
        f"training people alone, the AUC is {chosen} before the onset. The rate alone has {rate}. "
        f"Leaving the arrhythmia in gives {results.leaky_auc(ALL)['value']:.1f}, which is leakage "
        "and no prediction."
    )
