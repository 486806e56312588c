"""The tables of a scanned recording, and the names of its files."""

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from rhythmlab.atomic import atomic_path, write_bytes
from rhythmlab.holter.annotation_files import beat_annotations, episode_annotations
from rhythmlab.holter.beats.findings import Findings, Run
from rhythmlab.holter.rhythms.episodes import AF
from rhythmlab.holter.rhythms.pauses import PAUSE
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.windows.decisions import Decision, Episode
from rhythmlab.spreadsheet import write_csv

EPISODES, WINDOWS, BEATS, RUNS = "episodes.csv", "windows.csv", "beats.csv", "runs.csv"
RHYTHMS, REPORT = "rhythms.csv", "report.html"
TABLES = EPISODES, WINDOWS, BEATS, RUNS, RHYTHMS
EPISODE_ANNOTATOR, BEAT_ANNOTATOR = "va", "beats"
# One sample at the highest rate.
_DECIMALS = 4


def episodes_frame(scan: Scan) -> pd.DataFrame:
    frame = _frame(scan.episodes, Episode)
    frame.insert(2, "duration_s", frame["end_s"] - frame["start_s"])
    return frame


def windows_frame(scan: Scan) -> pd.DataFrame:
    return _frame(scan.decisions, Decision)


def runs_frame(scan: Scan) -> pd.DataFrame:
    return _frame(scan.found.runs, Run)


def rhythms_frame(scan: Scan) -> pd.DataFrame:
    rows = [(*span, AF) for span in scan.rhythms.af]
    rows += [(*span, PAUSE) for span in scan.rhythms.pauses]
    return pd.DataFrame(sorted(rows), columns=["start_s", "end_s", "rhythm"]).round(_DECIMALS)


def write_scan(scan: Scan, folder: Path, name: str) -> None:
    write_csv(episodes_frame(scan), folder / EPISODES)
    write_csv(windows_frame(scan), folder / WINDOWS)
    _write_beats(scan.found, folder / BEATS)
    write_csv(runs_frame(scan), folder / RUNS)
    write_csv(rhythms_frame(scan), folder / RHYTHMS)
    write_bytes(folder / f"{name}.{EPISODE_ANNOTATOR}", episode_annotations(scan))
    write_bytes(folder / f"{name}.{BEAT_ANNOTATOR}", beat_annotations(scan))


def _write_beats(found: Findings, path: Path) -> None:
    """Write line by line: as one table, the beats of a week would take much memory."""
    with atomic_path(path) as scratch, scratch.open("w", encoding="ascii", newline="") as file:
        file.write("time_s,label\n")
        beats = zip(map(float, found.time_s), map(str, found.labels), strict=True)
        file.writelines(f"{at_s:.{_DECIMALS}f},{label}\n" for at_s, label in beats)


def _frame(rows: Sequence[object], kind: Any) -> pd.DataFrame:
    columns = {part.name: [getattr(row, part.name) for row in rows] for part in fields(kind)}
    return pd.DataFrame(columns).round(_DECIMALS)
