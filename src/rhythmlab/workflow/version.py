"""The param ``version``, whose change makes Snakemake run a job again."""

import inspect
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from rhythmlab.atomic import write_bytes
from rhythmlab.errors import InputError, checked, suggestion
from rhythmlab.features.catalogue import Entry
from rhythmlab.schema.execution import Execution
from rhythmlab.store import reads
from rhythmlab.store.code import PACKAGE, code_of
from rhythmlab.store.content import Store, digest_of, file_digest
from rhythmlab.store.libraries import library_versions
from rhythmlab.workflow.claim import Claim
from rhythmlab.workflow.description import GATHER, CodeVersion, Interpreter, Job
from rhythmlab.workflow.home import snakefile
from rhythmlab.workflow.ledger import Ledger
from rhythmlab.workflow.receipt import Receipt
from rhythmlab.workflow.scratch import require_in_scratch
from rhythmlab.workflow.snakemake_internals import Invocation, Rule, watched, wildcards_from

Loads = Callable[[Any], Iterable[Entry]]

# Downloads are verified against their checksums, and fetching them again would need the network.
_WITHOUT_GENERATIONS = {"download"}


@dataclass(frozen=True, eq=False)
class Version:
    """The param as a rule holds it. Snakemake calls it with the wildcards of each job."""

    versions: "Versions"
    stage: str
    loads: Loads

    def __call__(self, wildcards: Any) -> tuple[object]:
        with checked():
            return watched(self.versions.job_of(self, wildcards))


class Versions:
    """Gives each rule its ``version``, and describes its jobs.

    Attributes
    ----------
    stages
        In the order in which the rules name them.
    """

    def __init__(self, snakemake: Invocation, run: str, claim: Claim, settings: Execution) -> None:
        self._snakemake, self._run, self._claim = snakemake, run, claim
        self._settings = settings
        self._jobs: dict[str, Job] = {}
        self._store = Store(settings.cache_in_use)
        self._ledger: Ledger | None = None
        self._has_begun = False
        self.results = claim.results
        self.stages: list[str] = []

    def __call__(self, stage: str, loads: Loads = lambda wildcards: ()) -> Version:
        """Return the ``version`` of a rule.

        Parameters
        ----------
        stage
            The name under which its jobs are cached, counted, forced and recomputed.
        loads
            Gives the features and other functions that the script loads by name.
        """
        if stage not in self.stages:
            self.stages.append(stage)
        return Version(self, stage, loads)

    def recomputed(self) -> set[str]:
        named, known = self._settings.recompute, [s for s in self.stages if s != GATHER]
        for stage in named:
            if stage not in (*known, "all"):
                raise InputError(f"recompute: no stage {stage!r}. {suggestion(stage, known)}")
        return set(self.stages if "all" in named else named)

    def begin(self, ledger: Ledger) -> None:
        """Take the run's receipts, and put old results of recomputed stages out of use for good."""
        self._ledger, self._has_begun = ledger, True
        for stage in self.recomputed() - _WITHOUT_GENERATIONS:
            self._store.begin_generation(stage, self._run)

    def job_of(self, version: Version, wildcards: Any) -> Job:
        rule = self._snakemake.rule_with(version)
        name = _name_of(rule, wildcards)
        if name not in self._jobs:
            job = self.describe(version, rule, wildcards)
            self._jobs[name] = self._stamped(job) if self._snakemake.is_main else self._as_told(job)
        return self._jobs[name]

    def describe(self, version: Version, rule: Rule, wildcards: Any) -> Job:
        """Describe a job by today's code and settings. It has no stamp yet."""
        script, files = _code(rule.script, None)
        functions = {}
        for entry in version.loads(wildcards):
            functions[entry.name], more_files = _code(entry.path, entry.function)
            files = files | more_files
        # Snakemake compares params without their names, and would miss two that swap values.
        params = {
            name: value(wildcards) if callable(value) else value
            for name, value in rule.params.items()
            if name != "version" and not _depends_on_files(value)
        }
        codes = [(name, _identity(code)) for name, code in functions.items()]
        covered = [_identity(script), codes, repr(params)]
        if script.is_users and any(map(_depends_on_files, rule.params.values())):
            # Nobody can watch a param that needs the job's files, so then the cache must decide.
            covered.append(self._run)
        return Job(
            name=_name_of(rule, wildcards),
            rule=rule.name,
            wildcards=dict(wildcards.items()),
            stage=version.stage,
            digest=digest_of(covered),
            run=self._run,
            results=str(self._claim.results),
            script=script,
            functions=functions,
            files=files,
            folders=rule.folders,
            place=reads.place(),
            cache=str(self._settings.cache_in_use),
            recompute=version.stage in self.recomputed(),
            generation=self._store.generation(version.stage),
            python=Interpreter.current(),
        )

    def _stamped(self, job: Job) -> Job:
        """A stamp that Snakemake has never recorded makes it run the job, whatever it believes."""
        if self._ledger is None:  # A dry run or a summary never begins.
            self._ledger = Ledger(self.results)
        receipt = self._ledger.receipts.get(job.name)
        # A stage's target has no job of its own, so forcing it means forcing the stage's jobs.
        is_forced = job.recompute or job.stage in self._snakemake.forced
        if receipt and not is_forced and _vouches(receipt, job, self._ledger):
            job = replace(job, stamp=receipt.job.stamp)
        else:
            job = replace(job, stamp=self._run)
        if self._has_begun:
            told = json.dumps([job.digest, job.stamp, job.generation])
            write_bytes(self._claim.scratch / f"{job.name}.planned", told.encode())
            job = replace(job, latency_wait_s=self._snakemake.latency_wait_s)
        return job

    def _as_told(self, job: Job) -> Job:
        """A job on a cluster reads the Snakefile anew, and must find what its run planned."""
        wait_s = self._snakemake.latency_wait_s
        note = require_in_scratch(self._claim.scratch, f"{job.name}.planned", wait_s)
        digest, stamp, generation = json.loads(note.read_bytes())
        if digest != job.digest:
            raise InputError("The config or the code was edited during the run. Run again.")
        return replace(job, stamp=stamp, generation=generation)


def would_plan_again(receipt: Receipt, snakemake: Invocation) -> bool:
    """Tell whether a job that is not in this run's graph has kept its code and its params."""
    rule = snakemake.rule_named(receipt.job.rule)
    version = rule.params.get("version") if rule else None
    if rule is None or not isinstance(version, Version):
        return False
    try:
        job = version.versions.describe(version, rule, wildcards_from(receipt.job.wildcards))
    except (LookupError, AttributeError, InputError):  # The config has no such job any more.
        return False
    return job.digest == receipt.job.digest


def _vouches(receipt: Receipt, job: Job, ledger: Ledger) -> bool:
    """Tell whether a job's outputs were made from today's code, params, inputs and reads."""
    if receipt.job.digest != job.digest or receipt.job.generation < job.generation:
        return False
    if receipt.reads and (receipt.job.place != job.place or reads.outdated(receipt.reads)):
        return False
    return ledger.matches_disk(receipt)


def _name_of(rule: Rule, wildcards: Any) -> str:
    return digest_of([rule.outputs, dict(wildcards.items())])[:16]


@cache
def _code(path: Path, function: str | None) -> tuple[CodeVersion, dict[str, str]]:
    """Return the version of some code, and the SHA-256 of each of its files."""
    code = code_of(path, function)
    ours = PACKAGE, snakefile().with_name("workflow_scripts")
    is_users = not any(map(path.is_relative_to, ours))
    libraries = library_versions(code.libraries)
    files = {str(file): _sha256(file) for file in code.files}
    return CodeVersion(str(path), function, code.digest, libraries, is_users), files


_sha256 = cache(file_digest)


def _identity(code: CodeVersion) -> list[Any]:
    return [code.key, code.libraries]


def _depends_on_files(param: Any) -> bool:
    return callable(param) and len(inspect.signature(param).parameters) > 1
