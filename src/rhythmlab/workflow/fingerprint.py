"""The identity of the code that a job runs, and a guard against edits while it runs."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.store.code import Code, code_of
from rhythmlab.store.content import digest_of
from rhythmlab.store.libraries import library_versions

Functions = Mapping[str, Sequence[str]]
"""Functions that a script loads by name, and so does not import: label to (file, function)."""


class Fingerprint:
    """Digests of a script and of the functions that it loads, with their libraries' versions.

    Attributes
    ----------
    script, functions
        What goes into cache keys.
    source
        A digest of the source alone, which is the same in every environment.
    """

    def __init__(self, script: Path, functions: Functions) -> None:
        self._script = script
        self._functions = functions
        codes = self._read()
        self.source = _source_digest(codes)
        names = ["main", *(function for _, function in functions.values())]
        self.script, *loaded = (
            digest_of([name, code.digest, library_versions(code.libraries)])
            for name, code in zip(names, codes, strict=True)
        )
        self.functions = dict(zip(functions, loaded, strict=True))
        self._files = sorted({file for code in codes for file in code.files})
        self._seen: list[tuple[int, int]] = []

    def file_of(self, label: str) -> Path:
        return Path(self._functions[label][0])

    def check_unedited(self, expected: str | None = None) -> None:
        """Refuse to go on if the source is no longer what this run was planned with."""
        status = [(found.st_mtime_ns, found.st_size) for found in map(Path.stat, self._files)]
        if expected is None and status == self._seen:
            return
        if _source_digest(self._read()) != (expected or self.source):
            raise InputError(
                f"{self._script.name}: code that it uses was edited during the run. "
                "Run again: finished work is kept."
            )
        self._seen = status

    def _read(self) -> list[Code]:
        loaded = (code_of(Path(file), function) for file, function in self._functions.values())
        return [code_of(self._script), *loaded]


def _source_digest(codes: list[Code]) -> str:
    return digest_of([codes[0].digest, sorted(code.digest for code in codes[1:])])
