"""What differs between two runs: settings, code, library versions, data and features' values."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from rhythmlab.experiment.compare.run import Run
from rhythmlab.experiment.predictions import WINDOW
from rhythmlab.experiment.settings import MainStudy
from rhythmlab.parquet import read_table

_KINDS = {"config": "Settings", "code": "Code", "versions": "Versions", "data": "Data"}
_DIGEST_SHOWN = 10
_ABSENT = "absent"


def changes(before: Run, after: Run) -> pd.DataFrame:
    """Tabulate ``kind``, ``name``, ``before`` and ``after``."""
    rows = [*_recorded(before.described or {}, after.described or {}), *_values(before, after)]
    return pd.DataFrame(rows, columns=["kind", "name", "before", "after"])


def _recorded(before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[tuple[str, ...]]:
    for key, kind in _KINDS.items():
        if key not in before or key not in after:
            continue
        first, second = _flat(before[key]), _flat(after[key])
        if key == "config":
            # A run older than a setting had it at its default.
            defaults = _flat(MainStudy().plain())
            first, second = defaults | first, defaults | second
        for name in sorted(first.keys() | second.keys()):
            values = first.get(name), second.get(name)
            if values[0] == values[1]:
                continue
            if key in ("code", "data"):
                yield kind, name, *(str(value or _ABSENT)[:_DIGEST_SHOWN] for value in values)
            elif name in ("features", "also_extract"):
                yield kind, name, _only_in(*values), _only_in(*values[::-1])
            else:
                yield kind, name, *map(_text, values)


def _values(before: Run, after: Run) -> Iterator[tuple[str, ...]]:
    files = [run.folder / "features.parquet" for run in (before, after)]
    if not all(file.is_file() for file in files):
        return
    first, second = (read_table(file).set_index(WINDOW).sort_index() for file in files)
    if first.index.equals(second.index):
        for name in first.columns.intersection(second.columns):
            if count := np.count_nonzero(first[name].to_numpy() != second[name].to_numpy()):
                means = f"mean {first[name].mean():.4g}", f"mean {second[name].mean():.4g}"
                yield "Feature values", name, means[0], f"{means[1]}; {count:,} windows differ"


def _flat(nested: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in nested.items():
        name = f"{prefix}{key}"
        flat |= _flat(value, f"{name}.") if isinstance(value, Mapping) else {name: value}
    return flat


def _only_in(names: Any, others: Any) -> str:
    extra = [name for name in names if name not in others]
    return f"{len(names)} features" + (f", with {', '.join(extra)}" if extra else "")


def _text(value: Any) -> str:
    if value is None:
        return _ABSENT
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
