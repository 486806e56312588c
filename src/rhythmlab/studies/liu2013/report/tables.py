"""The tables of the report."""

from collections.abc import Mapping

import pandas as pd

from rhythmlab.reports.blocks import Table
from rhythmlab.reports.cells import MISSING, mean_and_spread
from rhythmlab.reports.clock import clock
from rhythmlab.reports.terms import protocol_name, score_key
from rhythmlab.studies.liu2013 import published, scores
from rhythmlab.studies.liu2013.comparison import MEANINGS
from rhythmlab.studies.liu2013.records import CLASSES, NO_BEAT
from rhythmlab.studies.liu2013.study import Run

RUN_TITLES = {
    "paper": protocol_name("paper"),
    "inter_patient": protocol_name("inter_patient"),
    "random_beats": "Random training beats",
    "as_written": "Closest to the paper's text",
}
_TESTS_IN_CSV = {"paper": "Paper's protocol", "inter_patient": "By patient"}
_CAPTIONS = {
    1: "Table 1. Annotated beats in each test segment. A is a premature atrial beat. Distance is "
    "the sum of absolute differences from the published counts.",
    2: "Table 2. Beats marked (TP), beats missed (FN) and false markers (FP): means over draws.",
    3: "Table 3. Each class against the rest, on real beats that have a marker: means over draws. "
    f"{score_key(['SE', 'SP', 'ACC'])} They are in percent.",
    4: "Table 4. The same on all markers, after the output threshold.",
}


def spread_of(values: pd.Series) -> str:
    return mean_and_spread(values.mean(), values.std())


def headline_table(overall: Mapping[str, pd.DataFrame]) -> Table:
    meanings = MEANINGS | {"svm_accuracy": "SVM baseline, accuracy without false markers (%)"}
    shown = pd.DataFrame(
        {"Figure": meaning, "Published": str(published.OVERALL.get(key, MISSING))}
        | {RUN_TITLES[name]: spread_of(draws[key]) for name, draws in overall.items()}
        for key, meaning in meanings.items()
    )
    caption = "Mean ± standard deviation over the draws. The CSV file has every draw."
    return Table("draws", caption, pd.concat(overall, names=["run"]).reset_index(), shown)


def paper_table(number: int, table: pd.DataFrame, run: Run) -> Table:
    """Lay out one of `comparison.paper_tables`."""
    if number <= 2:
        # Published records that this run does not have would be rows of dashes.
        table = table.dropna(subset=table.columns[-1:]).copy()
    if number == 1:
        records = run.records.set_index("record")
        gaps = (table["published"] - table["measured"]).abs().sum(axis="columns", min_count=1)
        table["stretch", "Start (s)"] = records["test_start_s"]
        table["stretch", "Distance"] = gaps.drop("Total")
    table = table.rename(index={NO_BEAT: "no beat"})
    shown = pd.DataFrame(
        {
            ("Segment" if side == "stretch" else side.capitalize(), name): [
                MISSING if pd.isna(value) else f"{value:.{_decimals(number, side, name)}f}"
                for value in table[side, name]
            ]
            for side, name in table.columns
        }
    )
    if number == 1:
        starts_s = table["stretch", "Start (s)"]
        shown["Segment", "Start (s)"] = [MISSING if pd.isna(s) else clock(s) for s in starts_s]
        shown = shown.rename(columns={"Start (s)": "Start"})
    first = "Record" if number <= 2 else "Class"
    shown.insert(0, ("", first), table.index)
    flat = table.set_axis([" ".join(key) for key in table.columns], axis="columns")
    return Table(f"table_{number}", _CAPTIONS[number], flat.reset_index(names=first.lower()), shown)


def _decimals(number: int, side: str, column: str) -> int:
    is_mean = side == "measured" and number > 1
    return int(is_mean or column in ("SE", "SP", "ACC"))


def detector_table(runs: Mapping[str, Run]) -> Table:
    rates = {
        (name, detector): scores.marker_rates(beats)
        for name in _TESTS_IN_CSV
        for detector, beats in (
            ("SVM marker", runs[name].beats),
            ("Pan–Tompkins", runs[name].pan_tompkins),
        )
    }
    shown = pd.DataFrame(
        {"Test": RUN_TITLES[test], "Detector": detector}
        | {MEANINGS[key]: spread_of(draws[key]) for key in draws}
        for (test, detector), draws in rates.items()
    )
    caption = "Both detectors on the same segments of the same lead. Pan–Tompkins is not trained."
    frame = pd.concat(rates, names=["test", "detector"]).reset_index()
    frame["test"] = frame["test"].map(_TESTS_IN_CSV)
    return Table("detectors", caption, frame, shown)


def class_table(name: str, beats: pd.DataFrame) -> Table:
    """Score both classifiers on the real beats that have a marker."""
    found = scores.detected(beats)
    scored = {"SoNFIN": scores.by_class(found, "sonfin"), "SVM": scores.by_class(found, "svm")}
    counts = (found["reference"].value_counts() / beats["draw"].nunique()).round()
    shown = pd.DataFrame({("", "Class"): CLASSES})
    shown["", "Beats"] = [int(counts.get(label, 0)) for label in CLASSES]
    for classifier, by_class in scored.items():
        for metric in ("SE", "PP", "SP"):
            cells = {
                label: spread_of(values) for label, values in by_class[metric].groupby("class")
            }
            shown[classifier, metric] = [cells.get(label, MISSING) for label in CLASSES]
    caption = (
        "Scores in percent on real beats that have a marker: mean ± standard deviation over the "
        f"draws. Both classifiers learn from the same beats. {score_key(['SE', 'PP', 'SP'])}"
    )
    frame = pd.concat(scored, names=["classifier"]).reset_index()
    return Table(f"{name}_classes", caption, frame, shown)


def record_table(name: str, beats: pd.DataFrame) -> Table:
    found = scores.detected(beats)
    wrong = (found["sonfin"] != found["reference"]).groupby(found["record"]).sum()
    frame = pd.DataFrame(
        {
            "SoNFIN (%)": scores.accuracy(found, "sonfin", "record"),
            "SVM (%)": scores.accuracy(found, "svm", "record"),
            "Share of SoNFIN's errors (%)": 100 * wrong / max(wrong.sum(), 1),
        }
    )
    frame = frame.sort_values("SoNFIN (%)", kind="stable").reset_index(names="Record")
    caption = "Accuracy without false markers by record, over all draws, the worst first."
    return Table(f"{name}_records", caption, frame, decimals=1, searchable=True)
