"""The identity of the code that a job runs, and a guard against edits while it runs."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from rhythmlab.errors import InputError
from rhythmlab.store.content import digest_of

Functions = Mapping[str, Sequence[str]]
"""Functions that a script loads by name, and so does not import: label to (file, function)."""


class Digests(NamedTuple):
    """`script` and `functions` cover their libraries' versions too. `source` covers code alone."""

    source: str
    script: str
    functions: dict[str, str]


def read_digests(script: Path, functions: Functions) -> tuple[Digests, list[Path]]:
    """Digest a script and the functions that it loads, and list the files that this covers."""
    # A job that the cache has whole never comes here, and these imports would double its time.
    from rhythmlab.store.code import code_of
    from rhythmlab.store.libraries import library_versions

    codes = [code_of(script), *(code_of(Path(file), name) for file, name in functions.values())]
    names = ["main", *(name for _, name in functions.values())]
    own, *loaded = (
        digest_of([name, code.digest, library_versions(code.libraries)])
        for name, code in zip(names, codes, strict=True)
    )
    source = digest_of(sorted(code.digest for code in codes))
    files = sorted({file for code in codes for file in code.files})
    return Digests(source, own, dict(zip(functions, loaded, strict=True))), files


class Fingerprint:
    """The code of one job. `script` and `functions` are the digests that go into cache keys."""

    def __init__(
        self, script: Path, functions: Functions, planned: Digests, *, same_libraries: bool
    ) -> None:
        self._script = script
        self._functions = functions
        if not same_libraries:
            planned = read_digests(script, functions)[0]._replace(source=planned.source)
        self._digests = planned
        self._seen: dict[Path, tuple[int, int]] = {}
        _, self.script, self.functions = planned

    def file_of(self, label: str) -> Path:
        return Path(self._functions[label][0])

    def check_unedited(self) -> None:
        """Refuse to go on if the code is no longer what this run was planned with."""
        if self._seen and all(_status(file) == seen for file, seen in self._seen.items()):
            return
        digests, files = read_digests(self._script, self._functions)
        if digests != self._digests:
            raise InputError(
                f"{self._script.name}: code that it uses was edited during the run. "
                "Run again: finished work is kept."
            )
        self._seen = {file: _status(file) for file in files}


def _status(file: Path) -> tuple[int, int]:
    status = file.stat()
    return status.st_mtime_ns, status.st_size
