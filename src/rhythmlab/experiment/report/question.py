"""What was asked of which windows: the classes, the people behind them, and the rhythms' roles."""

import pandas as pd

from rhythmlab.experiment.report.outcome import CLASSES, Outcome
from rhythmlab.records.roles import EXCLUDED, NEGATIVE, POSITIVE
from rhythmlab.reports.blocks import Block, Table, Text


def question_blocks(outcome: Outcome) -> list[Block]:
    return [Text(_question(outcome)), _classes_table(outcome), _rhythms_table(outcome)]


def _question(outcome: Outcome) -> str:
    config = outcome.config
    task, hop_s = config["task"], config["hop_s"]
    text = f"The windows are {config['window_s']:g} s long"
    text += f", and one starts every {hop_s:g} s. " if hop_s else ". "
    if task["labeller"]:
        text += f"The labeller {task['labeller']} decides which count as {task['name']}."
    else:
        text += (
            f"A window counts as {task['name']} if at least "
            f"{100 * config['min_va_share']:g} % of it is in a positive rhythm."
        )
    if task["max_noise_share"] == 0:
        text += " Windows with any noise are left out."
    elif task["max_noise_share"] < 1:
        text += (
            f" Windows with more than {100 * task['max_noise_share']:g} % of noise are left out."
        )
    if left_out := outcome.rhythms.loc[outcome.rhythms["role"] == EXCLUDED, "windows"].sum():
        text += f" In all, {left_out:,} windows are left out of both training and testing."
    return text


def _rhythms_table(outcome: Outcome) -> Table:
    caption = (
        "Which rhythm got which role, in windows. One that is too brief to decide any window has 0."
    )
    return Table("rhythms", caption, outcome.rhythms, roles_by(outcome.rhythms, "database"))


def roles_by(rhythms: pd.DataFrame, column: str) -> pd.DataFrame:
    """Give a row for each role and value of `column`, which lists its rhythms by their windows."""
    rows = []
    for role in (POSITIVE, NEGATIVE, EXCLUDED):
        for name, found in rhythms[rhythms["role"] == role].groupby(column, sort=False):
            counts = found.groupby("rhythm")["windows"].sum()
            counts = counts.sort_values(ascending=False, kind="stable")
            listed = ", ".join(f"{rhythm} ({count:,})" for rhythm, count in counts.items())
            rows.append((role.capitalize(), name, counts.sum(), listed))
    return pd.DataFrame(rows, columns=["Role", column.capitalize(), "Windows", "Rhythms"])


def _classes_table(outcome: Outcome) -> Table:
    segments = outcome.segments
    groups = [*segments.groupby("database", sort=False), ("all", segments)]
    rows = []
    for database, windows in groups[:1] if len(groups) == 2 else groups:
        row = {"database": database, "records": windows.groupby(["database", "record"]).ngroups}
        row["patients"] = windows["patient"].nunique()
        for name, label in CLASSES.items():
            patients = windows.loc[windows["label"] == label, "patient"]
            row |= {f"{name}_windows": len(patients), f"{name}_patients": patients.nunique()}
        rows.append(row)
    frame = pd.DataFrame(rows)
    shown = {("", column.capitalize()): frame[column] for column in frame.columns[:3]}
    for name in CLASSES:
        shown[name.capitalize(), "Windows"] = frame[f"{name}_windows"]
        shown[name.capitalize(), "People"] = frame[f"{name}_patients"]
    caption = "The windows of each class, and the people they come from. A person can be in both."
    return Table("classes", caption, frame, pd.DataFrame(shown))
