"""The final model on two Challenges' recordings, which come from other hospitals and devices."""

import math
from collections.abc import Mapping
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
    groups = {
        record: f"{alarm.true} {alarm.kind} alarm"
        for record, alarm in ventricular_alarms(database).items()
    }
    return _alarms(ICU, database, groups, model, ALARM_SPAN_S)


def handheld_alarms(database: Database, reference: Path, model: Model) -> pd.DataFrame:
    """Return a row per record: whether any window is VA."""
    groups = {
        record: "Noisy" if label == NOISY else "Not noisy"
        for record, label in handheld_labels(database, reference).items()
    }
    return _alarms(HANDHELD, database, groups, model, (0, math.inf))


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


def _alarms(
    challenge: str,
    database: Database,
    groups: Mapping[str, str],
    model: Model,
    span_s: tuple[float, float],
) -> pd.DataFrame:
    rows = []
    for record, group in groups.items():
        path = database.path(record)
        lead = read_lead(path, ecg_leads(path)[0])
        with in_record(f"{database.name}/{record}"):
            decisions = Detector(lead.rate_hz, model).push(lead.millivolts)
        within = [d for d in decisions if d.end_s > span_s[0] and d.start_s < span_s[1]]
        verdicts = [decision.verdict for decision in within]
        peak = max((d.score for d in within if not math.isnan(d.score)), default=math.nan)
        rows.append(
            (
                challenge,
                group,
                record,
                VA in verdicts,
                peak,
                len(within),
                verdicts.count(UNREADABLE),
            )
        )
    return pd.DataFrame(rows, columns=_COLUMNS)
