"""Alarms on two Challenges' recordings, which come from other hospitals and devices."""

import math
from pathlib import Path

import pandas as pd
from scipy.stats import binomtest

from rhythmlab.errors import in_record
from rhythmlab.holter.windows.model import Model
from rhythmlab.holter.windows.scoring import UNREADABLE, VA
from rhythmlab.holter.windows.stream import Detector
from rhythmlab.records.challenges import ALARM_SPAN_S, NOISY, handheld_labels, ventricular_alarms
from rhythmlab.records.database import Database
from rhythmlab.records.study_records import ecg_leads, read_lead

ICU, HANDHELD = "Intensive care, 2015", "Handheld, 2017"
_COLUMNS = ["challenge", "group", "record", "alarm", "peak_score", "windows", "unreadable"]


def icu_alarms(database: Database, model: Model) -> pd.DataFrame:
    """Return a row per record: whether a VA window overlaps the time of the monitor's alarm."""
    rows, (from_s, to_s) = [], ALARM_SPAN_S
    for record, alarm in ventricular_alarms(database).items():
        path = database.path(record)
        lead = read_lead(path, ecg_leads(path)[0])
        with in_record(f"{database.name}/{record}"):
            decisions = Detector(lead.rate_hz, model).push(lead.millivolts)
        within = [d for d in decisions if d.end_s > from_s and d.start_s < to_s]
        found = _found([d.verdict for d in within], [d.score for d in within])
        rows.append((ICU, f"{alarm.true} {alarm.kind} alarm", record, *found))
    return pd.DataFrame(rows, columns=_COLUMNS)


def handheld_alarms(database: Database, reference: Path, predicted: pd.DataFrame) -> pd.DataFrame:
    """Return a row per record: whether any window is VA, in the first split that tests it.

    The final model is trained on these recordings, so its own verdicts on them would flatter it.
    """
    first_test = predicted.groupby("record")["split"].transform("min")
    held_out = predicted[predicted["split"] == first_test]
    rows_of, rows = held_out.groupby("record").indices, []
    for record, label in handheld_labels(database, reference).items():
        windows = held_out.iloc[rows_of.get(record, [])]
        found = _found(windows["verdict"].tolist(), windows["score"].tolist())
        rows.append((HANDHELD, "Noisy" if label == NOISY else "Not noisy", record, *found))
    return pd.DataFrame(rows, columns=_COLUMNS)


def alarm_shares(alarms: pd.DataFrame) -> pd.DataFrame:
    """Give the percentage of each group's recordings that alarm, with its 95 % interval."""
    rows = []
    for (challenge, group), each in alarms.groupby(["challenge", "group"]):
        raised = int(each["alarm"].sum())
        low, high = binomtest(raised, len(each)).proportion_ci()
        percents = (100 * share for share in (raised / len(each), low, high))
        unreadable = 100 * each["unreadable"].sum() / max(each["windows"].sum(), 1)
        rows.append((challenge, group, len(each), raised, *percents, unreadable))
    counted = ["recordings", "alarms", "percent", "low", "high", "unreadable"]
    return pd.DataFrame(rows, columns=["challenge", "group", *counted])


def _found(verdicts: list[str], scores: list[float]) -> tuple[bool, float, int, int]:
    peak = max((score for score in scores if not math.isnan(score)), default=math.nan)
    return VA in verdicts, peak, len(verdicts), verdicts.count(UNREADABLE)
