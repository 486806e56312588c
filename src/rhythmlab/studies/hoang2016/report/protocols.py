"""The sections of the paper's protocol and of the controlled one."""

from collections import Counter
from collections.abc import Iterable

import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.roc import mean_roc
from rhythmlab.reports.blocks import Figure, Section, Table, Text
from rhythmlab.reports.cells import mean_and_spread
from rhythmlab.reports.drawing import new_figure
from rhythmlab.reports.pictures import picture_of
from rhythmlab.reports.roc import draw_roc
from rhythmlab.reports.terms import score_key
from rhythmlab.studies.hoang2016 import controlled_protocol as controlled
from rhythmlab.studies.hoang2016.paper_protocol import IDENTITY
from rhythmlab.studies.hoang2016.published import (
    CANDIDATES,
    CLASSIFIERS,
    COUNTS,
    FIGURES,
    RATES,
    SELECTED,
    TABLES_IV_AND_V,
)
from rhythmlab.studies.hoang2016.report.results import Results, decimals_of

Curve = tuple[FloatArray, FloatArray]


def paper_section(results: Results) -> Section:
    by_model = results.scores.groupby("model")[list(FIGURES)]
    means, spreads = by_model.mean(), by_model.std()
    numbers = [str(number) for number in CLASSIFIERS]
    means = means.reindex([*numbers, *means.index.difference(numbers)])
    names = {str(number): f"No. {number}: {one.description}" for number, one in CLASSIFIERS.items()}
    ours = pd.DataFrame(
        {"Classifier": names.get(model, model)}
        | {f: mean_and_spread(row[f], spreads.at[model, f], decimals_of(f)) for f in RATES}
        for model, row in means.iterrows()
    )
    published = pd.DataFrame(TABLES_IV_AND_V.values(), numbers, FIGURES)
    published["SE + SP − 1"] = (published["SE"] + published["SP"]) / 100 - 1
    rates = published.drop(columns=list(COUNTS)).rename(columns={"Youden": "Youden as printed"})
    printed = rates.apply(lambda c: c.map(("{:.2f}" if c.name in RATES[1:] else "{:.3f}").format))
    counts = {"Measured": means.loc[numbers, list(COUNTS)], "Published": published[list(COUNTS)]}
    splits = results.config["splits"]
    return Section(
        "The paper's protocol",
        [
            Text(
                "Half of each database's segments train a linear SVM and the others test it, so "
                "one person can be on both sides. The paper has one such split, and this run has "
                f"{splits} random ones. Forward selection sees the training half only. At risk is "
                f"the positive class. {score_key(['ACC', 'SE', 'SP', 'PP', 'AUC'])}"
            ),
            Table(
                "classifiers",
                "Measured: the paper's Table IV, as mean ± standard deviation over the splits. "
                "AUC and Youden's index are fractions, the others percent.",
                means.join(spreads, rsuffix=" SD").reset_index(),
                ours,
            ),
            Table(
                "published_classifiers",
                "Published: Table IV. Youden's index is SE + SP − 1 and cannot exceed 1. The "
                "printed values are about 0.99 too high; the last column corrects them.",
                _numbered({"Published": rates}, flat=True),
                _numbered({"Published": printed}),
            ),
            Table(
                "counts",
                "The paper's Table V: test segments by outcome. Ours are means over the splits.",
                _numbered(counts, flat=True),
                _numbered(counts),
                decimals=1,
            ),
            _paper_roc(results),
            _selection(results),
        ],
    )


def controlled_section(results: Results) -> Section:
    config, table = results.config["controlled"], results.controlled_features
    asked = results.controlled_scores[["question", "model"]].drop_duplicates().to_numpy()
    shown = pd.DataFrame(
        {"Model": model if question == controlled.RISK else f"{question}?"}
        | {f: results.interval(model, f, question) for f in controlled.WITH_INTERVALS}
        | {f: results.controlled(model, f, question)["value"] for f in ("PPV", "F-score")}
        for question, model in asked
    )
    decisions = results.controlled_decisions
    risk = decisions[decisions["question"] == controlled.RISK]
    figure, axes = new_figure(size=(6, 4.8))
    draw_roc(axes, _curves(risk[risk["model"] != controlled.MAJORITY], "repeat"))
    return Section(
        "The controlled protocol",
        [
            Text(
                f"{len(table)} segments of {table['patient'].nunique()} people, none diagnosed "
                f"or set aside. Each is cut to its last {config['duration_s']:g} s and resampled "
                f"to {config['rate_hz']} Hz, and {results.config['detector']} finds all beats. "
                f"People are split into {risk['fold'].nunique()} folds, {config['repeats']} "
                "times. Scaling, selection and the SVM see the training folds only, and both "
                "classes weigh the same."
            ),
            Table(
                "controlled",
                "Held-out scores, with 95 % intervals from resampling people. Duration and rate "
                "are those before standardising: afterwards they are equal for all, and say "
                "nothing. A row that ends in a question uses all features to tell two databases "
                "of one class apart, with the first as positive. Features that saw only risk "
                "would score an AUC near 0.5 there.",
                results.controlled_scores,
                shown,
                decimals=1,
            ),
            Figure(
                "controlled_roc",
                "ROC curves of the controlled protocol, averaged over the repeats.",
                picture_of(figure, simulated=results.simulated),
            ),
        ],
    )


def nested_choices(results: Results) -> pd.Series:
    """Return the features that each training set of the controlled protocol selects."""
    decisions = results.controlled_decisions
    nested = decisions[decisions["model"] == controlled.NESTED]
    return nested.groupby(["repeat", "fold"])["features"].first()


def times_chosen(subsets: Iterable[str]) -> Counter[str]:
    return Counter(name for subset in subsets for name in subset.split("+"))


def _selection(results: Results) -> Table:
    subsets = {f"Classifier {n}": results.paper(n, "features") for n in SELECTED}
    subsets["Controlled"] = nested_choices(results)
    frame = pd.DataFrame({"Feature": CANDIDATES})
    for heading, choices in subsets.items():
        times = times_chosen(choices)
        frame[heading] = [round(100 * times[name] / len(choices)) for name in CANDIDATES]
    frame["Published: chosen for"] = [
        ", ".join(str(number) for number in SELECTED if name in SELECTED[number]) or "–"
        for name in CANDIDATES
    ]
    caption = "The percentage of training sets in which forward selection chooses each feature."
    return Table("selection", caption, frame)


def _paper_roc(results: Results) -> Figure:
    curves = _curves(results.decisions, "split")
    figure, panels = new_figure(1, 2, size=(10, 4.4))
    for axes, selected in zip(panels, (False, True), strict=True):
        numbers = [n for n, one in CLASSIFIERS.items() if bool(one.selection) == selected]
        draw_roc(axes, {f"Classifier {n}": curves[str(n)] for n in numbers})
        axes.set_title("Selected features" if selected else "All features")
    caption = "ROC curves of the nine classifiers, averaged over the splits."
    return Figure("roc", caption, picture_of(figure, simulated=results.simulated))


def _curves(decisions: pd.DataFrame, runs: str) -> dict[str, Curve]:
    curves = {}
    for model, rows in decisions.groupby("model", sort=False):
        wide = rows.pivot(index=IDENTITY, columns=runs, values="decision")
        curves[model] = mean_roc(wide.index.get_level_values("label").to_numpy(), wide.to_numpy().T)
    return curves


def _numbered(groups: dict[str, pd.DataFrame], flat: bool = False) -> pd.DataFrame:
    """Set tables side by side under their headings, after a column of the classifiers' numbers."""
    frame = pd.concat(groups, axis="columns")
    frame.insert(0, ("", "Classifier"), frame.index)
    if flat:
        frame.columns = [" ".join(pair).strip() for pair in frame.columns]
    return frame
