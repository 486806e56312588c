"""Small results and scans for the viewer, written by hand so that every expected value is known."""

from pathlib import Path

import pandas as pd

from rhythmlab.holter.scan_origin import ScanOrigin, recording_checksum, write_origin
from rhythmlab.parquet import write_table
from rhythmlab.records.database import Database
from rhythmlab.records.simulation.database import write_database
from rhythmlab.store.content import file_digest
from rhythmlab.workflow.study_state import StudyState

DURATION_S = 120
MARKUP = "<img src=x onerror=alert(1)><b>&amp;"
# The record, the start and the label of each window, and its score in each of three splits.
WINDOWS = [
    ("sim01", 0.0, 0, (-2, -2, -2)),
    ("sim01", 8.0, 0, (0.5, -1, -1)),
    ("sim01", 48.0, 1, (-1, -2, 0.3)),
    ("sim01", 56.0, 1, (1, 2, 3)),
    ("sim02", 16.0, 0, (3, 3, 3)),
    ("sim02", 64.0, 1, (0, 0, 0)),
]


def write_records(folder: Path) -> Database:
    write_database(folder, "vfdb", 2, DURATION_S, seed=0)
    files = {
        record: {file.name: file_digest(file) for file in sorted(folder.glob(f"{record}.*"))}
        for record in ("sim01", "sim02")
    }
    database = Database(folder, folder.name, files, True, "", None, "atr", {}, {})
    database.write_manifest()
    return database


def write_study(study: Path, database: str = "ward") -> None:
    """The second model has a name like markup, and is right about every window."""
    windows = pd.DataFrame(WINDOWS, columns=["record", "start_s", "label", "score"])
    windows = windows.assign(database=database)
    rhythms = windows["label"].map({0: "N", 1: "VT"})
    segments = windows.drop(columns="score").assign(channel=1, window_s=8.0, rhythm=rhythms)
    tested = windows.explode("score").astype({"score": float}).assign(protocol="records")
    tested["split"] = tested.groupby(level=0).cumcount()
    models = [tested.assign(model="A+B"), tested.assign(model=MARKUP, score=tested["label"] - 0.5)]
    write_table(segments, study / "segments.parquet")
    write_table(pd.concat(models), study / "predictions.parquet")
    note_as_current(study)


def note_as_current(study: Path) -> None:
    current = {file.name: {file.name: file_digest(file)} for file in study.glob("*.parquet")}
    StudyState(current, []).write(study)


def write_scan(scan: Path, recording: Path, rate_hz=None, units=None, channel=None) -> None:
    scan.mkdir(parents=True)
    verdicts = {2: ",unreadable,gap", 3: ",unreadable,gap", 6: "4,VA,", 7: "5,VA,"}
    windows = [f"{8 * i},{8 * i + 8},{verdicts.get(i, '-3,non-VA,')}" for i in range(15)]
    tables = {
        "windows": ["start_s,end_s,score,verdict,reason", *windows],
        "episodes": ["start_s,end_s,duration_s,alarm_s,peak_score", "48,64,16,56,5"],
        "beats": ["time_s,label", "1,N", "2,N", "2.5,V", "3,?", "4,N"],
        "runs": ["start_s,end_s,beats,rate_bpm,score", "10,11,4,180,0.9"],
        "rhythms": ["start_s,end_s,rhythm", "70,100,AF", "104,107.5,pause"],
    }
    for name, lines in tables.items():
        (scan / f"{name}.csv").write_text("\n".join(lines) + "\n")
    checksum = recording_checksum(recording)
    write_origin(ScanOrigin(recording, checksum, channel, rate_hz, units, -1.5), scan)
