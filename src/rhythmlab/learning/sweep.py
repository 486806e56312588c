"""The sweep: every combination of features, trained and tested on the same splits."""

import hashlib
import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray
from rhythmlab.learning.fit_cache import DIGEST_BYTES, cached_fits
from rhythmlab.learning.metrics import COUNTS, METRICS, score, score_by_unit
from rhythmlab.learning.record_errors import ERRORS
from rhythmlab.learning.splits import TEST
from rhythmlab.learning.svm.settings import SvmSettings
from rhythmlab.learning.tuning import TunedSvm
from rhythmlab.learning.validation import (
    Fit,
    Learner,
    Splits,
    decision_values,
    fitter_of,
)
from rhythmlab.store.cache import Cache

if TYPE_CHECKING:
    import pandas as pd

Combination = tuple[str, ...]

FORMAT_VERSION = 2


def combinations(names: Sequence[str], sizes: Iterable[int]) -> list[Combination]:
    """List the subsets of each size, smallest first, each in the order of `names`."""
    return [each for size in sorted(set(sizes)) for each in itertools.combinations(names, size)]


def count_combinations(features: int, sizes: Iterable[int]) -> int:
    """Count what `combinations` would list, without listing it."""
    return sum(math.comb(features, size) for size in set(sizes))


@dataclass(frozen=True, eq=False)
class Results:
    """A row per split: its `METRICS`, the number of its tuned setting, and its units' errors."""

    scores: FloatArray
    choices: FloatArray
    error_counts: FloatArray

    def with_choices(self) -> FloatArray:
        return np.column_stack([self.scores, self.choices])


@dataclass(frozen=True, eq=False)
class Sweep:
    """Feature columns and the splits of each protocol, all over the same rows.

    With `sort_columns` the SVM gets the columns by name, so that their order in a config moves not
    even the last bit. Any other classifier may tell its columns apart, and gets them as listed.
    """

    columns: Mapping[str, FloatArray]
    protocols: Mapping[str, Splits]
    sort_columns: bool = True

    def results(
        self,
        combination: Sequence[str],
        protocols: Sequence[str],
        learner: Learner,
        cache: Cache | None = None,
        *,
        by_unit: bool = False,
    ) -> Results:
        """Fit every split of the protocols, one protocol after another."""
        wanted = [(name, split) for name in protocols for split in range(len(self.protocols[name]))]

        def compute(places: Sequence[int]) -> list[FloatArray]:
            x, rows = self._matrix(combination, learner), []
            for name, group in itertools.groupby((wanted[p] for p in places), lambda fit: fit[0]):
                splits, chosen = self.protocols[name], [split for _, split in group]
                fitter = fitter_of(x, splits, learner)
                rows += [_as_row(fitter(splits.roles[split]), splits, by_unit) for split in chosen]
            return rows

        if cache is None:
            fits = np.array(compute(range(len(wanted))))
        else:
            digests = [self._split_digests[name][split] for name, split in wanted]
            # The first split stands for the seed and the cohort, so that no entry grows for ever.
            identity = [*self._identity(combination, learner), by_unit, digests[0].hex()]
            fits = np.array(cached_fits(cache, identity, digests, compute))
        scores, choices, errors = np.split(fits, [len(METRICS), len(METRICS) + 1], axis=1)
        return Results(
            scores.copy(),
            choices.flatten(),
            errors.reshape(len(fits), len(ERRORS), errors.shape[1] // len(ERRORS)),
        )

    def scores(
        self,
        combination: Sequence[str],
        protocols: Sequence[str],
        learner: Learner,
        cache: Cache | None = None,
    ) -> FloatArray:
        """Return the `METRICS` of every split of the protocols."""
        return self.results(combination, protocols, learner, cache).scores

    def table(
        self,
        combinations: Iterable[Combination],
        protocol: str,
        learner: Learner,
        cache: Cache | None = None,
    ) -> "pd.DataFrame":
        """Return a row per combination and split."""
        results = {names: self.scores(names, [protocol], learner, cache) for names in combinations}
        return scores_frame(results, protocol)

    def decisions(
        self,
        combination: Sequence[str],
        protocol: str,
        learner: Learner,
        cache: Cache | None = None,
    ) -> FloatArray:
        """Return the decision values behind `scores`: a row per split, NaN off its test rows."""
        splits = self.protocols[protocol]
        if cache is None:
            return decision_values(self._matrix(combination, learner), splits, learner)

        def compute(places: Sequence[int]) -> list[FloatArray]:
            fitter, found = fitter_of(self._matrix(combination, learner), splits, learner), []
            for split in places:
                values = np.full(len(splits.labels), np.nan)
                if fit := fitter(splits.roles[split]):
                    values[fit.rows] = fit.decisions
                found.append(values[splits.rows(split, TEST)])
            return found

        digests = self._split_digests[protocol]
        identity = ["decisions", *self._identity(combination, learner), digests[0].hex()]
        decisions = np.full((len(splits), len(splits.labels)), np.nan)
        for split, tested in enumerate(cached_fits(cache, identity, digests, compute)):
            decisions[split, splits.rows(split, TEST)] = tested
        return decisions

    def save(self, path: Path) -> None:
        """Write plain arrays, which a shard can read without importing pandas."""
        first = next(iter(self.protocols.values()))
        arrays: dict[str, Any] = {"labels": first.labels, "units": first.units}
        arrays |= {"patients": first.patient_of_unit()}
        arrays |= {f"column.{name}": column for name, column in self.columns.items()}
        arrays |= {f"roles.{name}": splits.roles for name, splits in self.protocols.items()}
        with path.open("wb") as file:
            np.savez(file, format=FORMAT_VERSION, **arrays)

    @classmethod
    def load(cls, path: Path) -> "Sweep":
        with np.load(path, allow_pickle=False) as file:
            arrays = dict(file)

        def named(prefix: str) -> dict[str, Any]:
            return {k.removeprefix(prefix): v for k, v in arrays.items() if k.startswith(prefix)}

        rows = arrays["labels"], arrays["units"]
        protocols = {
            name: Splits(*rows, roles, arrays["patients"])
            for name, roles in named("roles.").items()
        }
        return cls(named("column."), protocols)

    def _identity(self, combination: Sequence[str], learner: Learner) -> list[Any]:
        columns = [self._column_digests[name] for name in self._ordered(combination, learner)]
        method = asdict(learner) if isinstance(learner, SvmSettings) else learner.identity()
        return [columns, method]

    def _ordered(self, combination: Sequence[str], learner: Learner) -> Sequence[str]:
        by_name = self.sort_columns and isinstance(learner, SvmSettings | TunedSvm)
        return sorted(combination) if by_name else combination

    def _matrix(self, combination: Sequence[str], learner: Learner) -> FloatArray:
        return np.column_stack([self.columns[name] for name in self._ordered(combination, learner)])

    @cached_property
    def _column_digests(self) -> dict[str, str]:
        return {name: _digest(column).hex() for name, column in self.columns.items()}

    @cached_property
    def _split_digests(self) -> dict[str, list[bytes]]:
        digests = {}
        for name, splits in self.protocols.items():
            rows = _digest(
                splits.labels, splits.units, splits.units_in_play(), splits.patient_of_unit()
            )
            digests[name] = [_digest(np.array(rows), roles) for roles in splits.roles]
        return digests


def scores_frame(
    results: Mapping[Combination, FloatArray],
    protocol: str,
    tuned: Sequence[Mapping[str, Any]] = (),
) -> "pd.DataFrame":
    """Turn the scores of each combination into a table with a row per fit.

    The columns are ``protocol``, ``split`` (from 0), ``features`` (names joined by ``+``) and the
    `METRICS`. Counts are integers, missing where a split could not be trained. With `tuned`,
    a last value after the `METRICS` is the place in it of the settings that the fit chose.
    """
    # Imported here so that a job that only fits does not pay for it.
    import pandas as pd

    values = np.concatenate(list(results.values())) if results else np.empty((0, len(METRICS)))
    lengths = [len(scores) for scores in results.values()]
    frame = pd.DataFrame(values[:, : len(METRICS)], columns=list(METRICS))
    # Plain integers where possible, because NumPy code chokes on the nullable kind.
    whole = "Int64" if frame["TP"].isna().any() else "int64"
    frame = frame.astype(dict.fromkeys(COUNTS, whole))
    names = np.array(["+".join(combination) for combination in results], dtype=object)
    frame.insert(0, "features", pd.array(names.repeat(lengths), dtype="str"))
    frame.insert(0, "split", np.concatenate([np.arange(length) for length in [0, *lengths]]))
    frame.insert(0, "protocol", protocol)
    if tuned:
        frame = frame.join(pd.DataFrame(tuned).reindex(values[:, -1]).reset_index(drop=True))
    return frame


def _as_row(fit: Fit | None, splits: Splits, by_unit: bool) -> FloatArray:
    units = splits.roles.shape[1] if by_unit else 0
    if fit is None:
        return np.full(len(METRICS) + 1 + len(ERRORS) * units, np.nan)
    labels = splits.labels.take(fit.rows)
    if not by_unit:
        return np.append(score(labels, fit.decisions), fit.choice)
    scores, errors = score_by_unit(labels, fit.decisions, splits.units.take(fit.rows), units)
    return np.concatenate([scores, [fit.choice], errors.ravel()])


def _digest(*arrays: NDArray[Any]) -> bytes:
    digest = hashlib.sha256()
    for array in arrays:
        digest.update(f"{array.dtype.str}{array.shape}".encode() + array.tobytes())
    return digest.digest()[:DIGEST_BYTES]
