"""The target `beats`, from simulated records to a model and its report."""

import pandas as pd

import rhythmlab
from workflow_runs import run_workflow, simulated

CONFIG = {
    "sources": {
        "ward": simulated("mitdb", records=2, duration_s=60),
        "home": simulated("nsrdb", records=1, duration_s=60, seed=1),
    },
    "beats": {"databases": ["ward"], "unseen": ["home"]},
}


def test_a_model_is_trained_tested_by_patient_and_can_be_used(tmp_path):
    run = run_workflow(tmp_path, "beats", config=CONFIG)
    study = run.results / "beats"
    assert (run.computed["beats-train"], run.computed["beats-test"]) == (3, 2)
    assert run.output.splitlines()[-1] == f"Report: {study / 'report.html'}"
    assert "Simulated" in (study / "report.html").read_text()

    scores = pd.read_parquet(study / "scores.parquet")
    assert set(scores["patient"]) == {"ward/sim01", "ward/sim02", "home/sim01"}
    unseen = scores.query("database == 'home'")
    assert (unseen["beat_TP"] >= 0.95 * (unseen["beat_TP"] + unseen["beat_FN"])).all()

    lead = rhythmlab.read_recording(run.results / "demo/records/home/sim01")
    beats = rhythmlab.find_beats(lead.millivolts, lead.rate_hz, model=study / "model.json")
    assert len(beats) >= unseen["beat_TP"].min() > 0
