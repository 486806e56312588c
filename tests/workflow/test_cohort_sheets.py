"""EDF files and sheets in the working folder, with copies among them, through the workflow."""

import shutil

import numpy as np
import pandas as pd
import pytest

from labelled_cohort import write_edf
from rhythmlab.records.database import open_database
from rhythmlab.records.simulation.database import write_database
from rhythmlab.records.study_records import read_lead
from workflow_runs import SMALL_STUDY, run_workflow

PEOPLE = [f"site/p{number}" for number in range(5)]
EPISODES = "Record;Start;End;Rhythm\n" + "".join(f"p{n};0:00:16;0:00:32;v-fib\n" for n in range(5))
SOURCES = {
    "ward": {"folder": ".", "labels": "episodes.csv", "patients": "people.csv"},
    # PhysioNet's layout, whose own annotations give way to a sheet.
    "public": {"physionet": "public/1.0.0", "labels": "../public.csv"},
}
CONFIG = SMALL_STUDY | {"sources": SOURCES, "databases": ["ward", "public"], "splits": 30}
CONFIG |= {"mirror": "../mirror", "cache": "kept work", "features": ["MAV"], "sizes": [1]}
SPLITS = "results/cheng2017/splits.parquet"


def said(run):
    return " ".join(run.output.split())


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    """p1 is a copy of p0, p2 is the same person as p1, and p3 is a copy of public/sim02."""
    top = tmp_path_factory.mktemp("sheets")
    folder, public = top / "ward", top / "mirror/public/1.0.0"
    write_database(public, "cudb", 3, 60, 0)
    (top / "public.csv").write_text("record,rhythm\nsim01,VT\nsim02,N\nsim03,Torsades\n")
    for name in PEOPLE:
        write_edf(folder / f"{name}.edf")
    shutil.copy(folder / "site/p0.edf", folder / "site/p1.edf")
    copied = np.nan_to_num(read_lead(public / "sim02").millivolts)
    write_edf(folder / "site/p3.edf", millivolts=copied, rate_hz=250)
    (folder / "episodes.csv").write_text(EPISODES)
    (folder / "people.csv").write_text("record,patient\np0,a\np1,b\np2,b\np3,c\np4,d\n")
    run = run_workflow(folder, SPLITS, config=CONFIG, cores=1)
    return folder, run, pd.read_parquet(run.results / "cheng2017/segments.parquet")


def test_the_sheets_give_the_labels_and_an_unknown_name_is_reported(first):
    _, run, segments = first
    positive = segments[segments["label"] == 1].groupby("record")["start_s"].agg(list).to_dict()
    assert positive == {name: [16, 24] for name in PEOPLE} | {"sim01": list(range(0, 56, 8))}
    assert "the rhythm 'TORSADES' in sim03 is not one that rhythmlab knows" in said(run)


def test_copies_are_one_patient_and_never_straddle_a_split(first):
    folder, run, segments = first
    together = sorted(map(sorted, segments.groupby("patient")["record"].unique()))
    assert together == [["sim01"], ["sim02", "site/p3"], ["sim03"], PEOPLE[:3], ["site/p4"]]
    roles = pd.read_parquet(folder / SPLITS).pivot(index="split", columns="record", values="role")
    for records in together:
        assert (roles[records].nunique(axis=1) == 1).all() and roles[records[0]].nunique() == 2
    assert "ward/site/p0 and ward/site/p1" in said(run)
    assert "ward/site/p3 and public/sim02" in said(run)


def test_a_split_by_database_refuses_a_copy(first):
    config = CONFIG | {"held_out": ["public"]}
    run = run_workflow(first[0], SPLITS, config=config, cores=1, check=False)
    assert run.code and "public/sim02 and ward/site/p3 are the same recording" in said(run)


def test_an_edited_sheet_relabels_one_record_and_no_output_joins_the_cohort(first):
    folder, run, _ = first
    shutil.copytree(run.results, folder / "site 2/old", ignore=shutil.ignore_patterns(".*"))
    shutil.copytree(run.results / "records/ward", folder / "links", symlinks=True)
    (folder / "episodes.csv").write_text(EPISODES.replace("p4;0:00:16", "p4;0:00:08"))
    run = run_workflow(folder, "segment", config=CONFIG | {"results": "second"}, cores=1)
    assert open_database(run.results / "records/ward").records == PEOPLE
    assert run.computed == {"segment": 1}
    (folder.parent / "public.csv").write_text("record,rhythm\nsim01,VT\nsim02,VF\nsim03,N\n")
    run = run_workflow(folder, "segment", config=CONFIG | {"results": "second"}, cores=1)
    assert run.computed == {"segment": 2}
    labels = pd.read_parquet(run.results / "cheng2017/segments.parquet").groupby("record")["label"]
    assert labels.sum()[["site/p4", "sim02"]].tolist() == [3, 7]
