"""Loading a feature, running it, and checking what it returns."""

import importlib
import importlib.util
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.features.catalogue import Entry
from rhythmlab.features.windows import Windows
from rhythmlab.store.code import PACKAGE


def extract(
    entry: Entry, windows: Windows, settings: Mapping[str, Any] | None = None
) -> FloatArray:
    """Return one feature's value for every window. It gets those of `settings` that it names."""
    entry.check_window(windows.window_s)
    if not len(windows):
        return np.empty(0)
    function = getattr(_module(entry.path), entry.function)
    named = {name: value for name, value in (settings or {}).items() if name in entry.settings}
    values = np.asarray(function(windows, **named), dtype=np.float64)
    if values.shape != (len(windows),):
        raise InputError(
            f"{entry.path}: {entry.name} returned an array of shape {values.shape} for "
            f"{len(windows)} windows. Return one number per window."
        )
    if not np.isfinite(values).all():
        first = int(np.argmin(np.isfinite(values)))
        raise InputError(
            f"{entry.path}: {entry.name} is {values[first]} in the window at "
            f"{first * windows.window_s:g} s. Give it a finite value on all windows, even flat."
        )
    return values


@cache
def _module(path: Path) -> ModuleType:
    if path.is_relative_to(PACKAGE):
        parts = path.relative_to(PACKAGE.parent).with_suffix("").parts
        return importlib.import_module(".".join(parts))
    spec = importlib.util.spec_from_file_location(f"rhythmlab_plugin_{path.stem}", path)
    if spec is None or spec.loader is None:
        raise InputError(f"{path}: a plug-in must be a Python file ending in .py.")
    # A plug-in may import the modules beside it.
    sys.path.append(str(path.parent))
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
