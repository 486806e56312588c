"""Scores of every combination on resampled patients, with no refit.

A resampling weights each patient by how often it was drawn. SE and SP are then ratios of weighted
errors to weighted windows. The AUC would need a count for every pair of patients and every
combination, which is gigabytes at 1,000 patients. Its error is taken instead as the product of the
relative changes on the positive and on the negative side. That is exact for the sample itself, and
to first order around it, like the clustered DeLong variance (Obuchowski 1997).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.learning.bootstrap import RESAMPLED
from rhythmlab.learning.record_errors import ERRORS, error_points, most_errors
from rhythmlab.learning.split_tables import RECORD, splits_of

REPLICATES = 2000
FEW_PATIENTS = 10
"""With fewer people in a class, an interval from resampling them is itself a matter of chance."""
AUC = RESAMPLED.index("AUC")
# Bounds the memory of a block of replicates × combinations.
_BLOCK_CELLS = 500_000


@dataclass(frozen=True, eq=False)
class PatientErrors:
    """`points` are `ERRORS` × patients × combinations. `most` is that of a classifier always wrong.

    Patients are in the order of their names.
    """

    names: pd.Index
    points: FloatArray
    most: FloatArray

    @classmethod
    def of(
        cls, errors: pd.DataFrame, segments: pd.DataFrame, splits: pd.DataFrame
    ) -> "PatientErrors":
        """Sum a table with ``features``, ``database``, ``record`` and the `ERRORS` by patient."""
        by_record = splits_of(segments, splits, "records")
        patients = by_record.patient_of_unit()
        counts = most_errors(by_record)
        most = np.array([np.bincount(patients, row) for row in error_points(counts, counts)], float)
        records = pd.MultiIndex.from_frame(segments[RECORD].drop_duplicates())
        patient = patients[records.get_indexer(pd.MultiIndex.from_frame(errors[RECORD]))]
        combination, names = pd.factorize(errors["features"])
        cells, shape = patient * len(names) + combination, (most.shape[1], len(names))
        points = [np.bincount(cells, errors[kind], np.prod(shape)) for kind in ERRORS]
        return cls(names, np.reshape(points, (len(ERRORS), *shape)), most)

    @property
    def patients(self) -> int:
        return self.most.shape[1]

    def only(self, places: IntArray | Sequence[int]) -> "PatientErrors":
        return PatientErrors(self.names[places], self.points[:, :, places], self.most)

    def among(self, own: Iterable[str], everyone: Iterable[str]) -> "PatientErrors":
        """Add those of `everyone` who are not among its `own` patients, with no window or error."""
        names = pd.Index(sorted(set(everyone)))
        places = names.get_indexer(sorted(set(own)))
        points = np.zeros((len(ERRORS), len(names), len(self.names)))
        most = np.zeros((len(ERRORS), len(names)))
        points[:, places], most[:, places] = self.points, self.most
        return PatientErrors(self.names, points, most)

    def mean(self) -> "PatientErrors":
        """Stand in for all the combinations with one, whose errors are their mean."""
        return PatientErrors(pd.Index(["mean"]), self.points.mean(axis=2, keepdims=True), self.most)

    def scores(self, weights: FloatArray) -> FloatArray:
        """Return `RESAMPLED` × rows of `weights` × combinations, in percent."""
        wrong, most = weights @ self.points, (self.most @ weights.T)[:, :, None]
        return _scores(wrong, most, self.points[2].sum(axis=0))

    def scores_of_best(self, weights: FloatArray) -> FloatArray:
        """Choose by AUC on the patients drawn, and score on those left out (Tsamardinos 2018).

        Returns `RESAMPLED` × rows of `weights`. A row whose patients lack a class is NaN.
        """
        return self.pick_best(weights)[1]

    def pick_best(self, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the AUC by which each best is chosen, or else −1, and `scores_of_best`."""
        highest, scores = [], []
        for rows in blocks(len(weights), len(self.names)):
            auc = self.scores(weights[rows])[AUC]
            ranked = np.nan_to_num(auc, nan=-1)
            highest.append(ranked.max(axis=1))
            best = self.points[:, :, ranked.argmax(axis=1)]
            left_out = (weights[rows] == 0).astype(np.float64)
            wrong = np.einsum("rp,epr->er", left_out, best)
            found = _scores(wrong, self.most @ left_out.T, best[2].sum(axis=0))
            scores.append(np.where(np.isnan(auc).all(axis=1), np.nan, found))
        return np.concatenate(highest), np.concatenate(scores, axis=1)

    def tails(self) -> FloatArray:
        """Return for each of `RESAMPLED` the share of replicates beyond a 95 % interval's end.

        It is under 2.5 % where few patients hold most of a class, since percentiles of a small
        sample are too narrow (Hesterberg's expanded interval, with Kish's effective number).
        """
        with np.errstate(invalid="ignore", divide="ignore"):
            effective = self.most.sum(axis=1) ** 2 / (self.most**2).sum(axis=1)
        counts = np.fmax([*effective[:2], effective[2:].min()], 2)
        return special.ndtr(np.sqrt(counts / (counts - 1)) * special.stdtrit(counts - 1, 0.025))


def blocks(count: int, across: int) -> Iterator[slice]:
    """Cut `count` rows, each of `across` cells, into blocks that fit in little memory."""
    step = max(1, _BLOCK_CELLS // max(across, 1))
    return (slice(start, start + step) for start in range(0, count, step))


def _scores(wrong: FloatArray, most: FloatArray, misordered: FloatArray) -> FloatArray:
    with np.errstate(invalid="ignore", divide="ignore"):
        rates = 100 * wrong / most
    pairs = np.minimum(rates[2] * rates[3] / np.where(misordered > 0, misordered, 1), 100)
    return 100 - np.stack([rates[0], rates[1], pairs])
