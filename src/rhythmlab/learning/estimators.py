"""Fitting a user's estimator once: on a copy, seeded, and held to a number of threads."""

import random
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import clone

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError

# Beyond the logarithm of any probability that a float can hold.
_CERTAIN = 1000.0


def checked_name(estimator: Any, key: str) -> str:
    """Refuse what cannot be fitted. `key` is the setting that an error names."""
    if isinstance(estimator, type):
        name = estimator.__name__
        raise InputError(f"{key}: {name} is a class. Give an instance: {name}().")
    if not hasattr(estimator, "fit"):
        raise InputError(f"{key}: {type(estimator).__name__} has no method fit. Give a classifier.")
    return type(estimator).__name__


def require_scores(estimator: Any, key: str) -> None:
    if not (hasattr(estimator, "decision_function") or hasattr(estimator, "predict_proba")):
        raise InputError(
            f"{key}: {type(estimator).__name__} has neither decision_function nor predict_proba. "
            "Choose a classifier that gives scores."
        )


def prepared(estimator: Any, seed: int, threads: int) -> Any:
    """Copy an estimator, and fill in each ``random_state`` and ``n_jobs``, however nested."""
    model = clone(estimator, safe=False)
    if hasattr(model, "get_params") and hasattr(model, "set_params"):
        params, changes = model.get_params(), {}
        for key, value in params.items():
            owner, _, name = key.rpartition("__")
            if name == "random_state" and value is None:
                changes[key] = seed % 2**32
            elif name == "n_jobs" and not _is_serial(params.get(owner, model), value):
                changes[key] = threads
        model.set_params(**changes)
    return model


def scores_of(model: Any, x: NDArray[Any], key: str) -> FloatArray:
    """Return a value per row that rises with the evidence for 1, and predicts 1 above zero."""
    require_scores(model, key)
    if hasattr(model, "decision_function"):
        values = np.asarray(model.decision_function(x), dtype=np.float64)
        if values.shape == (len(x), 2):
            values = values[:, 1] - values[:, 0]
    else:
        shares = np.asarray(model.predict_proba(x), dtype=np.float64)
        shares = np.clip(shares[:, 1] if shares.shape == (len(x), 2) else shares, 0, 1)
        # Subtracting 0.5 would round small probabilities to ties, and the log-odds keep them apart.
        with np.errstate(divide="ignore"):
            values = np.clip(np.log(shares / (1 - shares)), -_CERTAIN, _CERTAIN)
    if values.shape not in ((len(x),), (len(x), 1)):
        raise ValueError(f"its scores for {len(x)} rows have the shape {values.shape}.")
    if missing := np.isnan(values).sum():
        raise ValueError(f"{missing:,} of its {len(x):,} scores are NaN.")
    return np.nan_to_num(values.ravel())


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed the global generators, which a class with no ``random_state`` may draw from."""
    before = random.getstate(), np.random.get_state()  # noqa: NPY002
    random.seed(seed)
    np.random.seed(seed % 2**32)  # noqa: NPY002
    try:
        yield
    finally:
        random.setstate(before[0])
        np.random.set_state(before[1])  # noqa: NPY002


@contextmanager
def torch_held(seed: int, threads: int) -> Iterator[None]:
    """PyTorch has a generator and a pool of threads of its own. It is set only if it is loaded."""
    torch = sys.modules.get("torch")
    if torch is None:
        yield
        return
    state, earlier_threads = torch.get_rng_state(), torch.get_num_threads()
    torch.manual_seed(seed)
    torch.set_num_threads(threads)
    try:
        yield
    finally:
        torch.set_rng_state(state)
        torch.set_num_threads(earlier_threads)


def _is_serial(estimator: Any, n_jobs: int | None) -> bool:
    """To scikit-learn None means one job. To others, such as LightGBM, it means every core."""
    return n_jobs is None and type(estimator).__module__.startswith("sklearn.")
