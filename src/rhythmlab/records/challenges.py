"""The labels of two PhysioNet/Computing in Cardiology Challenges."""

import csv
from dataclasses import dataclass
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.database import Database
from rhythmlab.records.wfdb.header import read_header

ALARM_SPAN_S = (285.0, 301.0)
"""A monitor's alarm sounds at 300 s. It counts as found if a finding overlaps this span."""
NOISY, HANDHELD_AF = "noisy", "AF"
_ALARM_KINDS = {"Ventricular_Tachycardia": "VT", "Ventricular_Flutter_Fib": "VF"}
_TRUTHS = {"True alarm": True, "False alarm": False}
_HANDHELD_LABELS = {"N": "normal", "A": HANDHELD_AF, "O": "other", "~": NOISY}


@dataclass(frozen=True)
class Alarm:
    """A bedside monitor's alarm for ``"VT"`` or ``"VF"``, and whether experts found it true."""

    kind: str
    true: bool


def ventricular_alarms(database: Database) -> dict[str, Alarm]:
    """Read Challenge 2015's headers. Records of its three other kinds of alarm are left out."""
    alarms = {}
    for record in database.records:
        header = read_header(Path(f"{database.folder / record}.hea"))
        comments = [comment.strip() for comment in header.comments]
        truths = [_TRUTHS[comment] for comment in comments if comment in _TRUTHS]
        if len(truths) != 1:
            raise InputError(
                f"{header.path.resolve()}: no comment says 'True alarm' or 'False alarm'. Use the "
                "headers of Challenge 2015's training set."
            )
        for kind in (_ALARM_KINDS[comment] for comment in comments if comment in _ALARM_KINDS):
            alarms[record] = Alarm(kind, truths[0])
    return alarms


def handheld_labels(database: Database, reference: Path) -> dict[str, str]:
    """Read Challenge 2017's ``REFERENCE.csv``: normal, AF, other or noisy, for each record."""
    text = reference.read_text(encoding="utf-8-sig", errors="replace")
    rows = (row for row in csv.reader(text.splitlines()) if len(row) > 1)
    stated = {Path(row[0].strip()).name: row[1].strip() for row in rows}
    # PhysioNet's validation set repeats training records, which count once.
    once: dict[str, str] = {}
    for record in database.records:
        once.setdefault(Path(record).name, record)
    labels = {}
    for record in once.values():
        if (label := stated.get(Path(record).name)) not in _HANDHELD_LABELS:
            raise InputError(
                f"{reference}: it does not label {record} as N, A, O or ~. Add its row, or take "
                "the record out of the folder."
            )
        labels[record] = _HANDHELD_LABELS[label]
    return labels
