"""``summary.csv``: a row for each of several recordings."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from rhythmlab.holter.beats.findings import SUPRAVENTRICULAR, VENTRICULAR
from rhythmlab.holter.scan import Scan
from rhythmlab.holter.spans import seconds_by_reason, total_s
from rhythmlab.holter.windows.scoring import UNREADABLE, VA
from rhythmlab.spreadsheet import write_csv

# New columns go last, so that the older ones keep their places.
_COLUMNS = (
    "recording", "folder", "lead", "rate_hz", "duration_s", "episodes", "va_s", "unreadable_s",
    "error", "warnings", "second_lead", "beats", "mean_rate_bpm", "s_beats", "v_beats", "couplets",
    "runs", "longest_run_beats", "fastest_run_bpm", "uncounted_s",
    "af_episodes", "af_s", "af_burden_percent", "pauses", "longest_pause_s",
)  # fmt: skip
# They stay whole numbers beside the empty cells of a recording that failed.
_COUNTS = (
    "episodes", "beats", "s_beats", "v_beats", "couplets", "runs", "longest_run_beats",
    "af_episodes", "pauses",
)  # fmt: skip


def summary_row(scan: Scan) -> dict[str, object]:
    runs, pauses = scan.found.runs, scan.rhythms.pauses
    return {
        "lead": scan.stream.lead,
        "rate_hz": scan.stream.rate_hz,
        "duration_s": round(scan.duration_s, 3),
        "episodes": len(scan.episodes),
        "va_s": scan.seconds(VA),
        "unreadable_s": scan.seconds(UNREADABLE),
        "warnings": " ".join(scan.warnings),
        "second_lead": scan.leads[1].lead if len(scan.leads) > 1 else None,
        "beats": scan.ectopy.beats,
        "mean_rate_bpm": round(scan.ectopy.mean_rate_bpm, 1),
        "s_beats": scan.ectopy.marks[SUPRAVENTRICULAR],
        "v_beats": scan.ectopy.marks[VENTRICULAR],
        "couplets": len(scan.ectopy.couplet_start_s),
        "runs": len(runs),
        "longest_run_beats": max((run.beats for run in runs), default=None),
        "fastest_run_bpm": max((round(run.rate_bpm, 1) for run in runs), default=None),
        "uncounted_s": round(sum(seconds_by_reason(scan.found).values(), 0.0), 3),
        "af_episodes": len(scan.rhythms.af),
        "af_s": round(total_s(scan.rhythms.af), 3),
        "af_burden_percent": round(scan.af_burden, 2),
        "pauses": len(pauses),
        "longest_pause_s": max((round(end - start, 3) for start, end in pauses), default=None),
    }


def write_summary(rows: Iterable[dict[str, Any]], path: Path) -> None:
    summary = pd.DataFrame(rows, columns=_COLUMNS)
    write_csv(summary.astype(dict.fromkeys(_COUNTS, "Int64")), path)
