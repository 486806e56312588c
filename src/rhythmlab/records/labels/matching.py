"""Matching the names in a sheet to a database's records."""

from collections.abc import Callable, Sequence
from pathlib import PurePosixPath

from rhythmlab.errors import InputError, suggestion

_FILE_SUFFIXES = {".edf", ".bdf", ".hea", ".dat", ".mat", ".npy", ".ecg", ".csv", ".tsv", ".txt"}
_FILE_SUFFIXES |= {".gz", ".xlsx"}


def _loosely(name: str) -> str:
    path = PurePosixPath(name.replace("\\", "/").casefold())
    while path.suffix in _FILE_SUFFIXES:
        path = path.with_suffix("")
    return str(path)


def _without_folder(name: str) -> str:
    return _loosely(name).rpartition("/")[2]


def _as_number(name: str) -> str:
    """A spreadsheet turns ``007`` into ``7``, and some programs write that as ``7.0``."""
    last = _without_folder(name).removesuffix(".0")
    return last.lstrip("0") if last.isdecimal() else last


class RecordNames:
    """Finds a record by its name or its file's, in any letter case.

    `has_all` is False if `records` are a selection, so that a sheet may well name others.
    """

    def __init__(self, records: Sequence[str], *, has_all: bool) -> None:
        self._records, self._has_all = records, has_all
        self._by_form: dict[Callable[[str], str], dict[str, list[str]]] = {}
        for form in (str, _loosely, _without_folder, _as_number):
            for record in records:
                self._by_form.setdefault(form, {}).setdefault(form(record), []).append(record)

    def find(self, name: str) -> str | None:
        """Return the record, or None for one that the selection leaves out."""
        if not name:
            raise InputError("it names no record. Fill in the record on every row.")
        for form, records in self._by_form.items():
            found = [each for each in records.get(form(name), []) if _share_folder(name, each)]
            if len(found) > 1:
                raise InputError(f"{name!r} may be {found[0]} or {found[1]}. Name it in full.")
            if found:
                return found[0]
        if not self._has_all:
            return None
        hint = suggestion(name, self._records)
        raise InputError(f"the database has no record {name[:80]!r}. {hint[:300]}")


def _share_folder(name: str, record: str) -> bool:
    """``site1/r01`` may be ``r01`` or ``/data/site1/r01``, but never ``site2/r01``."""
    folders = (reversed(_loosely(each).split("/")[:-1]) for each in (name, record))
    return all(first == second for first, second in zip(*folders, strict=False))
