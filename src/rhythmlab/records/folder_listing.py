"""The records that the ``RECORDS`` file of a user's folder names."""

from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path, PurePosixPath

from rhythmlab.errors import InputError
from rhythmlab.records.folder_walk import folders_in
from rhythmlab.records.record_names import LIST


def listed_records(
    folder: Path,
    file_of: Callable[[Path, str], str | None],
    records_in: Callable[[Path], dict[str, str]],
) -> Iterator[tuple[str, str]]:
    """Yield each record's name and its header or only file, both relative to `folder`.

    A line names a record, a file, or a subfolder, whose records `records_in` finds. A bare name may
    also be that of a record in a subfolder. `file_of` finds a record's file, if it has one.
    """

    @cache
    def headers_below() -> dict[str, list[Path]]:
        by_name: dict[str, list[Path]] = {}
        for header in (path for inner in folders_in(folder) for path in inner.glob("*.hea")):
            by_name.setdefault(header.stem, []).append(header)
        return by_name

    for line in (folder / LIST).read_text(encoding="utf-8-sig", errors="replace").splitlines():
        whole = line.strip()
        is_one_name = whole and (file_of(folder, whole) or (folder / whole).is_dir())
        for name in [whole] if is_one_name else line.split():
            require_inside(name, folder)
            file = None if name.endswith("/") else file_of(folder, name)
            if file:
                yield name.removesuffix(".hea"), file
            elif (folder / name).is_dir():
                if folder.resolve().is_relative_to((folder / name).resolve()):
                    raise InputError(
                        f"{folder / LIST}: {name!r} leads back to it. Remove the line."
                    )
                prefix = PurePosixPath(name)
                for record, inner in records_in(folder / name).items():
                    yield str(prefix / record), str(prefix / inner)
            elif headers := headers_below().get(name):
                header = _one_record(headers, folder).relative_to(folder).as_posix()
                yield header.removesuffix(".hea"), header
            else:
                yield name, f"{name}.hea"


def _one_record(headers: list[Path], folder: Path) -> Path:
    """A Challenge's ``validation`` and ``sample`` folders hold copies of its training records."""
    training = [path for path in headers if path.is_relative_to(folder / "training")]
    first, *others = training or headers
    if others:
        raise InputError(
            f"{folder / LIST}: {first.stem!r} is in both {first.parent} and {others[0].parent}. "
            "List it with its folder."
        )
    return first


def require_inside(name: str, folder: Path) -> None:
    path = PurePosixPath(name)
    if path.is_absolute() or ".." in path.parts:
        raise InputError(f"{folder}: {name!r} lies outside this folder. Move it inside.")
