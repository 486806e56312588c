"""The report as a whole: its answers, its sections, and what it cannot show."""

from rhythmlab.reports.blocks import Bullets, Report, Section
from rhythmlab.reports.provenance import provenance_section
from rhythmlab.studies.prediction.candidates import (
    ALL,
    CHOSEN,
    QUESTIONS,
    RATE,
    WITH_HRV,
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
        [*_answers(results), *_overall(results)],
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
        _headline(results),
        results.database.simulated,
    )


def _headline(results: Results) -> list[tuple[str, str]]:
    first = results.leads_s[0]
    rows = {
        f"AUC {first} s ahead, chosen features": results.estimate(CHOSEN, first),
        "rate and trend, without the controls' ends": results.auc_against_starts(WITH_TREND, first),
        "rate alone": results.estimate(RATE, first),
        "rate and HRV": results.estimate(WITH_HRV, first),
    }
    return [(f"{row['value']:.1f}", meaning) for meaning, row in rows.items()]


def _answers(results: Results) -> list[str]:
    overall, against_starts = (
        table[table["ahead_s"] == EVERY_LEAD].set_index("model")
        for table in (results.answers, results.start_answers)
    )
    lines = []
    for question, (model, _) in QUESTIONS.items():
        if model not in overall.index:
            if model == WITH_OWN:
                lines.append(f"{question} Too few people have several control series to tell.")
            continue
        row = overall.loc[model]
        least_gain, remark = row["low"], ""
        if model == WITH_OWN:
            people = with_several_controls(results.used)["patient"].nunique()
            remark = f", in the {people} people with several controls"
        elif least_gain > 0:
            checked = against_starts.loc[model]
            least_gain = checked["low"]
            remark = f", and by {written(checked, '+.1f')} with the controls' ends left out"
        verdict = "Yes." if least_gain > 0 else "Not clearly." if row["value"] > 0 else "No."
        lines.append(f"{question} {verdict} The AUC changes by {written(row, '+.1f')}{remark}.")
    return lines


def _overall(results: Results) -> list[str]:
    first, last = results.leads_s[0], results.leads_s[-1]
    chosen, rate = (
        " and ".join(
            f"{written(results.estimate(model, ahead_s))} at {ahead_s} s"
            for ahead_s in dict.fromkeys((first, last))
        )
        for model in (CHOSEN, RATE)
    )
    return [
        "Each change is in points, as a mean over the lead times with its 95 % interval by person. "
        "On new people, with features chosen on the training people alone, the AUC is "
        f"{chosen} before the onset. The rate alone has {rate}.",
        f"A series' end can flatter such figures. At {first} s, rate and trend have "
        f"{results.estimate(WITH_TREND, first)['value']:.1f}, and "
        f"{written(results.auc_against_starts(WITH_TREND, first))} with the controls' ends left "
        f"out. Leaving the arrhythmia in gives {results.leaky_auc(ALL)['value']:.1f}, which is "
        "leakage and no prediction.",
    ]
