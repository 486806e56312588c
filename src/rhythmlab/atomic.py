"""Writing a file so that it is either whole or absent."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

PARTIAL_PREFIX = ".partial-"


@contextmanager
def atomic_path(destination: Path) -> Iterator[Path]:
    """Yield a scratch path, with the same suffix, that replaces `destination` on success."""
    destination.parent.mkdir(parents=True, exist_ok=True)
    scratch = destination.with_name(f"{PARTIAL_PREFIX}{os.urandom(8).hex()}{destination.suffix}")
    try:
        yield scratch
        scratch.replace(destination)
    finally:
        scratch.unlink(missing_ok=True)


def write_bytes(destination: Path, content: bytes) -> None:
    with atomic_path(destination) as scratch:
        scratch.write_bytes(content)
