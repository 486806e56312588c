"""The sections that give the scores: by lead time, by question and by combination."""

import numpy as np
import pandas as pd

from rhythmlab.learning.ranking import rank
from rhythmlab.reports.blocks import Figure, Section, Table, Text
from rhythmlab.reports.drawing import COLOURS, GREY, INK, new_figure
from rhythmlab.reports.pictures import Picture, picture_of
from rhythmlab.reports.terms import score_key, spaced
from rhythmlab.studies.prediction.candidates import CHOSEN, FAMILIES, WITH_TREND, fixed_models
from rhythmlab.studies.prediction.published import PUBLISHED
from rhythmlab.studies.prediction.report.results import (
    MODEL_NAMES,
    OWN_MODELS,
    Results,
    by_comparison,
    by_lead,
    by_model,
    written,
)

_CHANCE_AUC = 50
_BEST_SHOWN = 5


def lead_time_section(results: Results) -> Section:
    auc = results.estimates[results.estimates["metric"] == "AUC"]
    everyone = auc[~auc["model"].isin(OWN_MODELS)]
    chosen = results.estimates[results.estimates["model"] == CHOSEN]
    spread = chosen[chosen["metric"] == "AUC"]
    detail = by_lead(chosen, "metric", "Score")
    ranges = [f"{row.least:.1f} to {row.most:.1f}" for row in spread.itertuples()]
    detail.loc[len(detail)] = ["AUC, range over the repeats of the folds", *ranges]
    return Section(
        "How far ahead",
        [
            Text(
                f"Each series is cut to the {results.config['window_s']:g} s that end some time "
                f"before the onset. People are divided into {results.config['folds']} folds, "
                f"{results.config['repeats']} times, and every score is of people who were not "
                "trained on. Scores are in percent, with 95 % intervals from resampling people. "
                + score_key(["AUC", "SE", "SP", "ACC"])
            ),
            Figure(
                "lead_time",
                "AUC against the lead time. The band is the interval of the chosen features.",
                _lead_time_picture(results, everyone),
            ),
            Table("lead_time", "AUC by model and lead time.", everyone, by_model(everyone)),
            Table(
                "chosen",
                "The features that each split chooses, at the SVM's own threshold.",
                chosen,
                detail,
            ),
        ],
    )


def _lead_time_picture(results: Results, auc: pd.DataFrame) -> Picture:
    figure, axes = new_figure(size=(8, 4))
    for colour, (model, rows) in zip(COLOURS, auc.groupby("model", sort=False), strict=False):
        style = {"color": INK, "linewidth": 2.5} if model == CHOSEN else {"color": colour}
        axes.plot(rows["ahead_s"], rows["value"], "o-", label=MODEL_NAMES[str(model)], **style)
        if model == CHOSEN:
            axes.fill_between(rows["ahead_s"], rows["low"], rows["high"], color=GREY, alpha=0.2)
    checked = [results.auc_against_starts(WITH_TREND, s)["value"] for s in results.leads_s]
    label = "Rate and trend, without\nthe controls' ends"
    axes.plot(results.leads_s, checked, "o:", color=INK, fillstyle="none", label=label)
    axes.axhline(_CHANCE_AUC, color=GREY, linestyle="--", label="Chance")
    axes.set(xlabel="Seconds before the onset", ylabel="AUC (%)", xticks=results.leads_s)
    axes.set_ylim(top=100)
    figure.legend(loc="outside right upper", frameon=False)
    return picture_of(figure, simulated=results.database.simulated)


def answers_section(results: Results) -> Section:
    answers, estimates = results.answers, results.estimates
    caption = (
        "The change in AUC, paired on the same splits and resamplings. The mean decides each "
        "answer. The intervals at single lead times are not widened for their number."
    )
    blocks = [Table("answers", caption, answers, by_comparison(answers))]
    own = estimates[estimates["model"].isin(OWN_MODELS) & (estimates["metric"] == "AUC")]
    if len(own):
        caption = (
            "AUC of all features in the people who have several control series, with and without "
            "the features' differences from the mean of the person's other controls."
        )
        blocks.append(Table("own_controls", caption, own, by_model(own)))
    return Section("What adds to the rate", blocks)


def beside_published(results: Results) -> pd.DataFrame:
    """Set each published figure against the chosen features', at its lead time or our shortest."""
    rows = []
    for source, metric, value, stated_s in PUBLISHED:
        ahead_s = stated_s or results.leads_s[0]
        ours = results.estimate(CHOSEN, ahead_s, metric) if ahead_s in results.leads_s else {}
        rows.append(
            {
                "figure": f"{source} {metric}, ours {ahead_s} s ahead",
                "published": value,
                "measured": ours.get("value", np.nan),
                "low": ours.get("low", np.nan),
                "high": ours.get("high", np.nan),
            }
        )
    return pd.DataFrame(rows)


def published_section(results: Results) -> Section:
    rows = beside_published(results)
    ours = [written(row) for _, row in rows.rename(columns={"measured": "value"}).iterrows()]
    shown = pd.DataFrame({"Figure": rows["figure"], "Published": rows["published"], "Ours": ours})
    return Section(
        "Beside published figures",
        [
            Text(
                "These are quoted second-hand from abstracts, and the last two do not name their "
                "database. We have not checked how they cut the series or split the people. Where "
                "we do not know their lead time, ours is the shortest."
            ),
            Table("published", "Published figures and ours.", rows, shown, decimals=1),
        ],
    )


def sweep_section(results: Results) -> Section:
    models = fixed_models(results.config["extra_features"])
    names = {"+".join(features): MODEL_NAMES[model] for model, features in models.items()}
    times = results.picks.groupby(["ahead_s", "features"]).size().rename("chosen").reset_index()
    ranked = pd.concat(
        rank(scores).assign(ahead_s=ahead_s)
        for ahead_s, scores in results.scores.groupby("ahead_s")
    )
    ranked = ranked.merge(times, how="left").fillna({"chosen": 0}).astype({"chosen": int})
    ranked = ranked.sort_values(["ahead_s", "AUC"], ascending=[True, False], kind="stable")
    ranked = ranked[["ahead_s", "features", "AUC", "AUC_sd", "SE", "SP", "chosen"]]
    best = ranked.groupby("ahead_s").head(_BEST_SHOWN)
    shown = pd.DataFrame(
        {
            "Ahead (s)": best["ahead_s"],
            "Features": [names.get(features, spaced(features)) for features in best["features"]],
            "AUC": best["AUC"],
            "Splits that chose it": best["chosen"],
        }
    )
    meanings = pd.DataFrame(
        {"Family": family, "Feature": name, "Meaning": meaning}
        for family, features in FAMILIES.items()
        for name, meaning in features.items()
    )
    caption = (
        f"The best {_BEST_SHOWN} of {ranked['features'].nunique():,} candidates at each lead time. "
        "These are picked by their test scores, which flatters them. The CSV file has them all."
    )
    return Section(
        "The sweep",
        [
            Table("combinations", caption, ranked, shown, decimals=1),
            Table("features", "The built-in features. docs/prediction.md has the rest.", meanings),
        ],
    )
