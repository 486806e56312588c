"""Running a feature, a filter or a beat detector, and checking what it returns."""

import importlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from copy import deepcopy
from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.errors import InputError
from rhythmlab.features.catalogue import Entry
from rhythmlab.features.windows import Windows
from rhythmlab.plugins import Plugin, alias_of, explained
from rhythmlab.store import reads
from rhythmlab.store.code import PACKAGE
from rhythmlab.store.module_state import keeps_state


def plugin_of(entry: Entry) -> Plugin | None:
    """Prepare a new load of a function's file, unless it is built in and can keep no state."""
    if entry.path.is_relative_to(PACKAGE) and not keeps_state(entry.path):
        return None
    return Plugin(entry.path, entry.function)


def extract(
    entry: Entry,
    windows: Windows,
    settings: Mapping[str, Any] | None = None,
    plugin: Plugin | None = None,
    *,
    params: Mapping[str, Any] | None = None,
) -> FloatArray:
    """Return one feature's value for every window. It gets those of `settings` that it names.

    It gets all of `params`, which are its own.
    A plug-in is loaded anew, so that no call sees what another left, unless `plugin` is given.
    """
    entry.check_window(windows.window_s)
    if not len(windows):
        return np.empty(0)
    # A copy, so that a feature which changes a list cannot change what the next record gets.
    arguments = _named(entry, settings) | deepcopy(dict(params or {}))
    with running(entry, plugin) as function:
        values = np.array(function(windows, **arguments), dtype=np.float64)
    return checked_column(values, windows, f"{entry.place}: {entry.name}")


def checked_column(values: FloatArray, windows: Windows, feature: str) -> FloatArray:
    if values.shape != (len(windows),):
        raise InputError(
            f"{feature} returned an array of shape {values.shape} for {len(windows)} windows. "
            "Return one number per window."
            + (" With hop_s set, they begin at windows.starts." if windows.hop_s else "")
        )
    if not np.isfinite(values).all():
        first = int(np.argmin(np.isfinite(values)))
        start_s = windows.starts[first] / windows.rate_hz
        raise InputError(
            f"{feature} is {values[first]} in the window at {start_s:g} s. "
            "Give it a finite value on all windows, even flat."
        )
    return values


def apply_filter(
    entry: Entry, bridged: FloatArray, rate_hz: float, settings: Mapping[str, Any] | None = None
) -> FloatArray:
    """Filter a lead whose gaps are bridged."""
    with running(entry) as function:
        result = function(bridged.copy(), rate_hz, **_named(entry, settings))
        filtered = np.ascontiguousarray(result, dtype=np.float64)
    if filtered.shape != bridged.shape or not np.isfinite(filtered).all():
        raise InputError(
            f"{entry.place}: the filter {entry.name} returned an array of shape {filtered.shape}, "
            f"with {np.count_nonzero(~np.isfinite(filtered))} values that are not finite, for "
            f"{len(bridged)} samples. Return one finite value per sample."
        )
    return filtered


def detect_beats(entry: Entry, filtered: FloatArray, rate_hz: float) -> IntArray:
    """Return the samples at which a beat detector finds beats, in rising order."""
    with running(entry) as function:
        found = np.array(function(filtered.copy(), rate_hz))
    numbers = found.ndim == 1 and found.dtype.kind in "iuf"
    if not numbers or not ((found >= 0) & (found < len(filtered)) & (found % 1 == 0)).all():
        raise InputError(
            f"{entry.place}: the beat detector {entry.name} must return a list of sample numbers, "
            f"whole and from 0 to {len(filtered) - 1}. Times in seconds and masks are not taken."
        )
    return np.unique(found).astype(np.int64)


def _named(entry: Entry, settings: Mapping[str, Any] | None) -> dict[str, Any]:
    return {name: value for name, value in (settings or {}).items() if name in entry.settings}


@contextmanager
def running(entry: Entry, plugin: Plugin | None = None) -> Iterator[Callable[..., Any]]:
    """Load a marked function, and watch what it reads while the block runs."""
    if plugin := plugin or plugin_of(entry):
        with plugin.running(entry.name) as module:
            yield getattr(module, alias_of(entry.line))
        return
    with explained(entry.name, entry.path):
        name = ".".join(entry.path.relative_to(PACKAGE.parent).with_suffix("").parts)
        function = getattr(importlib.import_module(name), entry.function)
        with reads.watching(closely=False):
            yield function
