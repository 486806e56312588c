"""Floors under the real study's main figures, a little below those in docs/cheng2017.md."""

import pandas as pd
import pytest

import rhythmlab
from rhythmlab.dsp.segments import label_windows
from rhythmlab.experiment.protocols import study_splits
from rhythmlab.learning.ranking import rank
from rhythmlab.learning.split_tables import sweep_of
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.rhythms import rhythms_of
from rhythmlab.records.study_records import read_lead

FEATURES = ["VFleak", "MEA", "aveCC", "medianCC", "Count2"]
FLOORS = {
    ("VFleak", "aveCC"): {"AUC": 98.3, "SE": 93.0, "SP": 93.5},
    ("VFleak", "MEA", "aveCC"): {"AUC": 98.4, "SE": 93.0, "SP": 94.0},
    ("VFleak", "medianCC", "Count2"): {"AUC": 98.9, "SE": 95.5, "SP": 94.5},
}


@pytest.fixture(scope="module")
def sweep(real_records):
    tables = []
    for database in ("mitdb", "vfdb", "cudb"):
        for path in real_records(database):
            lead = read_lead(path, 0)
            annotations = read_annotations(path, "atr", rate_hz=lead.rate_hz)
            labels = label_windows(lead, rhythms_of(annotations, len(lead.millivolts)), 8)["label"]
            table = rhythmlab.extract_features(lead.millivolts, lead.rate_hz, FEATURES)
            patient = f"{database}/{path.name}".replace("mitdb/202", "mitdb/201")
            names = {"database": database, "record": path.name, "patient": patient}
            tables.append(table.assign(label=labels.to_numpy(), **names))
    windows = pd.concat(tables, ignore_index=True)
    return sweep_of(windows, study_splits(windows, 50, 0.3, 0, []), ["records"], FEATURES)


@pytest.mark.parametrize("combination", FLOORS, ids="+".join)
def test_the_main_pair_and_triples_stay_above_their_floors(sweep, combination):
    means = rank(sweep.table([combination], "records", SvmSettings())).iloc[0]
    for score, floor in FLOORS[combination].items():
        assert means[score] >= floor, score
