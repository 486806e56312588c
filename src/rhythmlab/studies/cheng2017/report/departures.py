"""Where this run is seen to differ from the paper. What holds for every run is in the docs."""

import json

from rhythmlab.reports.blocks import Bullets, Section
from rhythmlab.studies.cheng2017.published import window_counts
from rhythmlab.studies.cheng2017.report.outcome import PaperOutcome

_MOST_NAMED = 5


def departures_section(outcome: PaperOutcome) -> Section:
    config, items = outcome.config, []
    if outcome.changed:
        changed = "; ".join(
            f"{key} = {json.dumps(config[key], ensure_ascii=False)}" for key in outcome.changed
        )
        items.append(f"This run does not use the default settings: {changed}.")
    if not outcome.simulated:
        items += _of_the_counts(outcome)
    sizes = outcome.segments.groupby("patient")["record"].nunique()
    if shared := list(sizes.index[sizes > 1]):
        names = ", ".join(shared[:_MOST_NAMED]) + (
            " and others" if len(shared) > _MOST_NAMED else ""
        )
        items.append(
            f"The paper splits by record. Here a patient's records stay on one side of each "
            f"split, which matters for {names}."
        )
    items.append(
        "The paper leaves parts of its method open, among them the SVM's settings and the choice "
        "of each record's template. docs/cheng2017.md says how each was decided, and which "
        "defaults were chosen after seeing results."
    )
    return Section("Departures from the paper", [Bullets(items)])


def _of_the_counts(outcome: PaperOutcome) -> list[str]:
    counts = window_counts(outcome.segments).iloc[:-1].dropna()
    return [
        f"{row.database} has {row.va:,} VA windows of {row.all:,} here, and {row.published_va:,} "
        f"of {row.published_all:,} in the paper."
        for row in counts.itertuples()
        if (row.va, row.all) != (row.published_va, row.published_all)
    ]
