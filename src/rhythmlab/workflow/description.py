"""What the planning of a run tells each job about its code, its cache and its run."""

import sys
import sysconfig
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

from rhythmlab.store.code import PACKAGE
from rhythmlab.store.content import digest_of

GATHER = "gather"
"""The stage of jobs that only join or rearrange files. The closing summary leaves them out."""


@dataclass(frozen=True)
class CodeVersion:
    """A script, or one function of a file, with the digest of its code and its libraries."""

    file: str
    function: str | None = None
    digest: str = ""
    libraries: dict[str, str] = field(default_factory=dict)
    is_users: bool = False

    @property
    def key(self) -> str:
        """What a user's code finds beside itself depends on where it lies."""
        return digest_of([self.digest, self.file if self.is_users else None])


@dataclass(frozen=True)
class Interpreter:
    """A Python, with the place of its rhythmlab and of its other packages."""

    prefix: str = ""
    version: str = ""
    package: str = ""
    paths: list[str] = field(default_factory=list)

    @classmethod
    def current(cls) -> Self:
        return cls(sys.prefix, sys.version, str(PACKAGE), list(sysconfig.get_paths().values()))

    @property
    def is_current(self) -> bool:
        return (self.prefix, self.version) == (sys.prefix, sys.version)


@dataclass(frozen=True, repr=False)
class Job:
    """One job of a cached rule. It reaches the script as the param ``version``.

    Attributes
    ----------
    name
        The same in every run, for the same outputs.
    digest
        Covers the job's code, libraries and params.
    stamp
        The run in which the job last had to run for a reason of its own.
    functions
        The features and other functions that the script loads by name.
    files
        The SHA-256 of each file of code.
    folders
        The names of the outputs that are folders.
    place
        Covers what decides which files a plug-in finds.
    generation
        The last run that recomputed the stage. Nothing from before it is reused.
    python
        The Python that planned the run. Under conda, the job has another.
    """

    name: str
    rule: str
    stage: str
    run: str
    results: str
    script: CodeVersion
    wildcards: dict[str, str] = field(default_factory=dict)
    digest: str = ""
    stamp: str = ""
    functions: dict[str, CodeVersion] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    folders: list[str] = field(default_factory=list)
    place: str = ""
    cache: str = ""
    recompute: bool = False
    generation: str = ""
    python: Interpreter = Interpreter()
    latency_wait_s: float = 0

    def __repr__(self) -> str:
        """Snakemake runs the job again when this text changes."""
        return f"{self.digest} {self.stamp}"

    @classmethod
    def from_plain(cls, plain: dict[str, Any]) -> Self:
        nested: dict[str, Any] = {
            "script": CodeVersion(**plain["script"]),
            "functions": {name: CodeVersion(**each) for name, each in plain["functions"].items()},
            "python": Interpreter(**plain["python"]),
        }
        return cls(**plain | nested)

    @property
    def receipt(self) -> Path:
        return receipts_in(Path(self.results)) / f"{self.name}.json"


def receipts_in(results: Path) -> Path:
    return results / "logs" / "receipts"
