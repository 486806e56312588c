"""What the report of the target `rhythms` says."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import pandas as pd

from rhythmlab.holter.rhythms.episodes import SHORTEST_EPISODE_S
from rhythmlab.holter.rhythms.pauses import SHORTEST_PAUSE_S
from rhythmlab.holter.rhythms.study.evaluation import INTERVALS_ALONE, WITH_WAVES
from rhythmlab.records.database import Database
from rhythmlab.reports.blocks import Block, Bullets, Figure, Report, Section, Table, Text
from rhythmlab.reports.cells import MISSING
from rhythmlab.reports.drawing import GREY, new_figure
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.provenance import provenance_section
from rhythmlab.reports.terms import score_key
from rhythmlab.schema.sources import HANDHELD

_INTERVALS = "In brackets is the 95 % interval from resampling the patients."
_METHOD = (
    "Boosted trees judge how the intervals between beats vary. A logistic regression then weighs "
    "their log odds against the P wave and the noise in each lead.",
    "A database with a signal is marked by the shipped beat model, which was trained on MITDB and "
    "SVDB. One with none is judged by the intervals between its annotated beats.",
    "Atrial flutter is left out of training. In testing it is not AF, so flutter that is called AF "
    "is a false finding, except in the column that leaves it out.",
    "The measures and the rules for an episode were chosen with results on MITDB, SVDB, VFDB "
    "and the handheld records in view, so the figures on those are somewhat optimistic.",
)


def build_report(
    scores: pd.DataFrame,
    summary: pd.DataFrame,
    folded: Collection[str],
    databases: Sequence[Database],
    provenance: Mapping[str, Any],
) -> Report:
    simulated = any(database.simulated for database in databases)
    best, long = _best_informed(summary), summary[summary["database"] != HANDHELD]
    records = _best_informed(scores[scores["seed"] == scores["seed"].iloc[0]])
    records = records[records["database"] != HANDHELD]
    duration = _table(
        "duration",
        f"Percent of the time. {score_key(['SE', 'PP'])} F1 is their harmonic mean. {_INTERVALS}",
        long,
        ["SE", "PP", "F1", "PP, flutter left out"],
    )
    episodes = _table(
        "episodes",
        f"Percent. SE is the share of annotated episodes of at least {SHORTEST_EPISODE_S:g} s that "
        f"a found one overlaps, and PP the share of found ones that overlap AF. {_INTERVALS}",
        _best_informed(long),
        ["Episodes SE", "Episodes PP", "Other time called AF"],
    )
    held_out = (
        f"The regression is trained on {', '.join(folded)}. Each patient of those is tested with "
        "weights from the other folds of patients. Every other database is tested with model.json."
    )
    sections = [
        Section("AF by duration", [duration, _burden(records, simulated)]),
        Section("Episodes", [episodes]),
        Section("Handheld strips", _handheld(summary[summary["database"] == HANDHELD])),
        Section("Pauses", _pauses(long)),
        Section("Seeds", [_seeds(best, scores["seed"].nunique())]),
        Section("By record", [_by_record(records)]),
        Section("Method", [Bullets([*_METHOD, held_out])]),
        provenance_section(provenance, databases),
    ]
    values = {name: rows.set_index("figure")["value"] for name, rows in best.groupby("database")}
    scored = {name: values[name] for name in best["database"].unique() if "SE" in values[name]}
    findings = "; ".join(
        f"in {name} at SE {value['SE']:.1f} %"
        + (f" and PP {value['PP']:.1f} %" if "PP" in value else "")
        for name, value in scored.items()
    )
    finding = f"On people who were not in its training, the model finds AF {findings}."
    return Report(
        "Finding atrial fibrillation (AF)",
        [finding],
        sections,
        [(f"{value['F1']:.1f}", f"F1 in {name} (%)") for name, value in scored.items()],
        simulated,
    )


def _best_informed(rows: pd.DataFrame) -> pd.DataFrame:
    """Keep each database's rows with the most leads, and with their waves if they have any."""
    most_leads = rows["leads"] == rows.groupby("database")["leads"].transform("max")
    return rows[most_leads & ((rows["evidence"] == WITH_WAVES) | (rows["leads"] == 0))]


def _table(name: str, caption: str, summary: pd.DataFrame, figures: Sequence[str]) -> Table:
    rows = summary[summary["figure"].isin(figures)]
    cells: dict[tuple[str, str, str], dict[str, str]] = {}
    for row in rows.itertuples():
        beats = {0: "Annotated", 1: "From one lead"}.get(row.leads, "From two leads")
        text = f"{row.value:.1f} ({row.low:.1f}–{row.high:.1f})"
        cells.setdefault((row.database, beats, row.evidence), {})[row.figure] = text
    shown = pd.DataFrame(
        [[*key, *(texts.get(each, MISSING) for each in figures)] for key, texts in cells.items()],
        columns=["Database", "Beats", "Judged by", *figures],
    )
    return Table(name, caption, rows, shown)


def _handheld(summary: pd.DataFrame) -> list[Block]:
    if summary.empty:
        return [Text("None was supplied. The setting external names their folder.")]
    caption = (
        "The records of Challenge 2017, in percent. A strip is called AF if it has an episode. "
        f"Each counts as one patient. {_INTERVALS}"
    )
    figures = ["SE", "PP", "F1", "Noisy called AF", "Others called AF"]
    return [_table("handheld", caption, summary, figures)]


def _pauses(summary: pd.DataFrame) -> list[Block]:
    figures = ["Pauses SE", "Pauses PP"]
    rows = summary[summary["figure"].isin(figures) & (summary["evidence"] != INTERVALS_ALONE)]
    if rows.empty:
        return [Text("No tested record with annotated beats has a pause, and none was found.")]
    caption = (
        f"Percent, against the intervals of at least {SHORTEST_PAUSE_S:g} s between annotated "
        f"beats that hold no ventricular flutter and no artefact. {_INTERVALS}"
    )
    return [_table("pauses", caption, rows, figures)]


def _seeds(best: pd.DataFrame, count: int) -> Table:
    rows = best[best["figure"].isin(["SE", "PP", "F1", "Noisy called AF"])]
    headings = {
        "database": "Database",
        "figure": "Figure",
        "value": "First seed",
        "seeds_least": "Least",
        "seeds_most": "Most",
    }
    caption = f"Percent, over the seeds, of which there are {count}. The first gives model.json."
    return Table("seeds", caption, rows, rows[list(headings)].rename(columns=headings), decimals=1)


def _burden(records: pd.DataFrame, simulated: bool) -> Figure:
    figure, axes = new_figure(1, 1, size=(5.5, 4.5))
    for name, rows in records.groupby("database", sort=False):
        annotated, found = (
            100 * (rows["TP_s"] + rows[error]) / rows["duration_s"] for error in ("FN_s", "FP_s")
        )
        axes.plot(annotated, found, "o", markersize=4, alpha=0.8, label=name)
    axes.axline((0, 0), (100, 100), color=GREY, linewidth=0.8)
    axes.set(xlabel="Annotated time in AF (%)", ylabel="Found time in AF (%)")
    axes.legend()
    return Figure("burden", "A point for each record.", picture_of(figure, simulated=simulated))


def _by_record(records: pd.DataFrame) -> Table:
    headings = {
        "database": "Database",
        "record": "Record",
        "TP_s": "Found (s)",
        "FN_s": "Missed (s)",
        "FP_s": "False (s)",
        "FP_in_flutter_s": "Of that, in flutter (s)",
    }
    shown = records[list(headings)].rename(columns=headings)
    return Table("records", "AF in each tested record.", records, shown, 0, searchable=True)
