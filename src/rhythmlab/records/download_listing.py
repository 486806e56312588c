"""Which records a database on a mirror has, by its ``RECORDS`` files and its list of files."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

from rhythmlab.errors import InputError
from rhythmlab.records.record_names import LIST, chosen_records

# No part starts with a dot, so a name can neither climb out of its folder nor be absolute.
_PLAIN_NAME = re.compile(r"\w[\w.+-]*(/\w[\w.+-]*)*")
_WHOLE_SUFFIXES = (".edf", ".bdf", ".rec")


@dataclass(frozen=True)
class Listing:
    """`files` are all that the database has. `read` fetches one's text, `address` locates it."""

    files: Collection[str]
    annotators: Sequence[str]
    read: Callable[[str], str]
    address: Callable[[str], str]

    def records(self, chosen: Sequence[str] | None) -> list[str]:
        """Return the `chosen` records, or all, in order and by their paths in the database."""
        # Each list costs a request, and some databases have thousands.
        has_paths = chosen is not None and all("/" in name for name in chosen)
        lists, within = self._top_lists(), chosen if has_paths else None
        found = (record for each in lists for record in self._listed(each, within))
        listed = list(dict.fromkeys(found))
        if not listed and chosen is None:
            raise InputError(
                f"{self.address(lists[0])}: it lists no records. Try another `mirror`."
            )
        return chosen_records(listed, chosen, self.address(lists[0]))

    def is_whole_file(self, record: str) -> bool:
        """Tell a record that is one file, as in EDF, from one that has a WFDB header."""
        return record in self.files and f"{record}.hea" not in self.files

    def annotation_file(self, record: str, annotator: str) -> str:
        """Beside ``r01.edf``, the annotations may be ``r01.edf.atr`` or ``r01.atr``."""
        own, short = f"{record}.{annotator}", f"{_stem(record)}.{annotator}"
        is_short = self.is_whole_file(record) and own not in self.files and short in self.files
        return short if is_short else own

    def _top_lists(self) -> list[str]:
        """The ``RECORDS`` files that have none in a folder above them."""
        lists = [PurePosixPath(file) for file in sorted(self.files) if file.endswith(f"/{LIST}")]
        top = [
            str(path)
            for path in lists
            if not any(str(above / LIST) in self.files for above in path.parent.parents)
        ]
        return top or [LIST]

    def _listed(self, file: str, within: Sequence[str] | None) -> Iterator[str]:
        folder = PurePosixPath(file).parent
        for line in self.read(file).split():
            require_plain(line.removeprefix("./").removesuffix("/"), self.address(file))
            name = str(folder / line)
            if name in self._by_folder and (line.endswith("/") or not self._is_record(name)):
                if within is None or any(each.startswith(f"{name}/") for each in within):
                    yield from self._in_folder(name, within)
            elif name.lower().endswith(_WHOLE_SUFFIXES) and f"{_stem(name)}.hea" in self.files:
                yield _stem(name)  # Its header has the leads' names, and its annotations' rate.
            else:
                yield name.removesuffix(".hea")

    def _in_folder(self, folder: str, within: Sequence[str] | None) -> Iterator[str]:
        if f"{folder}/{LIST}" in self.files:
            yield from self._listed(f"{folder}/{LIST}", within)
            return
        for path in sorted(self._by_folder[folder]):
            if path in self._by_folder:
                yield from self._in_folder(path, within)
            elif path.endswith(".hea"):
                yield path.removesuffix(".hea")
            elif path.lower().endswith(_WHOLE_SUFFIXES) and f"{_stem(path)}.hea" not in self.files:
                yield path

    def _is_record(self, name: str) -> bool:
        return any(f"{name}.{suffix}" in self.files for suffix in ("hea", *self.annotators))

    @cached_property
    def _by_folder(self) -> dict[str, set[str]]:
        """The files and folders that are right inside each folder."""
        inside: dict[str, set[str]] = {}
        for path in filter(_PLAIN_NAME.fullmatch, self.files):
            while "/" in path:
                folder = path.rpartition("/")[0]
                inside.setdefault(folder, set()).add(path)
                path = folder
        return inside


def require_plain(name: str, where: str) -> None:
    if not _PLAIN_NAME.fullmatch(name):
        raise InputError(
            f"{where}: {name[:80]!r} is not a plain name inside the database's folder, so it is "
            f"refused. Try another `mirror`."
        )


def _stem(name: str) -> str:
    return name.removesuffix(PurePosixPath(name).suffix)
