"""The text of the report, and the order of its parts."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from rhythmlab.records.database import Database
from rhythmlab.reports.blocks import Block, Bullets, Figure, Report, Section, Text
from rhythmlab.reports.cells import mean_and_spread
from rhythmlab.reports.provenance import provenance_section
from rhythmlab.reports.viewing import how_to_view
from rhythmlab.studies.liu2013 import published, scores
from rhythmlab.studies.liu2013.records import NO_BEAT
from rhythmlab.studies.liu2013.report import figures, tables, templates
from rhythmlab.studies.liu2013.report.tables import spread_of
from rhythmlab.studies.liu2013.study import Run

_DEFINITIONS = (
    "A marker is a run of samples that the SVM calls a QRS complex. It matches one annotated beat "
    "within 150 ms, or else it is false. Sensitivity, missed beats and false markers are all "
    "shares of the annotated beats.",
    "A draw is one random choice of training beats, with the models that are trained on them.",
    "Accuracy without false markers: of the real beats that have a marker, the share given the "
    "right class. The output threshold plays no part.",
    "Accuracy with false markers: of all markers, the share given the right class or, if false, "
    "rejected by the output threshold. A missed beat counts in neither accuracy.",
    "Detection accuracy: 100 % less the beats missed or rejected and the false markers kept.",
    "The classes are N (normal, with all supraventricular beats), V (ventricular), and R and L "
    "(right and left bundle branch block).",
    "The paper's own counts give 98.6 % where it prints 98.8 %.",
)
_VARIANTS = {
    "random_beats": "Random training beats: the paper's protocol, with the classifiers' training "
    "beats drawn uniformly from each class.",
    "as_written": "Closest to the paper's text: also scaled by each segment's extremes, with no "
    "weight on QRS samples and no refractory time. Merging still comes before deletion.",
}


def build_report(
    runs: Mapping[str, Run],
    overall: Mapping[str, pd.DataFrame],
    paper_tables: Mapping[int, pd.DataFrame],
    template_counts: pd.DataFrame,
    database: Database,
    provenance: Mapping[str, Any],
) -> Report:
    """Lay out the runs, given `scores.overall` of each and `comparison.paper_tables`."""
    paper, simulated, method = runs["paper"], database.simulated, provenance["config"]["method"]
    same, others = overall["paper"], overall["inter_patient"]
    table = {n: tables.paper_table(n, frame, paper) for n, frame in paper_tables.items()}
    variants = [text for name, text in _VARIANTS.items() if name in runs]
    summary: list[Block] = [tables.headline_table(overall), Bullets([*_DEFINITIONS, *variants])]
    segments = _test_segments(paper, provenance["config"])
    classing = [
        Text(_training(paper)),
        table[3],
        table[4],
        Text(_threshold(paper, method["reject_above"])),
        *_classifiers("paper", paper, simulated),
    ]
    ventricular = templates.ventricular_counts(runs["inter_patient"], template_counts)
    rates = templates.ventricular_rates(ventricular, database)
    return Report(
        "Liu, Cheng and Lin 2013: marking and classing beats",
        finding=[*_finding(runs, overall), _against_templates(rates)],
        headline=[
            (_percent(same["sensitivity"].mean(), 2), "of beats marked"),
            (_percent(same["false"].mean(), 2), "false markers"),
            (_percent(same["accuracy"].mean(), 1), "classed correctly, same people"),
            (_percent(others["accuracy"].mean(), 1), "classed correctly, new people"),
        ],
        sections=[
            Section("Beside the paper", summary),
            Section("Marking beats", [tables.detector_table(runs), table[2]]),
            Section("Classing beats of the same people", classing),
            Section("Classing beats of new people", _by_patient(runs["inter_patient"], simulated)),
            Section("Beside personal templates", templates.beside_sonfin(ventricular, rates)),
            Section("Strips", _strips(paper, simulated)),
            Section("The test segments", [Text(segments), table[1]]),
            Section("Departures from the paper", [Bullets(_departures(method))]),
            provenance_section(provenance, [database]),
        ],
        simulated=simulated,
    )


def _finding(runs: Mapping[str, Run], overall: Mapping[str, pd.DataFrame]) -> list[str]:
    same, others = overall["paper"], overall["inter_patient"]
    paper, rival = published.OVERALL, scores.marker_rates(runs["paper"].pan_tompkins).iloc[0]
    undone = [
        f"{words} {overall[name]['sensitivity'].mean():.1f} % of beats are marked and "
        f"{overall[name]['accuracy'].mean():.1f} % of those classed correctly."
        for name, words in (
            ("random_beats", "With training beats drawn uniformly,"),
            ("as_written", "With the paper's text followed more closely,"),
        )
        if name in overall
    ]
    basis = (
        "These figures rest on the departures listed below, and are means over the draws of "
        f"training beats, of which this run has {len(same)}."
    )
    return [
        f"Trained and tested on the same people, as in the paper, the SVM marks "
        f"{spread_of(same['sensitivity'])} % of beats with {spread_of(same['false'])} % false "
        f"markers (published: {paper['sensitivity']} % and {paper['false']} %; Pan–Tompkins: "
        f"{rival['sensitivity']:.2f} % and {rival['false']:.2f} %). SoNFIN classes "
        f"{spread_of(same['accuracy'])} % of the detected beats correctly, and "
        f"{spread_of(same['accuracy_with_false'])} % of all markers (published: "
        f"{paper['accuracy']} % and {paper['accuracy_with_false']} %).",
        " ".join([basis, *undone]),
        f"On people that it was not trained on, SoNFIN classes {spread_of(others['accuracy'])} % "
        f"correctly, and an SVM trained on the same beats {spread_of(others['svm_accuracy'])} %. "
        f"Calling every beat N would score {_share_of_normal(runs['inter_patient'])}. "
        "These are the figures that bear on a new patient.",
    ]


def _against_templates(rates: pd.DataFrame) -> str:
    sonfin, personal = (
        f"SE {rates.loc[method, 'SE']} and PP {rates.loc[method, 'PP']}"
        for method in (templates.SONFIN, templates.TEMPLATES)
    )
    return (
        f"For the ventricular beats of those people, in percent, SoNFIN has {sonfin}. Comparing "
        f"each beat with the patient's own template, as rhythmlab detect does, gives {personal}."
    )


def _percent(value: float, decimals: int) -> str:
    return f"{mean_and_spread(value, math.nan, decimals)} %"


def _share_of_normal(run: Run) -> str:
    return _percent(100 * (scores.detected(run.beats)["reference"] == "N").mean(), 2)


def _training(run: Run) -> str:
    beats = run.training["model"].value_counts() / len(run.networks)
    return (
        f"In each draw the marker learns from {beats['marker']:.0f} beats and the classifiers from "
        f"{beats['classifier']:.0f}, none of them tested. SoNFIN's rules number "
        f"{_range(run.networks['rules'])}, and its gradient steps {_range(run.networks['steps'])}."
    )


def _range(counts: pd.Series) -> str:
    return " to ".join(map(str, sorted({counts.min(), counts.max()})))


def _threshold(run: Run, threshold: float) -> str:
    marked = scores.markers(run.beats)
    false = marked["reference"] == NO_BEAT
    rejected = marked["predicted"] == NO_BEAT
    caught, kept, lost = published.TABLE_4[NO_BEAT][:3]
    return (
        f"Over all draws, the output threshold of {threshold:g} rejects {rejected[false].sum()} "
        f"of {false.sum()} false markers and {rejected[~false].sum()} of {(~false).sum()} real "
        f"beats. Published: {caught} of {caught + kept} false markers and {lost} real beats."
    )


def _classifiers(name: str, run: Run, simulated: bool) -> list[Block]:
    matrices = {
        "SoNFIN, with its output threshold": scores.confusion(run.beats, "predicted"),
        "SVM baseline": scores.confusion(run.beats, "svm"),
    }
    caption = (
        "Mean counts per draw, shaded by the share of each row. The last column holds missed and "
        "rejected beats, and the last row false markers."
    )
    return [
        tables.class_table(name, run.beats),
        Figure(f"{name}_confusion", caption, figures.confusion_picture(matrices, simulated)),
        tables.record_table(name, run.beats),
    ]


def _by_patient(run: Run, simulated: bool) -> list[Block]:
    tested = run.records["test_stop_s"] > 0
    train, test = (", ".join(run.records.loc[rows, "record"]) for rows in (~tested, tested))
    blocks: list[Block] = [
        Text(f"Trained on {train}. Tested on the whole of {test}. {_training(run)}"),
        *_classifiers("inter_patient", run, simulated),
    ]
    if not simulated:
        rates = published.DE_CHAZAL_VENTRICULAR
        reference = (
            f"For scale, de Chazal and colleagues (2004) published SE {rates['SE']} % and PP "
            f"{rates['PP']} % for ventricular beats, on 22 records and with other features."
        )
        blocks.append(Text(reference))
    if len(run.left_out):
        reasons = [f"Record {record} {reason}." for record, reason in run.left_out.to_numpy()]
        blocks += [Text("Left out of de Chazal's split:"), Bullets(reasons)]
    return blocks


def _strips(run: Run, simulated: bool) -> list[Block]:
    caption = (
        "Filtered and scaled leads in the first draw. Bands are markers, rings are R waves, and "
        "letters are SoNFIN's classes, with the reference in brackets where it differs; - is no "
        "beat. Each strip is the earliest that has its kinds of beat, whatever SoNFIN made of them."
    )
    picture = figures.strips_picture(run.strips, run.beats[run.beats["draw"] == 0], simulated)
    return [Figure("strips", caption, picture), Text(how_to_view("each error"))]


def _test_segments(run: Run, config: Mapping[str, Any]) -> str:
    starts = (
        "The segments start where their counts of beats come nearest to the paper's Table 1."
        if config["start_s"] is None
        else "The segments start where the config says."
    )
    return (
        f"{starts} Fusion, paced and unclassifiable beats belong to no class: "
        f"{run.records['unscored'].sum()} lie in the segments, and neither they nor their markers "
        "are scored."
    )


def _departures(method: Mapping[str, Any]) -> list[str]:
    """List this run's settings that the paper lacks. Their reasons are in the docs."""
    as_in_paper = {"scaling": "extremes", "qrs_weight": 1, "refractory_s": 0, "selection": "random"}
    changed = [f"{key} = {method[key]}" for key, to in as_in_paper.items() if method[key] != to]
    items = [f"This run adds to the paper's text with {', '.join(changed)}."] if changed else []
    if method["selection"] == "representative":
        items.append(
            "With that selection, choosing the classifiers' training beats uses the labels of "
            "many more beats than are chosen, though of no tested beat."
        )
    return [*items, "docs/liu2013.md explains each departure, with those that hold for every run."]
