"""What each swept plug-in feature added."""

from typing import Any

import pandas as pd

from rhythmlab.experiment.additions import gain_of_best, mean_gain
from rhythmlab.experiment.report.outcome import Outcome
from rhythmlab.reports.blocks import Section, Table, Text
from rhythmlab.reports.intervals import change_with_interval, verdict
from rhythmlab.reports.terms import spaced

_GAINS = {"best": "Added to the best", "mean": "Added on average"}
_ENDS = ("difference", "low", "high")


def plugin_gains(outcome: Outcome) -> pd.DataFrame:
    """Tabulate the AUC of each plug-in feature's best combination, and its two gains."""
    rows = []
    for name in outcome.plugin_features:
        ranked = outcome.by_record
        holding = ranked[[name in features.split("+") for features in ranked["features"]]].iloc[0]
        row: dict[str, Any] = {"feature": name, "best_with_it": holding["features"]}
        row |= holding[["rank", "AUC"]].to_dict()
        gains = {
            "best": gain_of_best(outcome.errors, [name], outcome.config["seed"]),
            "mean": mean_gain(outcome.errors, name, outcome.config["seed"]),
        }
        for kind, gain in gains.items():
            auc = {} if gain is None else gain.set_index("metric").loc["AUC"]
            row |= {f"{kind}_{end}": auc.get(end, float("nan")) for end in _ENDS}
        rows.append(row)
    return pd.DataFrame(rows)


def plugin_findings(gains: pd.DataFrame) -> list[str]:
    return [
        f"The plug-in feature {row.feature} changes the best AUC, free of selection, by "
        f"{change_with_interval(row.best_difference, row.best_low, row.best_high)} points: "
        f"{verdict(row.best_low, row.best_high)}."
        if pd.notna(row.best_difference)
        else f"What the plug-in feature {row.feature} adds cannot be told from this run."
        for row in gains.itertuples()
    ]


def plugin_section(gains: pd.DataFrame) -> Section:
    title = "What the plug-in features added"
    if gains.empty:
        return Section(title, [])
    shown = {
        ("", "Feature"): gains["feature"],
        ("Its best combination", "Features"): gains["best_with_it"].map(spaced),
        ("Its best combination", "Rank in size"): gains["rank"],
        ("Its best combination", "AUC"): gains["AUC"],
    }
    for kind, heading in _GAINS.items():
        ends = (gains[f"{kind}_{end}"] for end in _ENDS)
        shown["Points of AUC (95 % interval)", heading] = list(map(change_with_interval, *ends))
    text = (
        "Added to the best sets the best of all combinations against the best of those without the "
        "feature, both free of selection. Added on average is the mean gain over every combination "
        "that was swept both without the feature and with it added, so it needs two neighbouring "
        "sizes. Weak combinations gain from almost any feature, which makes it the easier test."
    )
    caption = "Each plug-in feature, with intervals from resampling the patients."
    return Section(
        title, [Text(text), Table("plugins", caption, gains.round(4), pd.DataFrame(shown))]
    )
