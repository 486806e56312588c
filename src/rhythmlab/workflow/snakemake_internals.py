"""Every use of what Snakemake does not document. No other module touches its `workflow` object.

`tests/workflow/test_snakemake_internals.py` fails, and names the part, when one of these changes.
"""

import logging
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

_LOGGER = "snakemake.logging"


@dataclass(frozen=True)
class Rule:
    """`params` are as the rule states them: values, or functions that give them."""

    name: str
    script: Path
    outputs: list[str]
    folders: list[str]
    params: dict[str, Any]


@dataclass(frozen=True)
class GraphJob:
    """A job of Snakemake's graph. `version` is its param of that name, if its rule has one."""

    version: Any
    inputs: list[str]
    outputs: list[str]
    is_due: bool


class Listener(Protocol):
    def counted(self, jobs_by_rule: Mapping[str, int]) -> None: ...
    def finished(self, rule: str) -> None: ...
    def failed(self, message: str) -> None: ...
    def shows(self, level: int) -> bool: ...


class Invocation:
    """One Snakemake process, which has read or is reading a Snakefile."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow

    @property
    def is_main(self) -> bool:
        """False in a job on a cluster, and in a ``run:`` job. Each reads the Snakefile anew."""
        return bool(self._workflow.is_main_process)

    @property
    def is_dry_run(self) -> bool:
        return bool(self._workflow.output_settings.dryrun or self._workflow.dryrun)

    @property
    def is_verbose(self) -> bool:
        settings = self._workflow.output_settings
        return bool(settings.verbose or settings.printshellcmds)

    @property
    def cores(self) -> int:
        return self._workflow.resource_settings.cores or 1

    @property
    def nodes(self) -> int:
        return self._workflow.resource_settings.nodes or 0

    @property
    def main_folder(self) -> Path:
        """The folder of the Snakefile that the user started."""
        return Path(self._workflow.basedir).resolve()

    @property
    def config_files(self) -> list[Path]:
        return [Path(file).absolute() for file in self._workflow.configfiles]

    @property
    def rule_names(self) -> list[str]:
        """Those of the rules that have been read so far."""
        return [rule.name for rule in self._workflow.rules]

    # Snakemake knows the rest only once it has read the Snakefile.

    @property
    def latency_wait_s(self) -> float:
        return self._workflow.execution_settings.latency_wait

    @property
    def forced(self) -> set[str]:
        return set(self._workflow.dag_settings.forcerun)

    @property
    def allows_every_rule(self) -> bool:
        return not self._workflow.dag_settings.allowed_rules

    @property
    def notices_changes(self) -> bool:
        """Whether Snakemake keeps notes on params and inputs, and reruns a job when they change."""
        triggers = {trigger.name for trigger in self._workflow.dag_settings.rerun_triggers}
        return {"PARAMS", "INPUT"} <= triggers and self._workflow.execution_settings.keep_metadata

    @property
    def is_locked_out(self) -> bool:
        """Whether another run has locked files that this one needs."""
        return self._workflow.execution_settings.lock and self._workflow.persistence.locked

    def rule_with(self, version: object) -> Rule:
        """Find the rule whose param ``version`` is this very object."""
        return _described(
            next(rule for rule in self._workflow.rules if rule.params.get("version") is version)
        )

    def rule_named(self, name: str) -> Rule | None:
        rules = (rule for rule in self._workflow.rules if rule.name == name and rule.script)
        return next(map(_described, rules), None)

    def graph(self) -> list[GraphJob]:
        dag = self._workflow.dag
        return [
            GraphJob(
                job.params.get("version") if "version" in job.rule.params.keys() else None,  # noqa: SIM118
                list(map(str, job.input)),
                list(map(str, job.output)),
                dag.needrun(job),
            )
            for job in dag.jobs
        ]

    def surround(
        self, running: Callable[[], AbstractContextManager[None]], planned: Callable[[], None]
    ) -> None:
        """Execute the workflow inside `running`, and call `planned` before the first job starts.

        ``onstart`` and ``onsuccess`` cannot do this. They are ignored in a module, a user's own
        replace them, and they are not called before planning or when nothing is to be done.
        """
        workflow = self._workflow
        execute, build_graph = workflow.execute, workflow._build_dag

        def build_graph_and_tell() -> None:
            build_graph()
            planned()

        def execute_inside(*args: Any, **kwargs: Any) -> Any:
            workflow._build_dag = build_graph_and_tell
            with running():
                return execute(*args, **kwargs)

        workflow.execute = execute_inside


def wildcards_from(values: Mapping[str, str]) -> Any:
    """Make what Snakemake passes to the function of a param."""
    from snakemake.iocontainers import Wildcards

    return Wildcards(fromdict=dict(values))


def watched(value: object) -> tuple[object]:
    """Wrap a param, since Snakemake compares the `repr` of built-in types and ignores all else."""
    return (value,)


def locks_in(working_folder: Path) -> list[Path]:
    return list((working_folder / ".snakemake" / "locks").glob("*.lock"))


def listen(listener: Listener) -> None:
    """Pass Snakemake's progress and errors to `listener`, which also filters what is printed."""
    logger = logging.getLogger(_LOGGER)
    for handler in logger.handlers:
        if not isinstance(handler, logging.FileHandler):  # The file keeps all.
            handler.addFilter(lambda record: listener.shows(record.levelno))
    logger.addHandler(_Relay(listener))


class _Relay(logging.Handler):
    def __init__(self, listener: Listener) -> None:
        super().__init__()
        self._listener = listener
        self._rule_of_job: dict[int, str] = {}

    def emit(self, record: logging.LogRecord) -> None:
        about = vars(record)
        if record.levelno >= logging.ERROR:
            self._listener.failed(record.getMessage())
        match about.get("event"):
            case "run_info":
                self._listener.counted(about.get("stats", {}))
            case "job_info":
                self._rule_of_job[about["jobid"]] = about["rule_name"]
            case "job_finished":
                self._listener.finished(self._rule_of_job.get(about["job_id"], ""))


def _described(rule: Any) -> Rule:
    return Rule(
        name=rule.name,
        script=Path(rule.basedir.get_path_or_uri(secret_free=True), rule.script).resolve(),
        outputs=list(map(str, rule.output)),
        folders=[name for name, output in rule.output.items() if output.flags.get("directory")],
        params=dict(rule.params.items()),
    )
