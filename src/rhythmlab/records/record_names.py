"""Choosing records by name, in a database whose records may lie in subfolders."""

from collections.abc import Sequence
from pathlib import PurePosixPath

from rhythmlab.errors import InputError, suggestion

LIST = "RECORDS"


def chosen_records(listed: Sequence[str], chosen: Sequence[str] | None, where: object) -> list[str]:
    """Return those `listed` that are `chosen`: by path, or by a name that only one record has."""
    if chosen is None:
        return list(listed)
    paths, by_name = set(listed), dict[str, list[str]]()
    for record in listed:
        by_name.setdefault(PurePosixPath(record).name, []).append(record)
    kept = set()
    for name in chosen:
        matches = [name] if name in paths else by_name.get(name, [])
        if not matches:
            raise InputError(f"{where}: no record {name!r}. {suggestion(name, listed)}")
        if len(matches) > 1:
            raise InputError(
                f"{where}: {name!r} could be {matches[0]} or {matches[1]}. Give its folder too."
            )
        kept.add(matches[0])
    return [record for record in listed if record in kept]
