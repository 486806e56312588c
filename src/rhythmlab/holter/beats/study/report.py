"""What the report of the target `beats` says."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from rhythmlab.holter.beats.study.summary import DE_CHAZAL, HANDHELD, VT_ALARMS, comparison_rows
from rhythmlab.records.database import Database
from rhythmlab.reports.blocks import Block, Bullets, Figure, Report, Section, Table, Text
from rhythmlab.reports.cells import MISSING
from rhythmlab.reports.drawing import GREY, new_figure
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.provenance import provenance_section
from rhythmlab.reports.terms import score_key

_INTERVALS = "In brackets is the 95 % interval from resampling the patients."
_METHOD = (
    "Two ensembles of small neural networks are applied to each lead, and their log-odds are "
    "averaged over the leads. One chooses the deflections that are beats. The other labels each "
    "beat by its rhythm, its P wave, and how it differs from a template, which is learnt from the "
    "same recording without labels.",
    "The patients of each training database are put into two halves. Each half is tested with a "
    "model trained on the other, so these models have half the data of the one in model.json. "
    "That one is trained on all patients, and is the one tested on every other database.",
    "Training records are altered with simulated artefacts, tachycardias, pacing and uneven "
    "rhythms. Test records are whole and unaltered.",
    "A mark and an annotated beat match one to one within 150 ms. A doubtful mark counts as a "
    "mark, and as a miss for V or S. Paced beats are N. Fusion and unclassified beats count for "
    "finding and not for labelling.",
    "The design was chosen with results on MITDB, SVDB, NSRDB and parts of both Challenges in "
    "view. No weight was fitted to a test record, but the figures are somewhat optimistic.",
)


def build_report(
    scores: pd.DataFrame,
    summary: pd.DataFrame,
    databases: Sequence[Database],
    provenance: Mapping[str, Any],
) -> Report:
    simulated = any(database.simulated for database in databases)
    annotated = summary[summary["set"].isin([DE_CHAZAL, *scores["database"]])]
    finding = _table(
        "finding",
        f"Percent. {score_key(['SE', 'PP'])} {_INTERVALS} Marks within annotated flutter or "
        "fibrillation are left out, as ANSI/AAMI EC57 asks. The last column counts them as false.",
        annotated,
        ["Beats SE", "Beats PP", "Beats PP, flutter included"],
        decimals=2,
    )
    labelling = _table(
        "labelling",
        f"Ventricular (V) and supraventricular (S) beats, in percent. {_INTERVALS}",
        annotated,
        ["V SE", "V PP", "S SE", "S PP"],
    )
    supraventricular = _table(
        "supraventricular",
        "S beats by the rules of WFDB's bxb, which leaves out the first five minutes and counts "
        "the escape beats e and j as S. The last column is the share of the usual beats in "
        f"annotated atrial fibrillation or flutter (AF) that are called S. Percent. {_INTERVALS}",
        annotated,
        ["bxb S SE", "bxb S PP", "AF beats called S"],
    )
    runs = _table(
        "runs",
        "Runs of three or more V beats at over 100 a minute. A found run and an annotated one "
        f"match if they overlap. SE and PP are in percent. {_INTERVALS}",
        annotated,
        ["Runs SE", "Runs PP", "False runs per hour"],
    )
    sections = [
        Section("Finding beats", [finding]),
        Section("Labelling beats", [labelling, supraventricular, _beside_published(summary)]),
        Section("Runs", [runs]),
        Section("Heart rate variability", _variability(scores, annotated, simulated)),
        Section("External test sets", _external(summary)),
        Section("By record", [_by_record(scores)]),
        Section("Method", [Bullets(_METHOD)]),
        provenance_section(provenance, databases),
    ]
    return Report(
        "Finding and labelling beats",
        _finding(summary, scores["database"].iloc[0]),
        sections,
        _headline(summary, scores["database"].iloc[0]),
        simulated,
    )


def _value(summary: pd.DataFrame, name: str, figure: str, decimals: int = 1) -> str:
    rows = summary[(summary["set"] == name) & (summary["figure"] == figure)]
    return f"{rows['value'].iloc[-1]:.{decimals}f}" if len(rows) else MISSING


def _labelled_set(summary: pd.DataFrame, first: str) -> str:
    return DE_CHAZAL if (summary["set"] == DE_CHAZAL).any() else first


def _headline(summary: pd.DataFrame, first: str) -> list[tuple[str, str]]:
    labelled = _labelled_set(summary, first)
    figures = [
        (_value(summary, first, "Beats SE", 2), f"of beats found in {first} (%)"),
        (_value(summary, labelled, "V SE"), f"of V beats found in {labelled} (%)"),
        (_value(summary, VT_ALARMS, "Either SE"), "of true VT alarms confirmed (%)"),
        (_value(summary, VT_ALARMS, "Either SP"), "of false VT alarms rejected (%)"),
    ]
    return [figure for figure in figures if figure[0] != MISSING]


def _finding(summary: pd.DataFrame, first: str) -> list[str]:
    def pair(name: str, kind: str, decimals: int = 1) -> str:
        se, pp = (_value(summary, name, f"{kind} {score}", decimals) for score in ("SE", "PP"))
        return f"SE {se} % and PP {pp} %"

    labelled = _labelled_set(summary, first)
    return [
        "On people who were not in its training, and with two leads where a record has them, the "
        f"model finds the beats of {first} at {pair(first, 'Beats', 2)}, and its runs of V beats "
        f"at {pair(first, 'Runs')}.",
        f"In {labelled} it labels ventricular beats at {pair(labelled, 'V')}, and "
        f"supraventricular beats at {pair(labelled, 'S')}.",
    ]


def _table(
    name: str, caption: str, summary: pd.DataFrame, figures: Sequence[str], decimals: int = 1
) -> Table:
    rows = summary[summary["figure"].isin(figures)]
    cells: dict[tuple[str, int], dict[str, str]] = {}
    for row in rows.itertuples():
        digits = 2 if "per hour" in row.figure else decimals
        text = f"{row.value:.{digits}f} ({row.low:.{digits}f}–{row.high:.{digits}f})"
        cells.setdefault((row.set, row.leads), {})[row.figure] = text
    shown = pd.DataFrame(
        [
            [*key, *(texts.get(figure, MISSING) for figure in figures)]
            for key, texts in cells.items()
        ],
        columns=["Records", "Leads, at most", *figures],
    )
    return Table(name, caption, rows, shown)


def _beside_published(summary: pd.DataFrame) -> Table:
    frame = pd.DataFrame(comparison_rows(summary), columns=["Figure", "Published", "Measured"])
    caption = (
        "Percent, with two leads. De Chazal's classifier was given the annotated beat times. "
        "Plesinger's figures are from the Challenge's hidden records, and use pulse signals too."
    )
    return Table("published", caption, frame, decimals=1)


def _variability(scores: pd.DataFrame, annotated: pd.DataFrame, simulated: bool) -> list[Block]:
    table = _table(
        "variability",
        "The percentage of records whose SDNN and rMSSD are both within 15 % or 3 ms of those "
        "from the annotated beats, outside annotated AF. In the last column each annotation is "
        f"moved to its mark, so that only the choice of intervals counts. {_INTERVALS}",
        annotated,
        ["SDNN and rMSSD close", "SDNN and rMSSD close, retimed"],
    )
    figure, panels = new_figure(1, 2, size=(10, 4.2))
    for axes, metric in zip(panels, ("SDNN", "rMSSD"), strict=True):
        for name, rows in scores[scores["leads"] == 2].groupby("database", sort=False):
            axes.loglog(rows[f"{metric}_annotated_ms"], rows[f"{metric}_ms"], ".", label=name)
        axes.axline((10, 10), (100, 100), color=GREY, linewidth=0.8)
        axes.set(xlabel=f"{metric} from annotations (ms)", ylabel=f"{metric} from labels (ms)")
    panels[0].legend()
    caption = "A point for each record, with two leads where it has them."
    return [table, Figure("variability", caption, picture_of(figure, simulated=simulated))]


def _external(summary: pd.DataFrame) -> list[Block]:
    alarms = summary[summary["set"].str.endswith(" alarms")]
    handheld = summary[summary["set"].str.startswith(f"{HANDHELD},")]
    if alarms.empty and handheld.empty:
        return [Text("None was supplied. The setting external names their folder.")]
    blocks: list[Block] = [Text("These records served for design and testing, never for training.")]
    if len(alarms):
        caption = (
            "The ventricular alarms of Challenge 2015, from the ECG alone, in percent. An alarm is "
            "confirmed if a run of at least four V beats, or an episode of the window detector on "
            "the first lead, overlaps 285–301 s. SE is the share of true alarms confirmed, and SP "
            "the share of false ones not confirmed. Each record counts as one patient."
        )
        figures = [f"{by} {score}" for by in ("Either", "Run", "Episode") for score in ("SE", "SP")]
        blocks.append(_table("alarms", caption, alarms, figures))
    if len(handheld):
        caption = (
            "The handheld recordings of Challenge 2017. None is labelled as ventricular "
            "arrhythmia, so every run counts as false. The first figure is in percent."
        )
        figures = ["Recordings with a run", "False runs per hour"]
        blocks.append(_table("handheld", caption, handheld, figures))
    return blocks


def _by_record(scores: pd.DataFrame) -> Table:
    rows = scores[scores["leads"] == 2]
    shown = {("", "Database"): rows["database"], ("", "Record"): rows["record"]}
    for kind, name in (("beat", "Beats"), ("V", "V beats"), ("S", "S beats")):
        for count, heading in (("TP", "Found"), ("FN", "Missed"), ("FP", "False")):
            shown[name, heading] = rows[f"{kind}_{count}"].astype(int)
    for count in ("annotated", "found", "false"):
        shown["Runs", count.capitalize()] = rows[f"runs_{count}"].astype(int)
    caption = "Counts for each tested record, with two leads where it has them."
    return Table("records", caption, rows, pd.DataFrame(shown), searchable=True)
