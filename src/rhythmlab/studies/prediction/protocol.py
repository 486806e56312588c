"""The splits by person, and every model's decisions on them at one lead time."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.learning.nested import inner_splits, nested_picks
from rhythmlab.learning.split_tables import splits_frame, sweep_of
from rhythmlab.learning.splits import fold_splits
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.learning.sweep import combinations
from rhythmlab.store.cache import Cache
from rhythmlab.studies.prediction.candidates import ALL, CHOSEN, WITH_OWN, WITHOUT_OWN
from rhythmlab.studies.prediction.own_controls import differences_from_own, with_several_controls
from rhythmlab.studies.prediction.windows import KEYS

OUTER, INNER, OWN = "records", "inner", "own_controls"

Models = Mapping[str, Sequence[str]]


def splits_table(
    cohort: pd.DataFrame, folds: int, repeats: int, inner_folds: int, seed: int
) -> pd.DataFrame:
    """Fold the people. `OWN` is left out if too few of them have several controls."""
    for label, kind in enumerate(("a control series", "an episode")):
        people = cohort.loc[cohort["label"] == label, "patient"].nunique()
        if people < max(folds, 2 * inner_folds):
            raise InputError(
                f"prediction: only {people} people have {kind} that can be used, and the folds "
                f"need {max(folds, 2 * inner_folds)}. Shorten `window_s` or `ahead_s`."
            )
    outer = fold_splits(cohort["patient"], folds, repeats, seed)
    inner = inner_splits(cohort["patient"], outer, inner_folds, seed)
    frames = [splits_frame(OUTER, cohort, outer), splits_frame(INNER, cohort, inner)]
    several = with_several_controls(cohort)
    if several.loc[several["label"] == 1, "patient"].nunique() >= folds:
        own = fold_splits(several["patient"], folds, repeats, seed)
        frames.append(splits_frame(OWN, several, own))
    return pd.concat(frames, ignore_index=True)


def fixed_decisions(
    table: pd.DataFrame, splits: pd.DataFrame, models: Models, svm: SvmSettings
) -> pd.DataFrame:
    sweep = sweep_of(table, splits, [OUTER], models[ALL])
    return pd.concat(
        _decisions_frame(table, model, sweep.decisions(names, OUTER, svm))
        for model, names in models.items()
    )


def own_decisions(
    table: pd.DataFrame, splits: pd.DataFrame, features: Sequence[str], svm: SvmSettings
) -> pd.DataFrame:
    """Test the features with and without their differences from the person's own controls."""
    several = with_several_controls(table)
    both = several.join(differences_from_own(several, features).add_suffix(" - own"))
    models = {WITHOUT_OWN: features, WITH_OWN: [*features, *(f"{n} - own" for n in features)]}
    sweep = sweep_of(both, splits, [OWN], models[WITH_OWN])
    return pd.concat(
        _decisions_frame(both, model, sweep.decisions(names, OWN, svm))
        for model, names in models.items()
    )


def swept(
    table: pd.DataFrame,
    splits: pd.DataFrame,
    models: Models,
    sizes: Sequence[int],
    svm: SvmSettings,
    cache: Cache | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Sweep the combinations and the fixed models, and let each split's training people choose.

    Returns
    -------
    The scores of all candidates, each split's choice, and the decisions of those choices.
    """
    candidates = list(
        dict.fromkeys([*combinations(models[ALL], sizes), *map(tuple, models.values())])
    )
    sweep = sweep_of(table, splits, [OUTER, INNER], models[ALL])
    outer, inner = (sweep.table(candidates, protocol, svm, cache) for protocol in (OUTER, INNER))
    count = len(sweep.protocols[OUTER])
    picks = nested_picks(inner, outer, len(sweep.protocols[INNER]) // count)
    decisions = np.full((count, len(table)), np.nan)
    for features, chosen_by in picks.groupby("features")["split"]:
        found = sweep.decisions(str(features).split("+"), OUTER, svm)
        decisions[chosen_by] = found[chosen_by]
    return outer, picks, _decisions_frame(table, CHOSEN, decisions)


def _decisions_frame(table: pd.DataFrame, model: str, decisions: FloatArray) -> pd.DataFrame:
    split, row = np.nonzero(~np.isnan(decisions))
    frame = table[KEYS].iloc[row].assign(score=decisions[split, row])
    frame.insert(0, "split", split)
    frame.insert(0, "model", model)
    return frame
