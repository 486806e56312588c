"""What the detector's report says."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.holter.windows.study import breakdown
from rhythmlab.holter.windows.study.comparison import RATES, beside_published, summary
from rhythmlab.holter.windows.study.episodes import ALL_VA, SUSTAINED, episode_statistics
from rhythmlab.holter.windows.study.external import alarm_shares
from rhythmlab.holter.windows.study.intervals import score_intervals
from rhythmlab.holter.windows.study.report.caveats import caveats
from rhythmlab.holter.windows.study.report.figures import error_strips, roc_and_delays
from rhythmlab.holter.windows.study.validation import (
    BY_PATIENT,
    CLEAN,
    UNSEEN,
    auc_with_unscored_last,
    with_clean,
)
from rhythmlab.records.database import Database
from rhythmlab.reports.blocks import Block, Bullets, Figure, Report, Section, Table, Text
from rhythmlab.reports.cells import MISSING, mean_and_spread
from rhythmlab.reports.provenance import provenance_section
from rhythmlab.reports.terms import protocol_name, score_key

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
}  # fmt: skip
_METHOD = (
    "Each 8 s window is resampled to 250 Hz, filtered and scaled from its own samples alone. It is "
    "measured, and compared with a template beat and a baseline from the same recording.",
    "The model is the mean of five linear models and five small networks. A window with a steady "
    "train of the patient's own beats is given at most the output of an ordinary rhythm.",
    "A share of the recent outputs is added to each score, and a share of the long-run output is "
    "taken off.",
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
    intervals = _intervals(scores, predicted)
    by_patient = predicted[predicted["protocol"] == BY_PATIENT]
    windows = breakdown.per_window(by_patient)
    tested = counts[counts["protocol"] == BY_PATIENT]
    episodes, alarms = episode_statistics(tested, "scope"), _false_alarms(counts, predicted)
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
        Section("By window", [*_by_window(scores, intervals), picture]),
        Section("By episode", _by_episode(episodes, delays_s, alarms)),
        Section("By rhythm", _by_rhythm(windows)),
        *([] if external is None else [Section("Other hospitals and devices", _outside(external))]),
        Section("Unreadable windows", _unreadable(windows, by_patient)),
        Section("Failures", _failures(windows, by_name, simulated)),
        Section("Method", [Bullets(_METHOD)]),
        provenance_section(provenance, databases),
    ]
    means = summary(scores).xs("mean", axis=1, level=1)
    headline = [
        (_number(means.loc[BY_PATIENT, metric]), f"{meaning}, all windows, new patients (%)")
        for metric, meaning in (("AUC", "AUC"), ("SE", "sensitivity"), ("SP", "specificity"))
    ]
    finding = _finding(means, intervals, by_patient["split"].nunique(), episodes, alarms)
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
        return ", ".join(f"{metric} {_number(row[metric])}" for metric in ("SE", "SP", "AUC"))

    with_intervals = ", ".join(
        f"{row.metric} {_number(row.measured)} ({_number(row.low, 1)} to {_number(row.high, 1)})"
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
        f"It finds {_number(sustained['episode_se'], 1)} % of the {sustained['episodes']:.0f} "
        "episodes of ventricular arrhythmia (VA) that last 8 s or more. "
        f"Its false alarms per hour are {hourly}.",
    ]


def _intervals(scores: pd.DataFrame, predicted: pd.DataFrame) -> pd.DataFrame:
    means = scores.groupby("protocol")[RATES].mean()
    tables = [
        score_intervals(tested).assign(protocol=protocol, measured=means.loc[protocol])
        for protocol, tested in with_clean(predicted).groupby("protocol")
        if protocol != UNSEEN
    ]
    table = pd.concat(tables).rename_axis("metric").reset_index()
    return table[["protocol", "metric", "measured", "low", "high"]]


def _by_window(scores: pd.DataFrame, intervals: pd.DataFrame) -> list[Block]:
    both = summary(scores)
    shown = pd.DataFrame(
        {metric: [mean_and_spread(*pair) for pair in both[metric].to_numpy()] for metric in RATES}
    )
    shown.insert(0, "Test", both.index.map(protocol_name))
    flat = both.set_axis([f"{metric}_{what}" for metric, what in both.columns], axis=1)
    caption = (
        "Percent, mean ± standard deviation over the splits. Clean windows do not mix VA with "
        "other rhythms, or touch annotated noise or asystole. A held-out database is tested after "
        f"training on the others. {score_key(RATES)}"
    )
    published = beside_published(scores).dropna(subset="measured")
    return [
        Table("windows", caption, flat.reset_index(), shown),
        _table(
            "intervals",
            "The same means, with intervals from resampling the patients who are tested on.",
            intervals,
        ),
        _table(
            "published",
            "Beside the best published figures, which come from their authors' data. The two on "
            "clean data are cited second-hand, and also leave out slow VT and fine VF.",
            published[published["metric"].isin(["SE", "SP", "AUC"])],
        ),
    ]


def _by_episode(episodes: pd.DataFrame, delays_s: list[float], alarms: pd.DataFrame) -> list[Block]:
    median_s, late_s = np.percentile(delays_s, (50, 90)) if delays_s else (np.nan, np.nan)
    return [
        _table(
            "episodes",
            "Episodes of new patients, counted in percent as the standard ANSI/AAMI EC57 counts "
            "them: any overlap is a match. PP takes an alarm as true only if it overlaps an "
            "episode of its row, so in the last two rows an alarm on VT is false. The columns for "
            f"any VA take it as true. {ALL_VA} includes runs of three beats.",
            episodes.drop(columns=["false_alarms"]),
        ),
        Text(
            f"From the onset of {SUSTAINED} to the end of its first VA window takes a median of "
            f"{_number(median_s, 1)} s, and at most {_number(late_s, 1)} s in nine of ten episodes "
            "that are found."
        ),
        _table(
            "false_alarms",
            "Detected episodes that overlap no annotated VA. Counts on new patients are means "
            "over the splits that test a record.",
            alarms,
        ),
    ]


def _false_alarms(counts: pd.DataFrame, predicted: pd.DataFrame) -> pd.DataFrame:
    tables = []
    for protocol, model in (
        (BY_PATIENT, "trained on other patients"),
        (UNSEEN, "final, trained on other databases"),
    ):
        all_va = counts[(counts["protocol"] == protocol) & (counts["scope"] == ALL_VA)]
        windows = breakdown.per_window(predicted[predicted["protocol"] == protocol])
        unreadable = 100 * windows.groupby("database")["unreadable"].mean()
        table = episode_statistics(all_va, "database").join(unreadable, on="database")
        tables.append(table.assign(model=model))
    kept = ["database", "model", "hours", "false_alarms", "false_alarms_per_hour", "unreadable"]
    return pd.concat(tables)[kept]


def _by_rhythm(windows: pd.DataFrame) -> list[Block]:
    return [
        _table(
            "aha_goals",
            "SE or SP in percent at the one threshold, by each window's longest rhythm. The goals "
            "of the American Heart Association are for defibrillators, on clean signals, coarse VF "
            "and rapid VT. Here all VF and all VT count, and sinus rhythm includes ectopic beats. "
            "The interval is for all windows, from resampling patients.",
            breakdown.by_group(windows),
        ),
        _table(
            "rhythms",
            "The same for each rhythm as annotated. [ is flutter or fibrillation between brackets.",
            breakdown.by_rhythm(windows),
        ),
    ]


def _outside(external: pd.DataFrame) -> list[Block]:
    return [
        _table(
            "external",
            "The final model on the first ECG lead of recordings from the PhysioNet/Computing in "
            "Cardiology Challenges (Clifford and colleagues). An alarm of a bedside monitor counts "
            "as matched if a VA window overlaps 285 to 301 s. A handheld recording counts if any "
            "window is VA. The sets name no patients, so the exact binomial intervals take each "
            "recording as another person's.",
            alarm_shares(external),
        )
    ]


def _unreadable(windows: pd.DataFrame, by_patient: pd.DataFrame) -> list[Block]:
    non_va = windows[windows["label"] == 0]
    strict = 100 * (non_va["right"] - non_va["unreadable"]).mean()
    return [
        Text(
            "An unreadable window raises no alarm. In every figure here it is therefore a miss if "
            "it is VA, and a true negative if it is not. Counting the non-VA ones as errors too "
            f"would lower the pooled specificity from {_number(100 * non_va['right'].mean())} to "
            f"{_number(strict)}. The {windows['score'].isna().sum()} windows that have no score at "
            "all rank at the threshold for the AUC. Ranked last, they would give an AUC of "
            f"{_number(auc_with_unscored_last(by_patient))}."
        ),
        _table(
            "unreadable",
            "Windows called unreadable, as means over the splits that test them.",
            breakdown.unreadable_counts(windows),
            decimals=1,
        ),
    ]


def _failures(
    windows: pd.DataFrame, databases: Mapping[str, Database], simulated: bool
) -> list[Block]:
    worst = breakdown.worst_records(windows)
    if worst.empty:
        return [Text("No window is wrong in half or more of the splits that test it.")]
    return [
        _table(
            "worst_records",
            "The records with most wrong windows, out of their windows of that class.",
            worst[["error", "database", "record", "wrong", "windows"]],
            decimals=1,
        ),
        Figure(
            "errors",
            "A typical error from each of the worst records, unfiltered.",
            error_strips(worst, databases, simulated),
        ),
    ]


def _table(name: str, caption: str, frame: pd.DataFrame, decimals: int = 2) -> Table:
    shown = (
        frame.assign(protocol=frame["protocol"].map(protocol_name))
        if "protocol" in frame
        else frame
    )
    return Table(name, caption, frame, shown.rename(columns=_HEADINGS), decimals)


def _number(value: float, decimals: int = 2) -> str:
    return MISSING if pd.isna(value) else f"{value:.{decimals}f}"
