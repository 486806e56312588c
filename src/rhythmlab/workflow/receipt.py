"""What a job leaves beside its outputs: what they were made from, and what that took."""

import json
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from rhythmlab.workflow.description import CodeVersion, Job
from rhythmlab.workflow.fingerprints import Known

FORMAT_VERSION = 2


@dataclass
class Receipt:
    """Written when a job starts, before it publishes, and when it ends, by the job alone.

    Attributes
    ----------
    used, made
        The digest of each input and of each output. `made` is None unless the job succeeded.
    wrote
        The SHA-256 of each file of each output. It shows which files are rhythmlab's own.
    fingerprints
        Spares a later run from reading those files again.
    reads
        What its plug-ins read.
    peak_mb, mem_mb
        The memory that it took, and the memory that its rule declared.
    """

    job: Job
    input: dict[str, Any]
    output: dict[str, str]
    params: dict[str, Any]
    log: str
    used: dict[str, str] = field(default_factory=dict)
    made: dict[str, str] | None = None
    wrote: dict[str, dict[str, str]] = field(default_factory=dict)
    fingerprints: Known = field(default_factory=dict)
    reads: dict[str, str] = field(default_factory=dict)
    computed: int = 0
    reused: int = 0
    damaged: int = 0
    warnings: list[str] = field(default_factory=list)
    error: str = ""
    cpu_s: float = 0.0
    peak_mb: float = 0.0
    mem_mb: int = 0

    def write(self, scratch: Path) -> None:
        """Publish by way of the run's scratch folder, which a dead run no longer has."""
        draft = scratch.with_suffix(".json")
        draft.write_text(json.dumps({"format": FORMAT_VERSION, **asdict(self)}))
        draft.replace(self.job.receipt)

    @classmethod
    def read(cls, file: Path) -> Self:
        """Raise `ValueError`, `TypeError` or `LookupError` if it is damaged or of a newer form."""
        content = dict(json.loads(file.read_bytes()))
        match content.pop("format", 1):
            case 1:
                job = _job_of_format_1(file.stem, content.pop("version"))
            case 2:
                job = Job.from_plain(content.pop("job"))
            case newer:
                raise ValueError(f"{file}: a receipt of format {newer}")
        return cls(job, **content)

    def moved_to(self, results: Path) -> Self:
        """Spell all paths in one way, and for the folder in which the receipt lies now."""

        def moved(path: str) -> str:
            if Path(path).is_relative_to(self.job.results):
                return str(results / Path(path).relative_to(self.job.results))
            return str(Path(path))

        def by_moved(by_path: dict[str, Any]) -> dict[str, Any]:
            return {moved(path): value for path, value in by_path.items()}

        return replace(
            self,
            job=replace(self.job, results=str(results)),
            output={name: moved(path) for name, path in self.output.items()},
            used=by_moved(self.used),
            made=None if self.made is None else by_moved(self.made),
            wrote=by_moved(self.wrote),
        )


def _job_of_format_1(name: str, version: dict[str, Any]) -> Job:
    """With no digest, the job runs again. Its receipt still shows what it wrote, and from what."""
    results = str(Path(version["scratch"]).parents[1])
    script = CodeVersion(version["script"], is_users=version["watched"])
    return Job(name, version["rule"], version["stage"], version["run"], results, script)
