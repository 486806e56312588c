"""The finding, the departures from the paper, and the order of the sections."""

from collections.abc import Iterator, Mapping
from typing import Any

from rhythmlab.reports.blocks import Bullets, Report, Section
from rhythmlab.reports.cells import mean_and_spread
from rhythmlab.reports.intervals import with_interval
from rhythmlab.reports.provenance import provenance_section
from rhythmlab.reports.terms import spaced
from rhythmlab.studies.li2014 import published
from rhythmlab.studies.li2014.names import PAIR
from rhythmlab.studies.li2014.protocols import FOLDS
from rhythmlab.studies.li2014.report.development import (
    combinations_section,
    metrics_section,
    windows_section,
)
from rhythmlab.studies.li2014.report.gap import gap_section, records_sentence
from rhythmlab.studies.li2014.report.results import Results
from rhythmlab.studies.li2014.report.selection import optimum_sentence, selection_section
from rhythmlab.studies.li2014.report.validation import validation_section

_HEADLINE = {"Ac": "accuracy", "Se": "sensitivity", "Sp": "specificity", "AUC": "AUC"}


def study_report(results: Results, provenance: Mapping[str, Any]) -> Report:
    pair, printed = results.mean(FOLDS, PAIR), results.beside(published.TABLE_6[2])
    headline = [
        (f"{pair[key]:.1f} %", meaning + (f" (published: {printed[key]})" if printed else ""))
        for key, meaning in _HEADLINE.items()
    ]
    sections = [
        windows_section(results),
        metrics_section(results),
        selection_section(results),
        combinations_section(results),
        validation_section(results),
        gap_section(results),
        Section("Departures from the paper", [Bullets(list(_departures(results)))]),
        provenance_section(provenance, results.databases),
    ]
    title = "Li, Rajagopalan and Clifford 2014: genetic selection and window lengths"
    return Report(title, list(_finding(results)), sections, headline, results.simulated)


def _finding(results: Results) -> Iterator[str]:
    pair = results.mean(FOLDS, PAIR)
    accuracy, auc = (mean_and_spread(pair[key], pair[f"{key}_sd"], 1) for key in ("Ac", "AUC"))
    printed = published.TABLE_6[2]
    names = ", ".join(database.name for database in results.databases)
    yield (
        f"On new patients of {names}, Count2 with Leakage classifies {results.window_s:g} s "
        f"windows with an accuracy of {accuracy} % and an AUC of {auc} %. The paper has "
        f"{printed['Ac']} and {printed['AUC']} % at {published.WINDOW_S:g} s"
        + (", with AHADB, which this run lacks." if _lacks_ahadb(results) else ".")
    )
    intervals = ", ".join(
        f"{row.metric} {with_interval(row.estimate, row.low, row.high, '.1f')}"
        for row in results.intervals.itertuples()
    )
    yield f"With 95 % intervals from resampling the patients, the pair has {intervals}."
    chosen = "".join(
        f" The best pair on the training half is {spaced(best.features)}, "
        + ("as in the paper." if best.papers else "which is not the paper's.")
        for best in results.finalists.query("ours and size == 2").itertuples()
    )
    yield optimum_sentence(results) + chosen
    if len(results.errors):
        yield records_sentence(results)


def _lacks_ahadb(results: Results) -> bool:
    return not results.simulated and all(one.name.lower() != "ahadb" for one in results.databases)


def _departures(results: Results) -> Iterator[str]:
    """List what this run is seen to do differently. What holds for every run is in the docs."""
    config = results.config
    svm, exclude = config["svm"], config["exclude"]
    records = sum(len(database.records) for database in results.databases)
    yield (
        f"This run has {len(results.leads)} channels of {records} records. The paper has "
        f"{published.CHANNELS} channels of {published.RECORDS}."
    )
    yield (
        f"The SVM has C = {svm['C']:g} and γ = {svm['gamma']}, on "
        f"{'z-scores from the training records' if svm['scale'] else 'unscaled features'}. Windows "
        f"that are 20 to 80 % VF are {'left out' if exclude['transitions'] else 'kept'}."
    )
    yield "docs/li2014.md lists the departures that hold for every run, and their reasons."
