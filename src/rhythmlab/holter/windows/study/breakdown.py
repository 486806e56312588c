"""Held-out verdicts by rhythm, by fault and by record.

The splits test some records more often than others. Here each window counts once in all.
"""

import numpy as np
import pandas as pd

from rhythmlab.holter.windows.scoring import UNREADABLE, VA
from rhythmlab.holter.windows.study.intervals import share_intervals
from rhythmlab.records.rhythm_names import ASYSTOLE_RHYTHM, BRACKETED, NOISE_RHYTHM, UNLABELLED

_WINDOW = ["database", "record", "start_s"]
# Kerber et al., Circulation 95(6), 1997: for defibrillators, on signals free of artefact. The
# databases do not tell coarse VF from fine, nor rapid VT from slow, so all of each is held to them.
_VF, _VT, _SINUS, _OTHER = "VF", "VT", "Sinus rhythm", "Other rhythms"
_FLUTTER, _ASYSTOLE, _NOISE, _UNNAMED = "Ventricular flutter", "Asystole", "Noise", "Not named"
_OTHER_VA = "Other VA"
AHA_GOALS = {
    _VF: 90, _FLUTTER: 75, _VT: 75, _OTHER_VA: np.nan, _SINUS: 99, _OTHER: 95, _ASYSTOLE: 95,
    _UNNAMED: np.nan, _NOISE: np.nan,
}  # fmt: skip
_VA_GROUPS = {BRACKETED: _VF, "VF": _VF, "VFIB": _VF, "VFL": _FLUTTER, "VT": _VT}
_NON_VA_GROUPS = {
    "N": _SINUS, "NSR": _SINUS, ASYSTOLE_RHYTHM: _ASYSTOLE, NOISE_RHYTHM: _NOISE,
    UNLABELLED: _UNNAMED,
}  # fmt: skip


def per_window(predicted: pd.DataFrame) -> pd.DataFrame:
    """Return a row per window, with the shares of its tests that gave each verdict."""
    shares = predicted.assign(
        alarm=predicted["verdict"] == VA, unreadable=predicted["verdict"] == UNREADABLE
    )
    kept = dict.fromkeys(["patient", "channel", "label", "rhythm", "reason", "clean"], "first")
    averaged = dict.fromkeys(["score", "alarm", "unreadable"], "mean")
    windows = shares.groupby(_WINDOW).agg(kept | averaged).reset_index()
    return windows.assign(right=windows["alarm"].where(windows["label"] == 1, 1 - windows["alarm"]))


def by_group(windows: pd.DataFrame) -> pd.DataFrame:
    """Give SE or SP for each of the AHA's groups of rhythms, with its interval and its goal."""
    va, other = (windows["rhythm"].map(groups) for groups in (_VA_GROUPS, _NON_VA_GROUPS))
    group = va.fillna(_OTHER_VA).where(windows["label"] == 1, other.fillna(_OTHER))
    table = by_rhythm(windows.assign(rhythm=group)).set_index("rhythm")
    table = table.join(share_intervals(windows["right"], group, windows["patient"]))
    table = table.loc[[name for name in AHA_GOALS if name in table.index]]
    return table.assign(goal=table.index.map(AHA_GOALS)).reset_index()


def by_rhythm(windows: pd.DataFrame) -> pd.DataFrame:
    table = (
        windows.assign(clean_right=windows["right"].where(windows["clean"]))
        .groupby(["label", "rhythm"])
        .agg(
            windows=("right", "size"),
            all=("right", "mean"),
            clean=("clean_right", "mean"),
            unreadable=("unreadable", "mean"),
        )
    )
    table[["all", "clean", "unreadable"]] *= 100
    table = table.reset_index().sort_values(["label", "windows"], ascending=False, kind="stable")
    table.insert(2, "measure", table.pop("label").map({1: "SE", 0: "SP"}))
    return table[["rhythm", "measure", "windows", "all", "clean", "unreadable"]]


def unreadable_counts(windows: pd.DataFrame) -> pd.DataFrame:
    """Count the windows of each class that are called unreadable, for each reason."""
    faulty = windows[windows["reason"] != ""]
    counts = faulty.groupby(["reason", "label"])["unreadable"].sum().unstack(fill_value=0.0)
    counts = counts.reindex(columns=[1, 0], fill_value=0.0)
    counts.loc["any"] = counts.sum()
    counts.loc["(all windows)"] = windows["label"].value_counts().reindex([1, 0], fill_value=0)
    return counts.set_axis(["va", "non_va"], axis=1).rename_axis("reason").reset_index()


def worst_records(windows: pd.DataFrame, count: int = 6) -> pd.DataFrame:
    """List the records with most missed windows, then those with most falsely alarming ones."""
    tables = []
    for label, error in ((1, "missed"), (0, "false alarm")):
        of_class = windows[windows["label"] == label].assign(wrong=lambda w: 1 - w["right"])
        by_record = of_class.groupby(["database", "record"])["wrong"].agg(
            wrong="sum", windows="size"
        )
        worst = of_class.sort_values("wrong", ascending=False, kind="stable")
        # The middle one of a record's errors, by score: typical of them, and not the most extreme.
        errors = worst[worst["wrong"] >= 0.5].sort_values("score", kind="stable")
        grouped = errors.groupby(["database", "record"])
        typical = errors[grouped.cumcount() == grouped["wrong"].transform("size") // 2]
        typical = typical.set_index(["database", "record"])[["channel", "start_s", "rhythm"]]
        table = by_record.join(typical, how="inner").nlargest(count, "wrong")
        tables.append(table.reset_index().assign(error=error))
    return pd.concat(tables, ignore_index=True)
