"""What the changes did: paired differences by combination, for each run's best, and by record."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from rhythmlab.experiment.compare.models import ModelDifferences, model_differences
from rhythmlab.experiment.compare.refit import refitted_errors
from rhythmlab.experiment.compare.run import Run
from rhythmlab.learning.bootstrap import RESAMPLED
from rhythmlab.learning.intervals import ROUNDING, difference_of_bests, paired_differences
from rhythmlab.learning.patient_errors import PatientErrors
from rhythmlab.learning.ranking import unordered
from rhythmlab.learning.record_errors import ERRORS
from rhythmlab.learning.split_tables import RECORD

COLUMNS = ["features", "metric", "before", "after", "difference", "low", "high"]
FREE = "best of each run (free of selection)"
PICKED = "best of each run (picked on the test sets)"
_SEED = 0


@dataclass(frozen=True, eq=False)
class Differences:
    """The tables of scores have the `COLUMNS` and ``beyond_chance``. An unknown interval is NaN.

    Attributes
    ----------
    shared
        Each combination that both runs swept.
    changed
        The `unordered` names of those whose scores differ.
    average, picked, free
        The mean of the changed combinations, and each run's best as picked and free of selection.
    records_of_best, records_of_changed
        Each record's part in the differences of `picked` and of `average`.
    models
        The models of the samples, which have no part in any of the above.
    """

    shared: pd.DataFrame
    changed: list[str]
    average: pd.DataFrame | None
    picked: pd.DataFrame
    free: pd.DataFrame | None
    records_of_best: pd.DataFrame | None
    records_of_changed: pd.DataFrame | None
    models: ModelDifferences

    def table(self) -> pd.DataFrame:
        """Return the rows of ``differences.csv``."""
        parts = self.shared, self.models.table, self.picked, self.free
        return pd.concat(part[COLUMNS] for part in parts if part is not None and len(part))


class _Side:
    """A run with such errors by record as it has, or as a quick refit gives."""

    def __init__(self, run: Run, leading: list[str], everyone: set[str]) -> None:
        self.means, self.errors = run.means, run.errors
        if self.errors is None:
            self.errors = refitted_errors(run, list(dict.fromkeys([run.best, *leading])))
        self.known = pd.Index([])
        if self.errors is not None:
            own = PatientErrors.of(self.errors, run.segments, run.splits)
            self.by_patient = own.among(run.patients, everyone)
            self.known = self.by_patient.names.map(unordered)

    def knows(self, keys: list[str] | pd.Index) -> bool:
        return bool(pd.Index(keys).isin(self.known).all())

    def of(self, keys: list[str] | pd.Index) -> PatientErrors:
        return self.by_patient.only(self.known.get_indexer(keys))

    def by_record(self, keys: list[str]) -> pd.DataFrame:
        assert self.errors is not None
        rows = self.errors[self.errors["features"].isin(self.means.loc[keys, "features"])]
        return rows.groupby(RECORD)[list(ERRORS)].mean()


def differences(before: Run, after: Run) -> Differences:
    keys = after.means.index[after.means.index.isin(before.means.index)]
    scores = [run.means.loc[keys, list(RESAMPLED)] for run in (before, after)]
    changed = list(
        keys[~np.isclose(scores[0], scores[1], rtol=0, atol=ROUNDING, equal_nan=True).all(axis=1)]
    )
    highest = np.fmax(scores[0]["AUC"], scores[1]["AUC"])
    leading = list(highest.sort_values(ascending=False, kind="stable").index)
    everyone = before.patients | after.patients
    first, second = _Side(before, leading, everyone), _Side(after, leading, everyone)

    average = free = records_of_best = records_of_changed = None
    if changed and first.knows(changed) and second.knows(changed):
        average = paired_differences(first.of(changed).mean(), second.of(changed).mean(), _SEED)
        records_of_changed = _gains(first.by_record(changed), second.by_record(changed))
    if first.knows([before.best]) and second.knows([after.best]):
        records_of_best = _gains(first.by_record([before.best]), second.by_record([after.best]))
    if first.knows(before.means.index) and second.knows(after.means.index):
        # In one order on both sides, so that a tie picks the same combination.
        earlier, later = (side.of(side.known.sort_values()) for side in (first, second))
        free = difference_of_bests(earlier, later, _SEED).assign(features=FREE)
        free = None if free["difference"].isna().any() else free
    shared = _paired(first, second, keys, keys)
    # Scores that agree to the last digit need no refit to show that nothing changed.
    same = ~keys.isin(changed).repeat(len(RESAMPLED)) & (shared["difference"] == 0)
    shared.loc[same & shared["low"].isna(), ["low", "high"]] = 0.0
    return Differences(
        shared,
        changed,
        average,
        _paired(first, second, pd.Index([before.best]), pd.Index([after.best])).assign(
            features=PICKED
        ),
        free,
        records_of_best,
        records_of_changed,
        model_differences(before, after, _SEED),
    )


def _paired(first: _Side, second: _Side, before: pd.Index, after: pd.Index) -> pd.DataFrame:
    """Take the differences from the stored scores, and put the intervals around them."""
    scores = [
        side.means.loc[keys, list(RESAMPLED)].to_numpy().ravel()
        for side, keys in ((first, before), (second, after))
    ]
    change = scores[1] - scores[0]
    table = pd.DataFrame(
        {
            "features": second.means.loc[after, "features"].to_numpy().repeat(len(RESAMPLED)),
            "metric": np.tile(RESAMPLED, len(after)),
            "before": scores[0],
            "after": scores[1],
            "difference": np.where(np.abs(change) < ROUNDING, 0.0, change),
        }
    ).assign(low=np.nan, high=np.nan, beyond_chance=False)
    known = before.isin(first.known) & after.isin(second.known)
    if known.any():
        resampled = paired_differences(first.of(before[known]), second.of(after[known]), _SEED)
        rows = known.repeat(len(RESAMPLED))
        for end in ("low", "high"):
            reach = (resampled[end] - resampled["difference"]).to_numpy()
            table.loc[rows, end] = table.loc[rows, "difference"] + reach
        # On a part of the combinations, picked for their scores, no allowance can be made.
        table.loc[rows, "beyond_chance"] = resampled["beyond_chance"].to_numpy() & known.all()
    return table


def _gains(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Each column adds up to the difference in its score."""
    fewer = before.sub(after, fill_value=0)
    auc = (fewer["misordered_positives"] + fewer["misordered_negatives"]) / 2
    gains = pd.DataFrame({"AUC": auc, "SE": fewer["missed"], "SP": fewer["false_alarms"]})
    return gains.sort_values("AUC", ascending=False, kind="stable").reset_index()
