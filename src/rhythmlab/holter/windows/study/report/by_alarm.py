"""The sections that count episodes and alarms."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from rhythmlab.holter.windows.study import breakdown
from rhythmlab.holter.windows.study.alone import OWN
from rhythmlab.holter.windows.study.episodes import ALL_VA, SUSTAINED, episode_statistics
from rhythmlab.holter.windows.study.external import alarm_shares
from rhythmlab.holter.windows.study.intervals import episode_intervals
from rhythmlab.holter.windows.study.protocols import BY_PATIENT, UNSEEN
from rhythmlab.holter.windows.study.report.tables import number, table_of
from rhythmlab.reports.blocks import Block, Text


def episode_blocks(
    episodes: pd.DataFrame, intervals: pd.DataFrame, delays_s: list[float]
) -> list[Block]:
    median_s, late_s = np.percentile(delays_s, (50, 90)) if delays_s else (np.nan, np.nan)
    return [
        table_of(
            "episodes",
            "Episodes of new patients, in percent. Any overlap is a match, as in PhysioNet's "
            "epicmp. The last row is nearest to its test for ANSI/AAMI EC57, but also takes VF and "
            "flutter from rhythm notes, where epicmp reads only [ and ]. PP takes an alarm as true "
            "only if it overlaps an episode of its row, so in the last two rows an alarm on VT is "
            "false. The columns for any VA take it as true. "
            f"{ALL_VA} includes runs of three beats.",
            episodes.drop(columns=["false_alarms"]),
        ),
        table_of(
            "episode_intervals", "The same, with intervals from resampling patients.", intervals
        ),
        Text(
            f"From the onset of {SUSTAINED} to the end of its first VA window takes a median of "
            f"{number(median_s, 1)} s, and at most {number(late_s, 1)} s in nine of ten episodes "
            "that are found."
        ),
    ]


def false_alarm_rates(
    counts: pd.DataFrame,
    predicted: pd.DataFrame,
    patients: Mapping[tuple[str, str], str],
    alone: pd.DataFrame,
) -> pd.DataFrame:
    """Give each database's false alarms, and its SE on windows alone at the same thresholds."""
    tables = []
    for protocol, model in (
        (BY_PATIENT, "trained on other patients"),
        (UNSEEN, "final, trained on other databases"),
    ):
        all_va = counts[(counts["protocol"] == protocol) & (counts["scope"] == ALL_VA)]
        if all_va.empty:
            continue
        windows = breakdown.per_window(predicted[predicted["protocol"] == protocol])
        unreadable = 100 * windows.groupby("database")["unreadable"].mean()
        table = episode_statistics(all_va, "database").join(unreadable, on="database")
        intervals = episode_intervals(all_va, patients, "database")
        hourly = intervals[intervals["metric"] == "false_alarms_per_hour"].set_index("database")
        tables.append(table.join(hourly[["low", "high"]], on="database").assign(model=model))
    table = pd.concat(tables, ignore_index=True)
    table["se_alone"] = table["database"].map(_sensitivities(alone)["measured"])
    counted = ["database", "model", "hours", "false_alarms", "false_alarms_per_hour"]
    return table[[*counted, "low", "high", "se_alone", "unreadable"]]


def false_alarms(rates: pd.DataFrame, alone: pd.DataFrame) -> list[Block]:
    return [
        table_of(
            "false_alarms",
            "Detected episodes that overlap no annotated VA, with intervals from resampling "
            "patients. Counts on new patients are means over the splits that test a record.",
            rates,
        ),
        Text(sensitivity_alone(alone)),
    ]


def sensitivity_alone(alone: pd.DataFrame) -> str:
    """Write what stands beside each figure on false alarms: the cost of a higher threshold."""
    found = ", ".join(
        f"{number(row.measured, 1)} % ({number(row.low, 1)} to {number(row.high, 1)}) "
        f"in {row.Index}"
        for row in _sensitivities(alone).itertuples()
    )
    return (
        "At the same thresholds, when each window of a new patient is a recording of its own, the "
        f"share of VA windows that is found is {found}."
    )


def _sensitivities(alone: pd.DataFrame) -> pd.DataFrame:
    at_own = alone[(alone["threshold"] == OWN) & (alone["metric"] == "SE")]
    return at_own.dropna(subset="measured").set_index("database")


def outside(external: pd.DataFrame, alone: pd.DataFrame) -> list[Block]:
    return [
        table_of(
            "external",
            "The first ECG lead of recordings from the PhysioNet/Computing in Cardiology "
            "Challenges (Clifford and colleagues). An alarm of a bedside monitor counts as matched "
            "if the final model has a VA window that overlaps 285 to 301 s. A handheld recording "
            "counts if any window is VA, in a split that did not train on it. The sets name no "
            "patients, so the exact binomial intervals take each recording as another person's.",
            alarm_shares(external),
        ),
        Text(sensitivity_alone(alone)),
    ]
