"""The source of a run's plug-ins, for ``run.json``."""

import os
import tokenize
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from rhythmlab.plugins import Plugin
from rhythmlab.store import reads
from rhythmlab.store.code import PACKAGE, code_of
from rhythmlab.store.content import file_digest


def plugin_sources(plugins: Iterable[Path]) -> list[dict[str, Any]]:
    """Describe each plug-in by its files, which are named from the plug-in's own folder.

    Python files are given with their ``source``. Other files that it reads as it loads, which may
    be large or private, have only their ``sha256``.
    """
    return [
        {
            "plugin": plugin.name,
            "files": {
                Path(os.path.relpath(file, plugin.parent)).as_posix(): _described(file)
                for file in _files_of(plugin)
            },
        }
        for plugin in plugins
    ]


def _files_of(plugin: Path) -> list[Path]:
    """Loading shows the modules that come from other folders, which the source alone does not."""
    with reads.noting() as read:
        with Plugin(plugin).running("loading it"):
            pass
        opened = (name.removeprefix("file:") for name in read if name.startswith("file:"))
        found = {*map(Path, opened), *code_of(plugin).files} - set(map(Path, reads.written))
        # `import rhythmlab` reaches the shipped models, which are no part of the plug-in.
        found = {file for file in found if not file.is_relative_to(PACKAGE)}
        files = sorted(file for file in found if reads.is_users(str(file)) and file.is_file())
        # The digests of code pass over comments, and the record must not.
        reads.note({f"file:{file}": reads.state_of(f"file:{file}") for file in files})
    return files


def _described(file: Path) -> dict[str, str]:
    if file.suffix != ".py":
        return {"sha256": file_digest(file)}
    with tokenize.open(file) as source:
        return {"sha256": file_digest(file), "source": source.read()}
