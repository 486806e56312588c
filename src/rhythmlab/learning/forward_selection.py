"""Sequential forward selection, as MATLAB's ``sequentialfs`` does it.

scikit-learn's selector forgets the order of its choices, and cannot choose every column.
"""

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.learning.linear import fit_linear, row_weights
from rhythmlab.learning.splits import TEST, TRAIN, Roles


def select_forward(
    x: FloatArray, labels: IntArray, folds: Roles, cost: float, balanced: bool
) -> list[int]:
    """Add the column that leaves the fewest errors over `folds`, while that lowers the errors.

    Returns at least one column, in the order chosen. A tie goes to the earlier column. With
    `balanced`, errors are weighted as the SVM weights them.
    """
    weights = row_weights(labels, balanced)

    def errors_with(columns: list[int]) -> float:
        wrong = np.zeros(len(labels))
        for train, test in zip(folds == TRAIN, folds == TEST, strict=True):
            model = fit_linear(x[train][:, columns], labels[train], cost, balanced)
            wrong[test] += (model.decision(x[test][:, columns]) > 0) != labels[test]
        return round(float(wrong @ weights), 9)  # So that the order of a sum breaks no tie.

    chosen: list[int] = []
    fewest = np.inf
    while left := [column for column in range(x.shape[1]) if column not in chosen]:
        errors = [errors_with([*chosen, column]) for column in left]
        if min(errors) >= fewest:
            break
        fewest = min(errors)
        chosen.append(left[errors.index(fewest)])
    return chosen
