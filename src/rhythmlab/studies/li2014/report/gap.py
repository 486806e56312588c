"""The section that changes one thing at a time, to explain the gap to the paper."""

import pandas as pd

from rhythmlab.reports.blocks import Block, Figure, Section, Table, Text
from rhythmlab.reports.drawing import COLOURS, GREY, INK, literal, new_figure
from rhythmlab.reports.pictures import picture_of
from rhythmlab.studies.li2014 import published
from rhythmlab.studies.li2014.report.layout import grouped_table
from rhythmlab.studies.li2014.report.results import Results
from rhythmlab.studies.li2014.summary import SCORES
from rhythmlab.studies.li2014.variants import CUMULATIVE

_RECORDS_SHOWN = 10
_METHOD = (
    "Each row validates Count2 with Leakage again, with one thing changed. In the rows marked "
    "“Together”, each change comes on top of those before it. The “released model” is the trained "
    "SVM that the paper's authors made public. These rows help to explain the result, and are no "
    "estimates of performance: several choose their windows by label or by error. Their effects "
    "overlap, so they do not add up."
)
_AHADB = (
    "The rows for AHADB are arithmetic, not measurements. They take its windows to be what the "
    "paper's Table II has beyond CUDB and VFDB counted twice, and every one to be classified right."
)


def gap_section(results: Results) -> Section:
    blocks: list[Block] = [Text(_METHOD)]
    if results.variants["change"].str.contains("AHADB").any():
        blocks.append(Text(_AHADB))
    blocks += [_figure(results), _variants_table(results)]
    if len(results.errors):
        blocks += [Text(records_sentence(results)), _errors_table(results)]
    return Section("What the accuracy depends on", blocks)


def records_sentence(results: Results) -> str:
    errors = results.errors
    worst = errors.head(5)
    parts = [
        f"{_percent(worst['errors'].sum(), errors['errors'].sum())} of the errors fall in "
        f"{len(worst)} of {sum(len(database.records) for database in results.databases)} records."
    ]
    for column, kind in (("false_alarms", "false alarms"), ("misses", "misses")):
        top = errors.loc[errors[column].idxmax()]
        if top[column]:
            share = _percent(top[column], errors[column].sum())
            parts.append(f"Record {top['database']}/{top['record']} gives {share} of the {kind}.")
    return " ".join(parts)


def _percent(part: float, whole: float) -> str:
    return f"{100 * part / whole:.0f} %"


def _variants_table(results: Results) -> Table:
    variants = results.variants
    change = (variants["Ac"] - variants["Ac"].iloc[0]).round(2).rename("Change in Ac")
    groups = {
        "": variants[["cause", "change", "windows"]].rename(columns=str.capitalize),
        "Held-out folds": variants[SCORES].join(change),
    }
    caption = f"Count2 with Leakage at {results.window_s:g} s under each change, in percent."
    return grouped_table("gap", caption, groups)


def _errors_table(results: Results) -> Table:
    errors = results.errors
    frame = pd.DataFrame(
        {
            "Record": errors["database"] + "/" + errors["record"],
            "Windows": errors["windows"],
            "False alarms": errors["false_alarms"],
            "Misses": errors["misses"],
            "Share of all errors (%)": 100 * errors["errors"] / errors["errors"].sum(),
            "Mostly in the rhythm": errors["rhythm"].replace("[", "VF (bracketed)"),
        }
    )
    caption = "The records with most errors when held out, per repeat. The CSV file has them all."
    return Table("errors_by_record", caption, frame, frame.head(_RECORDS_SHOWN), decimals=1)


def _figure(results: Results) -> Figure:
    baseline, variants = results.variants["Ac"].iloc[0], results.variants.iloc[1:]
    figure, axes = new_figure(size=(10, 1 + 0.25 * len(variants)))
    colours = [COLOURS[0] if cause == CUMULATIVE else GREY for cause in variants["cause"]]
    places = range(len(variants))
    axes.barh(places, variants["Ac"] - baseline, left=baseline, color=colours, height=0.65)
    axes.set_yticks(places, [literal(change) for change in variants["change"]], fontsize="small")
    axes.axvline(baseline, color=INK, linewidth=1, label="Measured")
    if printed := results.beside(published.TABLE_6[2]):
        axes.axvline(printed["Ac"], color=INK, linewidth=1, linestyle="--", label="Published")
    axes.set(xlabel="Accuracy on held-out folds (%)", ylim=(len(variants) - 0.4, -0.6))
    axes.grid(axis="y", visible=False)
    figure.legend(loc="outside upper right", ncols=2, fontsize="small", frameon=False)
    caption = "Accuracy under each change alone (grey), and under one on top of another (blue)."
    return Figure("gap", caption, picture_of(figure, simulated=results.simulated))
