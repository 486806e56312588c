"""The tables and the WFDB annotation file of a scanned recording."""

import tempfile
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import wfdb

from rhythmlab.atomic import write_bytes
from rhythmlab.detector.decisions import Decision, Episode
from rhythmlab.detector.scan import Scan
from rhythmlab.spreadsheet import write_csv

EPISODES, WINDOWS, ANNOTATOR = "episodes.csv", "windows.csv", "va"
FORMAT_VERSION = 1
_DECIMALS = 4


def episodes_frame(scan: Scan) -> pd.DataFrame:
    frame = _frame(scan.episodes, Episode)
    frame.insert(2, "duration_s", frame["end_s"] - frame["start_s"])
    return frame


def windows_frame(scan: Scan) -> pd.DataFrame:
    return _frame(scan.decisions, Decision)


def write_scan(scan: Scan, folder: Path, name: str) -> None:
    write_csv(episodes_frame(scan), folder / EPISODES)
    write_csv(windows_frame(scan), folder / WINDOWS)
    write_bytes(folder / f"{name}.{ANNOTATOR}", _annotations(scan))


def _frame(rows: Sequence[object], kind: Any) -> pd.DataFrame:
    columns = {part.name: [getattr(row, part.name) for row in rows] for part in fields(kind)}
    return pd.DataFrame(columns).round(_DECIMALS)


def _annotations(scan: Scan) -> bytes:
    """Mark each episode with ``[`` and ``]``, after a comment at sample 0 that stamps the file."""
    rate_hz = scan.stream.rate_hz
    edges_s = np.array([(episode.start_s, episode.end_s) for episode in scan.episodes]).ravel()
    edges = np.minimum(np.round(edges_s * rate_hz), scan.samples - 1)
    stamp = f"rhythmlab format {FORMAT_VERSION}" + (", simulated" if scan.stream.simulated else "")
    with tempfile.TemporaryDirectory() as scratch:
        wfdb.wrann(
            "scan",
            ANNOTATOR,
            np.array([0, *edges], dtype=np.int64),
            ['"', *"[]" * len(scan.episodes)],
            aux_note=[stamp, *[""] * len(edges)],
            fs=rate_hz,
            write_dir=scratch,
        )
        return Path(scratch, f"scan.{ANNOTATOR}").read_bytes()
