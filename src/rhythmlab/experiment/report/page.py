"""Putting an experiment's report together."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd

from rhythmlab.experiment.contrasts import Contrasts
from rhythmlab.experiment.grid import short_key
from rhythmlab.experiment.report import tables
from rhythmlab.experiment.report.failures import failures_section
from rhythmlab.experiment.report.finding import finding, headline
from rhythmlab.experiment.report.method import splits_text, tuning_tables
from rhythmlab.experiment.report.models import model_findings, models_section
from rhythmlab.experiment.report.outcome import Outcome
from rhythmlab.experiment.report.plugins import plugin_findings, plugin_gains, plugin_section
from rhythmlab.experiment.report.question import question_blocks
from rhythmlab.experiment.report.score_figures import pairs_figure, roc_figure
from rhythmlab.experiment.report.selection_bias import selection_bias_section
from rhythmlab.experiment.report.variant_finding import variant_finding, variant_headline
from rhythmlab.experiment.report.variants import variants_section
from rhythmlab.learning.ranking import RATES
from rhythmlab.reports.blocks import Block, Report, Section, Table, Text
from rhythmlab.reports.provenance import provenance_section
from rhythmlab.reports.terms import score_key

SCORE_KEY = f"{score_key(RATES)} A mean leaves out the splits on which its score is undefined."


def experiment_report(outcome: Outcome) -> Report:
    added = plugin_gains(outcome)
    return Report(
        outcome.title or f"Detecting {outcome.task_name}",
        finding(outcome) + plugin_findings(added) + model_findings(outcome),
        _sections(outcome, added, [models_section(outcome)]),
        headline(outcome),
        outcome.simulated,
    )


def report_of_variants(first: Outcome, contrasts: Contrasts) -> Report:
    """Lead with the variants. The rest of the page is about the `first`."""
    label = contrasts.variants["variant"].iloc[0]
    scope = Text(f"This section and all that follow are about the first variant, {label}.")
    subject = (
        "Rhythm questions"
        if "task" in contrasts.question_settings
        else f"Detecting {first.task_name}"
    )
    models = models_section(first)
    opening = Section("The first variant", [scope, *map(Text, finding(first))])
    return Report(
        first.title or f"{subject}: varying {', '.join(map(short_key, contrasts.keys))}",
        [*variant_finding(contrasts, first.task_name), *model_findings(first)],
        [
            variants_section(contrasts, first.simulated),
            *([models] if models.blocks else []),
            opening,
            *_sections(first, plugin_gains(first)),
        ],
        variant_headline(contrasts),
        first.simulated,
    )


def score_sections(
    outcome: Outcome,
    table_of: Callable[[str, int], Table],
    remarks: Sequence[Block] = (),
    cited: pd.DataFrame | None = None,
) -> list[Section]:
    """Show the sweep. A paper brings its own table of a protocol and size, and curves to cite."""
    sizes = sorted(outcome.config["sizes"])
    by_patient: list[Block] = [Text(splits_text(outcome)), *remarks, *tuning_tables(outcome)]
    by_patient += [*(table_of("records", size) for size in sizes), roc_figure(outcome, cited)]
    if 2 in sizes:
        by_patient.append(pairs_figure(outcome))
    held_out = [name for name in outcome.ranking["protocol"].unique() if name != "records"]
    return [
        Section("Splits by patient", by_patient),
        Section("Splits by database", [table_of(name, sizes[-1]) for name in held_out]),
        Section("All combinations", [tables.all_combinations_table(outcome)]),
        selection_bias_section(outcome),
    ]


def _sections(
    outcome: Outcome, added: pd.DataFrame, models: Sequence[Section] = ()
) -> list[Section]:
    sections = [
        Section("The question and the data", question_blocks(outcome)),
        plugin_section(added),
        *models,
        *score_sections(outcome, partial(tables.scores_table, outcome), [Text(SCORE_KEY)]),
        failures_section(outcome),
        provenance_section(outcome.provenance, outcome.databases),
    ]
    return [section for section in sections if section.blocks]
