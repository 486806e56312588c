"""Writing CSV that is safe to open in a spreadsheet."""

from pathlib import Path
from typing import Any

import pandas as pd

from rhythmlab.atomic import write_bytes

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(frame: pd.DataFrame, path: Path) -> None:
    """Write atomically, without the index. Text that would run as a formula gets a ``'`` first."""
    safe = frame.copy()
    for name in safe.select_dtypes(exclude=["number", "bool"]).columns:
        safe[name] = safe[name].map(_as_text)
    text = safe.rename(columns=_as_text).to_csv(index=False, lineterminator="\n")
    write_bytes(path, text.encode(errors="replace"))


def _as_text(value: Any) -> Any:
    is_formula = isinstance(value, str) and len(value) > 1 and value.startswith(_FORMULA_STARTS)
    return f"'{value}" if is_formula else value
