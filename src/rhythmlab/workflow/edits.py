"""The files that some jobs' results come from, and which of them have been edited since."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import yaml

from rhythmlab.errors import InputError
from rhythmlab.store import reads
from rhythmlab.store.code import code_of
from rhythmlab.store.content import digest_of, file_digest
from rhythmlab.workflow.description import Job
from rhythmlab.workflow.receipt import Receipt


@dataclass(frozen=True)
class MadeFrom:
    """What can be checked without planning a run.

    Attributes
    ----------
    files
        The SHA-256 of each file of code.
    code
        The file, the function if any, and the digest of each script and each loaded function.
    read
        The state of each file that a plug-in read.
    configs
        A digest of the settings in each config file.
    """

    files: dict[str, str] = field(default_factory=dict)
    code: list[list[Any]] = field(default_factory=list)
    read: dict[str, str] = field(default_factory=dict)
    configs: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, receipts: Iterable[Receipt], configs: dict[str, str] | None = None) -> Self:
        jobs: list[Job] = []
        read: dict[str, str] = {}
        for receipt in receipts:
            jobs.append(receipt.job)
            read |= reads.settled_files(receipt.reads)
        codes = (code for job in jobs for code in (job.script, *job.functions.values()))
        distinct = {(code.file, code.function, code.digest): None for code in codes if code.digest}
        files = {file: sha256 for job in jobs for file, sha256 in job.files.items()}
        return cls(files, list(map(list, distinct)), read, configs or {})

    def edited(self) -> list[str]:
        """Name the files whose change can alter a result. Those that are not here are unknown."""
        code = [file for file, sha256 in self.files.items() if _differs(Path(file), sha256)]
        if code and all(self._is_unchanged(*each) for each in self.code):
            code = []  # Only comments or other functions were edited.
        read = [name.partition(":")[2] for name in reads.outdated(self.read)]
        configs = [
            file for file, digest in self.configs.items() if settings_digest(Path(file)) != digest
        ]
        return [file for file in (*code, *read, *configs) if Path(file).exists()]

    @staticmethod
    def _is_unchanged(file: str, function: str | None, digest: str) -> bool:
        try:
            return code_of(Path(file), function).digest == digest
        except (InputError, OSError):
            return False


def settings_digest(config: Path) -> str:
    """Digest a config file without its comments."""
    with suppress(OSError, yaml.YAMLError):
        return digest_of(repr(yaml.safe_load(config.read_bytes())))
    return "unreadable"


def _differs(file: Path, sha256: str) -> bool:
    return file.is_file() and file_digest(file) != sha256
