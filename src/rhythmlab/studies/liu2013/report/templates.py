"""SoNFIN beside the beat model, which judges each beat against the patient's own template."""

import numpy as np
import pandas as pd

from rhythmlab.learning.bootstrap import patient_weights, percentile_interval
from rhythmlab.records.database import Database
from rhythmlab.reports.blocks import Block, Table, Text
from rhythmlab.reports.cells import MISSING
from rhythmlab.studies.liu2013.study import Run

SONFIN, TEMPLATES = "SoNFIN", "Personal templates"
_COUNTS = {"TP": "Found", "FN": "Missed", "FP": "False"}
_REPLICATES = 2000


def ventricular_counts(run: Run, templates: pd.DataFrame) -> pd.DataFrame:
    """Return a row per test record, and a column per method and count."""
    real, called = run.beats["reference"] == "V", run.beats["predicted"] == "V"
    sonfin = pd.DataFrame({"TP": real & called, "FN": real & ~called, "FP": ~real & called})
    sonfin = sonfin.groupby(run.beats["record"]).sum() / run.beats["draw"].nunique()
    return pd.concat({SONFIN: sonfin, TEMPLATES: templates.set_index("record")}, axis=1).fillna(0)


def ventricular_rates(counts: pd.DataFrame, database: Database) -> pd.DataFrame:
    """Return each method's SE and PP as text, with intervals from resampling the patients."""
    by_patient = counts.groupby(database.patient).sum()
    totals = pd.DataFrame(
        patient_weights(len(by_patient), _REPLICATES, seed=0) @ by_patient.to_numpy(float),
        columns=counts.columns,
    )

    def rate(method: str, error: str) -> str:
        values = 100 * totals[method, "TP"] / (totals[method, "TP"] + totals[method, error])
        if np.isnan(values[0]):
            return MISSING
        low, high = percentile_interval(values)
        return f"{values[0]:.1f} ({low:.1f}–{high:.1f})"

    rows = {method: [rate(method, "FN"), rate(method, "FP")] for method in (SONFIN, TEMPLATES)}
    return pd.DataFrame.from_dict(rows, "index", columns=["SE", "PP"])


def beside_sonfin(counts: pd.DataFrame, rates: pd.DataFrame) -> list[Block]:
    flat = counts.set_axis(["_".join(column) for column in counts.columns], axis=1)
    shown = counts.rename(columns=_COUNTS).round().astype(int)
    shown.insert(0, ("", "Record"), shown.index)
    return [
        Text(
            "The method of rhythmlab's beats target compares each beat with a template that is "
            "learnt, without labels, from the same recording. Here it is trained on the same "
            "records as SoNFIN, though on all of their beats, and finds its own marks. It calls a "
            "patient's usual beat N even in bundle branch block, so only class V can be compared."
        ),
        Table(
            "templates_ventricular",
            "Ventricular beats of new people, in percent, with the 95 % interval from resampling "
            "the patients. Missed beats and false markers count as errors.",
            rates.rename_axis("Method").reset_index(),
        ),
        Table(
            "templates_by_record",
            "Ventricular beats in each test record. SoNFIN's counts are means over the draws.",
            flat.rename_axis("record").reset_index(),
            shown,
        ),
    ]
