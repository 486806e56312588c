"""The sections that show how much a series' end can give away."""

import numpy as np
import pandas as pd

from rhythmlab.reports.blocks import Section, Table, Text
from rhythmlab.studies.prediction.report.results import (
    MODEL_NAMES,
    Results,
    by_comparison,
    by_model,
    written,
)


def leakage_section(results: Results) -> Section:
    leaky, first = results.leakage[results.leakage["metric"] == "AUC"], results.leads_s[0]
    shown = pd.DataFrame(
        {
            "Features": MODEL_NAMES[model],
            "Leakage: the arrhythmia left in": written(results.leaky_auc(model)),
            f"Ending {first} s before the onset": written(results.estimate(model, first)),
        }
        for model in leaky["model"]
    )
    return Section(
        "Leakage: leaving the arrhythmia in",
        [
            Text(
                "An episode's series runs on until the device detects it. A window that runs to "
                "the series' end holds the arrhythmia itself, so these scores are no prediction. "
                "They show what a study gets if it does not cut at the onset."
            ),
            Table("leakage", "AUC with and without leakage.", leaky, shown),
        ],
    )


def control_end_section(results: Results) -> Section:
    first = results.leads_s[0]
    windows = results.features[results.features["ahead_s"] == first]
    in_controls, in_episodes = 100 * np.expm1(windows.groupby("label")["RateTrend"].mean())
    auc = results.start_estimates[results.start_estimates["metric"] == "AUC"]
    return Section(
        "Does a control's end give it away?",
        [
            Text(
                "A control series may end in a way of its own, as when a person sits down to have "
                f"the device read. Across the window that ends {first} s ahead, the rate changes "
                f"on average by {in_episodes:+.1f} % before an episode and by {in_controls:+.1f} % "
                "in a control. So here the episodes' windows are set against each control's first "
                "window, the furthest from its end. What is lost came from the controls' ends, and "
                "not from the coming arrhythmia. This check was added after seeing the results."
            ),
            Table("control_starts", "AUC against the controls' first windows.", auc, by_model(auc)),
            Table(
                "control_start_answers",
                "The changes in AUC against the controls' first windows.",
                results.start_answers,
                by_comparison(results.start_answers),
            ),
        ],
    )
