"""scikit-learn's ``SVC``: the reference engine, and the fall-back."""

import warnings
from typing import Any

from rhythmlab.arrays import BoolArray, FloatArray

BASE_STEPS, STEPS_PER_ROW = 1_000_000, 1000


def fit_svc(z: FloatArray, positive: BoolArray, costs: tuple[float, float], gamma: float) -> Any:
    """Return a fitted ``SVC``, or None if it does not converge."""
    # Imported here because it takes as long as hundreds of fits on the fast engine.
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.svm import SVC

    limit = min(BASE_STEPS + STEPS_PER_ROW * len(z), 2**31 - 1)
    svc = SVC(gamma=gamma, class_weight=dict(enumerate(costs)), max_iter=limit)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)
        try:
            svc.fit(z, positive.astype(int))
        except ValueError:
            # The rows were checked before, so this is SVC's refusal of weights that overflow.
            return None
    return svc if svc.fit_status_ == 0 else None
