"""The target `rhythms`, from simulated records to a model and its report."""

import pandas as pd

from rhythmlab.holter.rhythms.model_file import load_af_model
from workflow_runs import run_workflow, simulated

CONFIG = {
    "sources": {
        "tapes": simulated("mitdb", records=4, duration_s=240, rate_hz=128),
        "ward": simulated("vfdb", records=4, duration_s=240, seed=1),
    },
    "rhythms": {
        "interval_databases": ["tapes"],
        "signal_databases": ["ward"],
        "unseen": [],
        "folds": 2,
        "seeds": [3],
    },
}


def test_a_model_is_trained_and_tested_by_folds_of_patients(tmp_path):
    study = run_workflow(tmp_path, "rhythms", config=CONFIG).results / "rhythms"
    assert "Simulated" in (study / "report.html").read_text()
    assert load_af_model(study / "model.json").trained_on == ("tapes", "ward")

    scores = pd.read_parquet(study / "scores.parquet")
    assert (scores.groupby("patient")["fold"].nunique() == 1).all()
    assert set(scores.query("TP_s + FN_s > 0")["fold"]) == {0, 1}
    best = scores.query("leads == 2 and evidence == 'intervals and waves'")
    summary = pd.read_csv(study / "summary.csv").set_index(["leads", "evidence", "figure"])
    false = summary.loc[(2, "intervals and waves", "Other time called AF")]
    assert abs(false["count"] - best["FP_s"].sum()) < 1e-3 and false["value"] < 20
