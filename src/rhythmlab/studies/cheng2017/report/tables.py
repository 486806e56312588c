"""The paper's tables, with its figures beside ours."""

from typing import Any

import pandas as pd

from rhythmlab.experiment.report.tables import scores_caption
from rhythmlab.learning.ranking import RATES
from rhythmlab.reports.blocks import Table
from rhythmlab.reports.cells import mean_and_spread
from rhythmlab.reports.terms import spaced
from rhythmlab.studies.cheng2017.operating_points import MATCHED_SP
from rhythmlab.studies.cheng2017.published import beside_published, table_number, window_counts
from rhythmlab.studies.cheng2017.report.outcome import PaperOutcome

_SIDES = {"ours": "", "published": "published_"}


def windows_table(outcome: PaperOutcome) -> Table:
    counts = window_counts(outcome.segments)
    headings = {"records": "Records", "va": "VA", "non_va": "Not VA", "all": "All windows"}
    shown = {("", "Database"): counts["database"]} | {
        (heading, side): counts[prefix + column]
        for column, heading in headings.items()
        for side, prefix in _SIDES.items()
    }
    caption = (
        f"Table 1. Windows of {outcome.config['window_s']:g} s, labelled VA if at least "
        f"{100 * outcome.config['min_va_share']:g} % of the window is. The paper's are of 8 s."
    )
    return Table("table1", caption, counts, pd.DataFrame(shown))


def scores_table(outcome: PaperOutcome, protocol: str, size: int) -> Table:
    rows = beside_published(outcome.ranking, protocol, size).reset_index(drop=True)
    cited = rows["published_cited_from"].dropna()
    marks = dict(zip(cited.index, "†‡", strict=False))
    names = [f"{spaced(name)} {marks.get(row, '')}" for row, name in rows["features"].items()]
    shown: dict[tuple[str, str], Any] = {("", "Features"): names}
    matched = outcome.matched[outcome.matched["protocol"] == protocol].set_index("features")
    if len(matched):
        rows[MATCHED_SP] = rows["features"].map(matched[MATCHED_SP])
    number = table_number(protocol, size)
    sides = {"ours": ""}
    if number:
        sides["published method" if outcome.other_method else "published"] = "published_"
    for column in ("rank", "AUC", *RATES[:-1]):
        for side, prefix in sides.items():
            values = rows[prefix + column]
            if column == "AUC":
                values = list(map(mean_and_spread, values, rows[f"{prefix}AUC_sd"]))
            heading = column.replace("rank", "Rank")
            shown[heading, side] = values.astype("Int64") if column == "rank" else values
        if column == "SP" and len(matched):
            shown["SP", "ours at the paper's SE"] = rows[MATCHED_SP]
    caption = f"Table {number}. " if number else ""
    caption += scores_caption(outcome, protocol, size)
    if size > 1:
        caption += " Our best ten" + (", and those that the paper lists." if number else ".")
    if len(matched):
        caption += (
            " SP at the paper's SE is read from our ROC curve, so its threshold is set on the "
            "tested database."
        )
    if number and outcome.other_method:
        caption += (
            " The shaded columns are those of the paper's own method. This run differs from it in "
            f"{', '.join(outcome.other_method)}, and does not try to reproduce them."
        )
    caption += "".join(f" {marks[row]} Cited from {paper}." for row, paper in cited.items())
    name = f"table{number}" if number else f"{protocol}_size{size}"
    return Table(name, caption, rows.round(4), pd.DataFrame(shown))
