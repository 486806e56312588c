"""The tables of a scanned recording, and the names of its files."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import pandas as pd

from rhythmlab.atomic import atomic_path, write_bytes
from rhythmlab.holter.annotation_files import beat_annotations, episode_annotations
from rhythmlab.holter.beats.findings import Findings, Run
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.windows.decisions import Decision, Episode
from rhythmlab.spreadsheet import write_csv

EPISODES, WINDOWS, BEATS, RUNS = TABLES = "episodes.csv", "windows.csv", "beats.csv", "runs.csv"
EPISODE_ANNOTATOR, BEAT_ANNOTATOR = "va", "beats"
# New columns go last, so that the older ones keep their places.
_SUMMARY_COLUMNS = (
    "recording", "folder", "lead", "rate_hz", "duration_s", "episodes", "va_s", "unreadable_s",
    "error", "warnings", "second_lead", "beats", "mean_rate_bpm", "s_beats", "v_beats", "couplets",
    "runs", "longest_run_beats", "fastest_run_bpm", "uncounted_s",
)  # fmt: skip
_COUNTS = ("episodes", "beats", "s_beats", "v_beats", "couplets", "runs", "longest_run_beats")
_DECIMALS = 4


def episodes_frame(scan: Scan) -> pd.DataFrame:
    frame = _frame(scan.episodes, Episode)
    frame.insert(2, "duration_s", frame["end_s"] - frame["start_s"])
    return frame


def windows_frame(scan: Scan) -> pd.DataFrame:
    return _frame(scan.decisions, Decision)


def runs_frame(scan: Scan) -> pd.DataFrame:
    return _frame(scan.found.runs, Run)


def write_scan(scan: Scan, folder: Path, name: str) -> None:
    write_csv(episodes_frame(scan), folder / EPISODES)
    write_csv(windows_frame(scan), folder / WINDOWS)
    _write_beats(scan.found, folder / BEATS)
    write_csv(runs_frame(scan), folder / RUNS)
    write_bytes(folder / f"{name}.{EPISODE_ANNOTATOR}", episode_annotations(scan))
    write_bytes(folder / f"{name}.{BEAT_ANNOTATOR}", beat_annotations(scan))


def write_summary(rows: Iterable[dict[str, Any]], path: Path) -> None:
    summary = pd.DataFrame(rows, columns=_SUMMARY_COLUMNS)
    write_csv(summary.astype(dict.fromkeys(_COUNTS, "Int64")), path)


def _write_beats(found: Findings, path: Path) -> None:
    """Write line by line: as one table, the beats of a week would take much memory."""
    with atomic_path(path) as scratch, scratch.open("w", encoding="ascii", newline="") as file:
        file.write("time_s,label\n")
        beats = zip(map(float, found.time_s), map(str, found.labels), strict=True)
        file.writelines(f"{at_s:.{_DECIMALS}f},{label}\n" for at_s, label in beats)


def _frame(rows: Sequence[object], kind: Any) -> pd.DataFrame:
    columns = {part.name: [getattr(row, part.name) for row in rows] for part in fields(kind)}
    return pd.DataFrame(columns).round(_DECIMALS)
