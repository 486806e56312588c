"""The section on where the best combination, and each model, goes wrong."""

from typing import Any

import pandas as pd

from rhythmlab.experiment.failures import errors_by_record, errors_by_rhythm, worst_windows
from rhythmlab.experiment.report.outcome import CLASSES, Outcome
from rhythmlab.records.rhythm_names import standard_name
from rhythmlab.records.study_records import open_lead
from rhythmlab.reports.blocks import Block, Figure, Section, Table, Text
from rhythmlab.reports.clock import clock, clock_axis
from rhythmlab.reports.drawing import new_figure
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.strips import draw_strip
from rhythmlab.reports.terms import spaced
from rhythmlab.reports.viewing import how_to_view

_RECORDS_SHOWN = 12
_STRIPS_OF_A_KIND = 4
_KINDS = {"Missed": CLASSES["positive"], "False alarm": CLASSES["negative"]}


def failures_section(outcome: Outcome) -> Section:
    by_model = dict(list(outcome.tested.groupby("model", sort=False)))
    best = outcome.by_record.iloc[0]["features"]
    records = errors_by_record(by_model[best])
    blocks: list[Block] = [
        Text(_concentration(records["errors"])),
        _records_table(records, best),
        _rhythms_table(outcome.tested),
    ]
    for model, windows in by_model.items():
        name = "worst_errors" if model == best else f"worst_errors_{model}"
        blocks += _strips(outcome, windows, name, model)
    return Section("Where it fails", [*blocks, Text(how_to_view("any error, or any other moment"))])


def _concentration(errors: pd.Series) -> str:
    if not errors.sum():
        return "The best combination makes no error."
    few = (errors.cumsum() < errors.sum() / 2).sum() + 1
    return f"Half of the best combination's errors fall in {few} of {len(errors)} tested records."


def _records_table(records: pd.DataFrame, best: str) -> Table:
    headings = {
        "database": "Database",
        "record": "Record",
        "splits": "Splits that test it",
        "windows": "Windows",
        "va_windows": "Positive windows",
        "missed": "Missed",
        "false_alarms": "False alarms",
        "mostly_in": "Rhythm with most errors",
    }
    shown = records[list(headings)].head(_RECORDS_SHOWN).rename(columns=headings)
    caption = (
        f"The records where {spaced(best)} makes most errors, in windows, averaged over the splits "
        "that test each record. Rhythms are named as annotated; [ is VF marked by brackets."
    )
    return Table("failures", caption, records.round(3), shown, decimals=1)


def _rhythms_table(tested: pd.DataFrame) -> Table:
    frame = errors_by_rhythm(tested)
    by_model = {
        model: frame[frame["model"] == model].set_index(["label", "rhythm"])
        for model in tested["model"].unique()
    }
    best = next(iter(by_model.values()))
    kinds = {label: kind for kind, label in _KINDS.items()}
    shown = {
        ("", "Error"): [kinds[label] for label, _ in best.index],
        ("", "Rhythm"): [rhythm for _, rhythm in best.index],
        ("", "People"): best["patients"],
    }
    for model, rows in by_model.items():
        shown[spaced(model), "Windows"] = rows["windows"].astype("Int64").reindex(best.index)
        shown[spaced(model), "Wrong"] = rows["errors"].reindex(best.index)
        shown[spaced(model), "%"] = rows["wrong_percent"].reindex(best.index)
    caption = (
        "Errors by the rhythm that fills most of a window. Each tested window counts once, by the "
        "share of its splits that get it wrong. A rhythm that few people have says little."
    )
    return Table("errors_by_rhythm", caption, frame.round(3), pd.DataFrame(shown), decimals=1)


def _strips(outcome: Outcome, windows: pd.DataFrame, name: str, model: str) -> list[Figure]:
    worst = {kind: worst_windows(windows, each, _STRIPS_OF_A_KIND) for kind, each in _KINDS.items()}
    worst = {kind: found for kind, found in worst.items() if len(found)}
    if not worst:
        return []
    rows = max(map(len, worst.values()))
    figure, grid = new_figure(rows, len(worst), (10, 0.3 + 1.5 * rows), squeeze=False)
    for column, (kind, found) in zip(grid.T, worst.items(), strict=True):
        for axes, window in zip(column, found.itertuples(), strict=False):
            _draw_window(axes, outcome, window, kind)
        for axes in column[len(found) :]:
            axes.remove()
    caption = (
        f"The worst errors of {spaced(model)}, at most one of each kind from a person, as recorded "
        "and before any filter. The score is the mean over the splits that test the window, and "
        "one above 0 is a positive verdict."
    )
    return [Figure(name, caption, picture_of(figure, simulated=outcome.simulated))]


def _draw_window(axes: Any, outcome: Outcome, window: Any, kind: str) -> None:
    (database,) = (each for each in outcome.databases if each.name == window.database)
    first = round(window.start_s * window.rate_hz)
    # Not `read_lead`, which would repeat the warnings of the jobs that read the whole record.
    lead = open_lead(database.folder / window.record, int(window.channel))
    millivolts = lead.read(first, first + round(window.window_s * window.rate_hz)).millivolts
    title = (
        f"{kind}: {window.database}/{window.record}\n"
        f"{standard_name(window.rhythm)} at {clock(window.start_s)}, score {window.score:+#.3g}"
    )
    draw_strip(axes, millivolts, window.rate_hz, start_s=window.start_s, title=title)
    axes.set_xlim(window.start_s, window.start_s + window.window_s)
    clock_axis(axes, most_ticks=5, label="")
