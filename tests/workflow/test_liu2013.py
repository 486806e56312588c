import pandas as pd
import pytest

from rhythmlab.records.annotations import read_annotations
from rhythmlab.viewer.sources.opening import open_path
from rhythmlab.viewer.sources.recordings import Reading
from workflow_runs import run_workflow, simulated

CONFIG = {
    "sources": {"ward": simulated("mitdb", records=4, duration_s=240)},
    "liu2013": {
        "database": "ward",
        "start_s": {"sim01": 0, "sim02": 60, "sim03": 150},
        "stretch_s": 80,
        "train_records": ["sim01", "sim02", "sim03"],
        "test_records": ["sim04"],
        "draws": 2,
        "variants": ["as_written"],
        "method": {"beats_per_class": 12, "epochs": 5},
    },
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return run_workflow(tmp_path_factory.mktemp("liu2013"), "liu2013", config=CONFIG).results


def test_beats_hold_every_annotated_beat_of_the_tested_patient(results):
    beats = pd.read_parquet(results / "liu2013" / "beats.parquet")
    assert list(beats) == ["protocol", "record", "sample", "reference", "predicted"]
    assert set(beats["protocol"]) == {"paper", "inter_patient"}
    assert {*beats["reference"], *beats["predicted"]} <= set("NVLR-")
    tested = beats.query("protocol == 'inter_patient' and reference != '-'")
    annotated = read_annotations(results / "demo" / "records" / "ward" / "sim04").beats()
    assert tested["sample"].tolist() == annotated.samples.tolist()
    assert "".join(tested["reference"]) == "".join(annotated.symbols).replace("A", "N")


def test_the_viewer_lists_each_wrong_beat_of_a_current_run(results):
    beats = pd.read_parquet(results / "liu2013" / "beats.parquet")
    wrong = beats.query("protocol == 'paper' and reference != predicted")
    (study,) = open_path(results / "liu2013", Reading())
    assert study.warnings == []
    listed = study.models["paper"]().findings
    assert sorted((listed["start_s"] * 360).round()) == sorted(wrong["sample"])
    assert len(study.open_record("ward/sim04").signals.leads) == 2


def test_the_comparison_is_the_mean_over_draws_and_shows_learning(results):
    figures = pd.read_csv(results / "liu2013" / "comparison.csv", index_col="figure")
    figures.index = figures.index.str.removesuffix(" (measured on simulated data)")
    beats = pd.read_parquet(results / "liu2013" / "runs" / "paper" / "beats.parquet")
    found = beats.query("marked and reference != '-'")
    right = (found["sonfin"] == found["reference"]).groupby(found["draw"]).mean()
    accuracy = figures.loc["Accuracy without false markers (%)"]
    assert accuracy.tolist() == pytest.approx([98.8, 100 * right.mean()], abs=1e-3)
    assert accuracy["measured"] > 90
    assert figures.loc["Marker sensitivity (%)", "measured"] > 95
    assert figures.loc["Table 2: Total FP", "published"] == 572


def test_both_methods_are_scored_on_the_same_ventricular_beats(results):
    counts = pd.read_csv(results / "liu2013/tables/simulated_templates_by_record.csv").iloc[0]
    annotated = read_annotations(results / "demo/records/ward/sim04").symbols.count("V")
    for method in ("SoNFIN", "Personal templates"):
        assert counts[f"{method}_TP"] + counts[f"{method}_FN"] == annotated
    assert counts["Personal templates_TP"] > 0.8 * annotated


def test_the_report_is_labelled_simulated_and_has_its_parts(results):
    page = (results / "liu2013" / "report.html").read_text()
    for part in (
        "Simulated",
        "Pan–Tompkins",
        "New patients",
        *(f"Table {n}." for n in range(1, 5)),
    ):
        assert part in page
    assert "Closest to the paper" in page
    assert "Random training beats" not in page
    assert page.count("data:image/png") == 3
