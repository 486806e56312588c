"""Compiling hot loops with numba, with a disk cache that cannot go stale.

numba's own cache watches only the modification time of the file that defines a function, so it
misses an edit to a kernel called from another file. It also keeps the code for all CPUs behind one
index, which nodes on a shared disk can overwrite at once. Here the folder is named after the CPU
and the source with everything that it imports, so neither can happen.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numba.core.registry import cpu_target

from rhythmlab.store import reads
from rhythmlab.store.code import code_of

F = TypeVar("F", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[F], F]:
    """Like ``numba.njit(**options)``, cached on disk, without the GIL, dividing as NumPy does."""

    def compile_lazily(function: F) -> F:
        dispatcher = numba.njit(**{"nogil": True, "error_model": "numpy", **options})(function)
        # Machine code names its module and freezes its globals, so a plug-in's is not kept.
        ours = function.__module__.startswith("rhythmlab.")
        if numba.config.DISABLE_JIT or not ours or not _is_writable(_cache_root()):
            return cast(F, dispatcher)
        before = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{ContentLocator.__name__}"
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = before
        return cast(F, dispatcher)

    return compile_lazily


class ContentLocator:
    """Tells numba where a kernel's machine code is kept."""

    def __init__(self, function: Callable[..., Any], source_file: str) -> None:
        self._py_file = source_file
        self._line = function.__code__.co_firstlineno
        # Machine code imports its module by name, so a file that has moved needs its own.
        self._folder = (
            _cache_root() / _cpu_digest() / f"{function.__module__}-{_source_digest(source_file)}"
        )
        reads.ignore(self._folder.parent)

    @classmethod
    def from_function(cls, function: Callable[..., Any], source_file: str) -> "ContentLocator":
        return cls(function, source_file)

    def ensure_cache_path(self) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(self._folder)

    def get_source_stamp(self) -> str:
        return self._folder.name

    def get_disambiguator(self) -> str:
        return str(self._line)


def _cache_root() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen) if chosen else platformdirs.user_cache_path("rhythmlab") / "kernels"


@cache
def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@cache
def _cpu_digest() -> str:
    """Digest the architecture, model and instruction sets that numba compiles for."""
    target = cpu_target.target_context.codegen().magic_tuple()
    return hashlib.sha256(repr((numba.__version__, target)).encode()).hexdigest()[:16]


@cache
def _source_digest(source_file: str) -> str:
    return code_of(Path(source_file)).digest[:24]
