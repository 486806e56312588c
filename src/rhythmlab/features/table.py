"""From a raw lead to a table of features, outside the workflow."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from rhythmlab.dsp.filters import preprocess
from rhythmlab.errors import InputError, suggestion
from rhythmlab.features.catalogue import NOT_IN_TABLE_3, TABLE_3, catalogue
from rhythmlab.features.decorator import decorated
from rhythmlab.features.extraction import checked_column, extract
from rhythmlab.features.parameters import checked_params
from rhythmlab.features.windows import Windows

Feature = str | Callable[..., Any]


def extract_features(
    millivolts: ArrayLike,
    rate_hz: float,
    features: Iterable[Feature] | Feature | None = None,
    window_s: float = 8,
    plugins: Iterable[str | PathLike[str]] = (),
    hop_s: float | None = None,
    feature_params: Mapping[str, Mapping[str, Any]] | None = None,
) -> pd.DataFrame:
    """Filter one raw lead as the main study does, and compute features on its windows.

    Parameters
    ----------
    millivolts
        The samples of one lead. NaN marks an invalid one.
    rate_hz
        The sampling rate, from 100 to 1,000.
    features
        Names of features, or functions decorated with `feature`. A function that this program has
        decorated can also be given by its name. By default, the main study's 26 features.
    window_s
        The length of a window, from 1 to 60. A shorter remainder at the end is left out.
    plugins
        Python files that define further features.
    hop_s
        The time from one window's start to the next, from 0.25. By default, `window_s`.
    feature_params
        Keyword parameters by feature, as in ``{"Above": {"threshold": 0.4}}``.

    Returns
    -------
    A row per window: ``start_s``, then a column per feature.

    Raises
    ------
    InputError
        If an argument cannot be used, or a feature returns no finite number for some window.
    """
    samples = _checked_lead(millivolts, rate_hz, window_s)
    single = isinstance(features, str) or callable(features)
    chosen: Any = (
        [features] if single else (*TABLE_3, *NOT_IN_TABLE_3) if features is None else features
    )
    known = catalogue(map(Path, [plugins] if isinstance(plugins, str | PathLike) else plugins))
    if hop_s is not None and not 0.25 <= hop_s <= 3600:
        raise InputError(f"hop_s is {hop_s}. Give from 0.25 to 3,600 seconds.")
    windows = Windows(preprocess(samples, rate_hz), float(rate_hz), float(window_s), hop_s=hop_s)
    columns = {"start_s": windows.starts / rate_hz}
    params = feature_params or {}
    for feature in chosen:
        if callable(feature):
            name, values = _run_function(feature, windows, params)
        elif feature in known:
            own = checked_params(known[feature], params.get(feature, {}))
            name, values = feature, extract(known[feature], windows, params=own)
            if not _is_from(decorated.get(feature), known[feature].path):
                raise InputError(
                    f"{feature!r} names both the feature in {known[feature].path} and a function "
                    "of yours. Give yours another name, or pass the function itself."
                )
        elif feature in decorated:
            name, values = _run_function(decorated[feature], windows, params)
        else:
            hint = suggestion(str(feature), [*known, *decorated])
            raise InputError(f"features: no feature {feature!r}. {hint}")
        if name in columns:
            raise InputError(f"features: two columns would be named {name!r}. Rename one.")
        columns[name] = values
    if unused := sorted(params.keys() - columns.keys()):
        raise InputError(f"feature_params: {unused[0]} is not among the features. Add it to them.")
    return pd.DataFrame(columns)


def _checked_lead(millivolts: ArrayLike, rate_hz: float, window_s: float) -> Any:
    samples = np.asanyarray(millivolts)
    if samples.ndim != 1 or samples.dtype.kind not in "iuf":
        raise InputError(
            "millivolts must be the numbers of one lead, not an array of shape "
            f"{samples.shape} and type {samples.dtype}."
        )
    if not 100 <= rate_hz <= 1000:
        raise InputError(f"rate_hz is {rate_hz}. The features take 100 to 1,000 Hz: resample.")
    if not 1 <= window_s <= 60:
        raise InputError(f"window_s is {window_s}. Give from 1 to 60 seconds.")
    if len(samples) < round(window_s * rate_hz):
        raise InputError(
            f"The lead lasts {len(samples) / rate_hz:g} s, less than one window of {window_s:g} s."
        )
    return np.ma.filled(samples.astype(np.float64), np.nan)


def _run_function(
    function: Callable[..., Any], windows: Windows, params: Mapping[str, Mapping[str, Any]]
) -> tuple[str, Any]:
    name = getattr(function, "feature_name", None)
    if name is None:
        raise InputError(f'features: decorate {function!r} with @feature("Name").')
    if windows.window_s < (shortest_s := vars(function)["feature_shortest_s"]):
        raise InputError(f"{name} needs windows of at least {shortest_s:g} s. Raise window_s.")
    own = params.get(name, {})
    try:
        inspect.signature(function, follow_wrapped=bool(own)).bind(windows, **own)
    except TypeError as error:
        raise InputError(f"feature_params.{name}: {error}.") from error
    values = np.array(function(windows, **own), dtype=np.float64)
    return name, checked_column(values, windows, name)


def _is_from(function: Callable[..., Any] | None, path: Path) -> bool:
    return function is None or Path(inspect.unwrap(function).__code__.co_filename).resolve() == path
