"""A record's changes of rhythm, kept beside it in one form whatever they were read from."""

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from rhythmlab.atomic import write_bytes
from rhythmlab.errors import InputError
from rhythmlab.records.annotations import Annotations
from rhythmlab.records.database import CHANGES_SUFFIX

FORMAT_VERSION = 1


def write_changes(record: Path, changes: Sequence[tuple[float, str]]) -> Path:
    path = Path(f"{record}{CHANGES_SUFFIX}")
    write_bytes(path, json.dumps({"format": FORMAT_VERSION, "changes": changes}).encode())
    return path


def read_changes(record: Path, rate_hz: float) -> Annotations:
    """Return them as WFDB would have them: a ``+`` at each change."""
    path = Path(f"{record}{CHANGES_SUFFIX}")
    content = json.loads(path.read_bytes())
    if content["format"] > FORMAT_VERSION:
        raise InputError(f"{path}: written by a newer rhythmlab. Upgrade to read it.")
    times_s, rhythms = zip(*content["changes"], strict=True)
    samples = np.rint(np.array(times_s) * rate_hz).astype(np.int64)
    return Annotations(samples, ("+",) * len(samples), (0,) * len(samples), rhythms, path)
