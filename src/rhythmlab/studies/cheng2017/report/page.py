"""An experiment's report, with the paper's figures beside ours and the paper's own sections."""

from functools import partial

from rhythmlab.experiment.report.failures import failures_section
from rhythmlab.experiment.report.finding import headline
from rhythmlab.experiment.report.models import model_findings, models_section
from rhythmlab.experiment.report.page import SCORE_KEY, score_sections
from rhythmlab.experiment.report.plugins import plugin_findings, plugin_gains, plugin_section
from rhythmlab.experiment.report.question import question_blocks
from rhythmlab.reports.blocks import Figure, Report, Section, Text
from rhythmlab.reports.provenance import provenance_section
from rhythmlab.studies.cheng2017.report import tables
from rhythmlab.studies.cheng2017.report.departures import departures_section
from rhythmlab.studies.cheng2017.report.finding import agreement, paper_finding
from rhythmlab.studies.cheng2017.report.gain import gain_section
from rhythmlab.studies.cheng2017.report.outcome import PaperOutcome

_CAPTIONS = {
    "strips": "After the paper's Figs. 2 to 5. Left: a filtered window, with the detected peaks "
    "ringed. Right: its beats (grey) and the record's template (blue), each scaled to [0, 1]. The "
    "windows are chosen by their annotations, not by their looks.",
    "median_cc": "After the paper's Fig. 6: medianCC in every window, by class.",
}
_TERMS = (
    "VA is ventricular fibrillation, flutter or tachycardia. "
    f"{SCORE_KEY} "
    "Shaded columns are as published by Cheng and Dong, IEEE Access 5, 2017."
)


def study_report(outcome: PaperOutcome) -> Report:
    pictures = [
        Figure(name, caption, outcome.pictures[name])
        for name, caption in _CAPTIONS.items()
        if name in outcome.pictures
    ]
    added = plugin_gains(outcome)
    remarks = [Text(text)] if (text := agreement(outcome)) else []
    sections = [
        plugin_section(added),
        models_section(outcome),
        Section("Data", [Text(_TERMS), tables.windows_table(outcome), *question_blocks(outcome)]),
        *score_sections(outcome, partial(tables.scores_table, outcome), remarks, outcome.cited),
        *([gain_section(outcome)] if len(outcome.gains) else []),
        Section("The personalised features", pictures),
        failures_section(outcome),
        departures_section(outcome),
        provenance_section(outcome.provenance, outcome.databases),
    ]
    kind = "with a changed method" if outcome.other_method else "rerun"
    title = "Personalised features for detecting ventricular arrhythmia: Cheng and Dong 2017"
    return Report(
        outcome.title or f"{title}, {kind}",
        paper_finding(outcome) + plugin_findings(added) + model_findings(outcome),
        [section for section in sections if section.blocks],
        headline(outcome, "picked on the test sets as in the paper"),
        outcome.simulated,
    )
