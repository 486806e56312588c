"""Listing, verifying and pruning a cache."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from rhythmlab.atomic import PARTIAL_PREFIX
from rhythmlab.store.content import Store, file_digest, payload_of

FILES = "files"
_ABANDONED_AFTER_S = 3600


@dataclass(frozen=True)
class Item:
    """One file in the cache. `kind` is its stage, or `FILES` for a stored output."""

    path: Path
    kind: str
    size: int
    used: float

    @property
    def is_partial(self) -> bool:
        return self.path.name.startswith(PARTIAL_PREFIX)


def items(store: Store) -> Iterator[Item]:
    stages = sorted(store.entries.glob("*"))
    for kind, folder in [*((stage.name, stage) for stage in stages), (FILES, store.blobs)]:
        for path in folder.glob("??/*"):
            with suppress(FileNotFoundError):  # A run may be renaming it.
                status = path.stat()
                yield Item(path, kind, status.st_size, status.st_mtime)


def is_sound(item: Item) -> bool:
    if item.kind != FILES:
        return payload_of(item.path) is not None
    try:
        return file_digest(item.path) == item.path.name
    except OSError:
        return False


def prunable(store: Store, unused_days: float | None, max_bytes: float | None) -> list[Item]:
    """Choose what was left by killed jobs, what has lain unused, and the oldest beyond a size."""
    now = time.time()
    chosen = []
    total = 0
    for item in sorted(items(store), key=lambda item: -item.used):
        idle_s = now - item.used
        if item.is_partial:
            spent = idle_s > _ABANDONED_AFTER_S
        else:
            total += item.size
            spent = unused_days is not None and idle_s >= unused_days * 86400
            spent |= max_bytes is not None and total > max_bytes
        if spent:
            chosen.append(item)
    return chosen
