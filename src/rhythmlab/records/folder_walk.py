"""Walking a user's folder, whose subfolders and files may be symbolic links."""

import os
from collections.abc import Iterator
from pathlib import Path

from rhythmlab.records.own_folders import is_ours


def folders_in(folder: Path) -> Iterator[Path]:
    """Yield `folder` and all that are under it, in order, apart from hidden ones and loops.

    Those that rhythmlab wrote are left out too, since results hold links to the records.
    """
    for parent, names, _ in os.walk(folder, followlinks=True):
        path = Path(parent)
        depth = len(path.relative_to(folder).parts)
        above = [each.resolve() for each in [path, *path.parents][: depth + 1]]
        names[:] = sorted(
            name
            for name in names
            if not name.startswith(".")
            and not is_ours(path / name)
            and not any(each.is_relative_to((path / name).resolve()) for each in above)
        )
        yield path


def folder_state(folder: Path) -> list[list[str | int]]:
    """List every file's name, where it really lies, its size and its times."""
    state: list[list[str | int]] = []
    for inner in folders_in(folder):
        for path in sorted(inner.iterdir()):
            if not path.name.startswith(".") and path.is_file():
                stat = path.stat()
                times = [stat.st_mtime_ns, stat.st_ctime_ns]
                state.append([str(path), str(path.resolve()), stat.st_size, *times])
    return state
