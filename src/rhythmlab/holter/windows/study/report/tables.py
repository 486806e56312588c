"""How the detector's tables and numbers are shown."""

import pandas as pd

from rhythmlab.reports.blocks import Table
from rhythmlab.reports.cells import MISSING
from rhythmlab.reports.terms import protocol_name

_HEADINGS = {
    "protocol": "Test", "source": "Source", "metric": "Score", "published": "Published",
    "measured": "Measured", "scope": "Annotated episodes", "hours": "Hours", "episodes": "Count",
    "episode_se": "Episode SE", "episode_pp": "Episode PP", "duration_se": "Duration SE",
    "duration_pp": "Duration PP", "episode_pp_any_va": "Episode PP, any VA",
    "duration_pp_any_va": "Duration PP, any VA", "false_alarms": "False alarms",
    "database": "Database", "false_alarms_per_hour": "False alarms per hour", "rhythm": "Rhythm",
    "measure": "Score", "windows": "Windows", "all": "All windows", "clean": "Clean windows",
    "goal": "AHA goal, over", "unreadable": "Unreadable (%)", "reason": "Reason", "va": "VA",
    "non_va": "Non-VA", "record": "Record", "wrong": "Wrong", "error": "Error", "model": "Model",
    "patients": "Patients", "low": "95 % from", "high": "95 % to", "recordings": "Recordings",
    "alarms": "With an alarm", "percent": "Percent", "group": "Kind", "challenge": "Set",
    "threshold": "Threshold", "se_alone": "SE, windows alone",
}  # fmt: skip


def table_of(name: str, caption: str, frame: pd.DataFrame, decimals: int = 2) -> Table:
    shown = (
        frame.assign(protocol=frame["protocol"].map(protocol_name))
        if "protocol" in frame
        else frame
    )
    return Table(name, caption, frame, shown.rename(columns=_HEADINGS), decimals)


def number(value: float, decimals: int = 2) -> str:
    return MISSING if pd.isna(value) else f"{value:.{decimals}f}"
