"""What the detector's report says."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.holter.windows.study import breakdown
from rhythmlab.holter.windows.study.alone import alone_rates
from rhythmlab.holter.windows.study.comparison import summary
from rhythmlab.holter.windows.study.episodes import SUSTAINED, episode_statistics
from rhythmlab.holter.windows.study.intervals import episode_intervals
from rhythmlab.holter.windows.study.protocols import ALONE, BY_PATIENT, CLEAN
from rhythmlab.holter.windows.study.report import by_alarm, by_window
from rhythmlab.holter.windows.study.report.caveats import caveats
from rhythmlab.holter.windows.study.report.figures import roc_and_delays
from rhythmlab.holter.windows.study.report.tables import number
from rhythmlab.records.database import Database
from rhythmlab.reports.blocks import Bullets, Figure, Report, Section
from rhythmlab.reports.provenance import provenance_section

_METHOD = (
    "Each 8 s window is resampled to 250 Hz, filtered and scaled from its own samples alone. It is "
    "measured, and compared with a template beat and a baseline from the same recording.",
    "Boosted trees and small networks estimate the log odds of VA. The trees alone judge a first "
    "window, and the networks count for more as the recording goes on. A later window with a "
    "steady train of the patient's own beats is given at most the output of an ordinary rhythm.",
    "A score is a weighted mean of the window's output and the recent ones, less a share of the "
    "rise in the long-run output.",
    "Each split's scaling, weights and thresholds come from its training patients alone.",
)


def build_report(
    scores: pd.DataFrame,
    predicted: pd.DataFrame,
    counts: pd.DataFrame,
    external: pd.DataFrame | None,
    databases: Sequence[Database],
    provenance: Mapping[str, Any],
) -> Report:
    simulated = any(database.simulated for database in databases)
    by_name = {database.name: database for database in databases}
    patients = {(d.name, record): d.patient(record) for d in databases for record in d.records}
    records = zip(predicted["database"], predicted["record"], strict=True)
    predicted = predicted.assign(patient=[patients[record] for record in records])
    intervals = by_window.window_intervals(scores, predicted)
    by_patient = predicted[predicted["protocol"] == BY_PATIENT]
    windows = breakdown.per_window(by_patient)
    tested = counts[counts["protocol"] == BY_PATIENT]
    episodes = episode_statistics(tested, "scope")
    of_episodes = episode_intervals(tested, patients, "scope")
    alone = alone_rates(predicted[predicted["protocol"] == ALONE])
    alarms = by_alarm.false_alarm_rates(counts, predicted, patients, alone)
    delays_s = np.concatenate([[], *tested["delays_s"]]).tolist()
    curves = {"All windows": by_patient, "Clean windows": by_patient[by_patient["clean"]]}
    picture = Figure(
        "roc_and_delays",
        "Left: the mean ROC curve over the splits by patient. Right: the delay of the alarm.",
        roc_and_delays(curves, delays_s, simulated),
    )
    real = [database.name for database in databases if not database.simulated]
    sections = [
        Section("Caveats", [Bullets(caveats(real, external is not None))]),
        Section("By window", [*by_window.overall(scores, intervals), picture]),
        Section("Windows with no past", by_window.windows_alone(alone)),
        Section("By episode", by_alarm.episode_blocks(episodes, of_episodes, delays_s)),
        Section("False alarms", by_alarm.false_alarms(alarms, alone)),
        Section("By rhythm", by_window.by_rhythm(windows)),
    ]
    if external is not None:
        sections.append(Section("Other hospitals and devices", by_alarm.outside(external, alone)))
    sections += [
        Section("Unreadable windows", by_window.unreadable(windows, by_patient)),
        Section("Failures", by_window.failures(windows, by_name, simulated)),
        Section("Method", [Bullets(_METHOD)]),
        provenance_section(provenance, databases),
    ]
    means = summary(scores).xs("mean", axis=1, level=1)
    headline = [
        (number(means.loc[BY_PATIENT, metric]), f"{meaning}, all windows, new patients (%)")
        for metric, meaning in (("AUC", "AUC"), ("SE", "sensitivity"), ("SP", "specificity"))
    ]
    finding = _finding(means, intervals, by_patient["split"].nunique(), episodes, alarms)
    finding.append(by_alarm.sensitivity_alone(alone))
    return Report("A detector of ventricular arrhythmia", finding, sections, headline, simulated)


def _finding(
    means: pd.DataFrame,
    intervals: pd.DataFrame,
    splits: int,
    episodes: pd.DataFrame,
    alarms: pd.DataFrame,
) -> list[str]:
    def rates(protocol: str) -> str:
        row = means.reindex([protocol]).iloc[0]
        return ", ".join(f"{metric} {number(row[metric])}" for metric in ("SE", "SP", "AUC"))

    with_intervals = ", ".join(
        f"{row.metric} {number(row.measured)} ({number(row.low, 1)} to {number(row.high, 1)})"
        for row in intervals[intervals["protocol"] == BY_PATIENT].itertuples()
    )
    sustained = episodes.set_index("scope").loc[SUSTAINED]
    hourly = ", ".join(
        f"{row.false_alarms_per_hour:.2f} on {row.database}" for row in alarms.itertuples()
    )
    return [
        f"On patients that it was not trained on, over {splits} splits, the detector has "
        f"{with_intervals} on all windows, in percent with 95 % intervals by patient. On clean "
        f"windows, at a threshold chosen for them, it has {rates(CLEAN)}.",
        f"It finds {number(sustained['episode_se'], 1)} % of the {sustained['episodes']:.0f} "
        "episodes of ventricular arrhythmia (VA) that last 8 s or more. "
        f"Its false alarms per hour are {hourly}.",
    ]
