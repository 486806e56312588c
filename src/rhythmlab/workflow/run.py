"""One run of Snakemake, from its beginning, through its plan, to its end."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import FrameType
from typing import Any

from rhythmlab.atomic import write_bytes
from rhythmlab.errors import InputError, checked
from rhythmlab.schema.execution import Execution
from rhythmlab.store.content import Store
from rhythmlab.workflow import snakemake_internals
from rhythmlab.workflow.assessment import Assessment, PlannedJob
from rhythmlab.workflow.claim import NOTES, Claim, clear_killed_runs, in_use
from rhythmlab.workflow.closing import Ending, closing_lines
from rhythmlab.workflow.description import Job
from rhythmlab.workflow.edits import settings_digest
from rhythmlab.workflow.home import snakefile
from rhythmlab.workflow.in_the_way import refuse_foreign_files, set_aside_changed_files
from rhythmlab.workflow.ledger import Ledger
from rhythmlab.workflow.leftovers import remove_leftovers
from rhythmlab.workflow.scratch import new_run_name, require_in_scratch
from rhythmlab.workflow.snakemake_internals import Invocation
from rhythmlab.workflow.study_state import outdate_edited_studies
from rhythmlab.workflow.terminal import Terminal
from rhythmlab.workflow.version import Versions

VARIABLE = "RHYTHMLAB_RUN"
"""Tells a job that reads the Snakefile anew the name, the cores and the nodes of its run."""

_LAST_CORES = NOTES / "cores"
_runs: list[tuple[Any, "Run"]] = []


def run_of(workflow: Any) -> "Run":
    """Return the run of Snakemake's `workflow`. All modules that take rhythmlab in share it."""
    for known, run in _runs:
        if known is workflow:
            return run
    snakemake = Invocation(workflow)
    run = Run(snakemake)
    snakemake.surround(run.running, run.review_plan)
    _runs.append((workflow, run))
    return run


class Run:
    """Snakemake calls `running` and `review_plan`, and those alone change anything on disk."""

    def __init__(self, snakemake: Invocation) -> None:
        self.snakemake, self.terminal = snakemake, Terminal()
        if snakemake.is_main:
            os.environ[VARIABLE] = f"{new_run_name()} {_cores_of(snakemake)} {snakemake.nodes}"
        self.name, cores, nodes = os.environ[VARIABLE].split()
        self.cores, self.nodes = int(cores), int(nodes)
        self._claims: dict[Path, Claim] = {}
        self._versions: list[Versions] = []
        self._ledgers: dict[Path, Ledger] = {}
        self._configs: dict[str, str] = {}
        self._planned: list[PlannedJob] | None = None
        self._was_interrupted = False

    def claim_on(self, results: Path) -> Claim:
        return self._claims.setdefault(results, Claim(results, self.name))

    def versions_for(self, settings: Execution) -> Versions:
        versions = Versions(self.snakemake, self.name, self.claim_on(settings.results), settings)
        self._versions.append(versions)
        return versions

    @contextmanager
    def checked(self) -> Iterator[None]:
        """Like `errors.checked`, for a fault that stops the run while the Snakefile is read."""
        with checked():
            try:
                yield
            except (InputError, OSError):
                self._give_up()
                raise

    @contextmanager
    def running(self) -> Iterator[None]:
        """Surround Snakemake's planning and its jobs."""
        if not self.snakemake.is_main:
            with checked():
                for claim in self._claims.values():
                    require_in_scratch(claim.scratch, wait_s=self.snakemake.latency_wait_s)
        if not self._starts_jobs:
            yield
            return
        has_failed = True
        try:
            with checked():
                self._begin()
            with self._noting_interruption():
                yield
            has_failed = False
        finally:
            try:
                with checked():
                    self._finish(has_failed)
            finally:
                for claim in self._claims.values():
                    claim.release()

    def review_plan(self) -> None:
        """Check what the jobs would overwrite, and mark it as outdated, before any job starts."""
        planned = self._jobs_in_graph()
        if self._starts_jobs:
            with checked():
                self._require_no_rival()
                for results, ledger in self._ledgers.items():
                    ours = _within(results, planned)
                    assessment = Assessment(ledger, ours, self.snakemake)
                    assessment.note_studies(self._configs, starting_run=self.name)
                    self._clear_the_way(ours, ledger)
            self._planned = planned
            self.terminal.stage_of_rule = {each.job.rule: each.job.stage for each in planned}
            self.terminal.hides_errors = self.terminal.is_terse
        if self.snakemake.is_main and any(each.is_due for each in planned):
            for line in filter(None, (notice() for notice in self.terminal.notices)):
                self.terminal.say(line)

    @property
    def _starts_jobs(self) -> bool:
        return self.snakemake.is_main and not self.snakemake.is_dry_run

    def _begin(self) -> None:
        # A Snakefile that takes rhythmlab's in keeps Snakemake's own messages.
        is_ours = self.snakemake.main_folder == snakefile().parent
        self.terminal.is_terse = is_ours and not self.snakemake.is_verbose
        snakemake_internals.listen(self.terminal)
        self._configs = {str(file): settings_digest(file) for file in self.snakemake.config_files}
        clear_killed_runs()
        for results, claim in self._claims.items():
            claim.take(notes_are_trusted=self.snakemake.notices_changes)
            # Only now, since until then the jobs of a killed run could still write receipts.
            self._ledgers[results] = Ledger(results)
        for versions in self._versions:
            versions.begin(self._ledgers[versions.results])
        write_bytes(_LAST_CORES, str(self.cores).encode())

    def _finish(self, has_failed: bool) -> None:
        if self._planned is None:
            self._give_up()
            return
        # Snakemake has dropped from its graph the jobs that lie beyond --until.
        asked = {each.job.name for each in self._jobs_in_graph()}
        planned = [each for each in self._planned if each.job.name in asked]
        assessments = [
            Assessment(Ledger(results), jobs, self.snakemake)
            for results in self._claims
            if (jobs := _within(results, planned))
        ]
        ending = self._ending(assessments, has_failed)
        for assessment in assessments:
            assessment.note_studies(self._configs)
            for report in assessment.own_reports if ending.is_up_to_date else ():
                remove_leftovers(Path(report).parent, assessment.outputs, assessment.ledger)
        stages = [stage for versions in self._versions for stage in versions.stages]
        if assessments or has_failed:
            lines = closing_lines(ending, stages, self.terminal.hints, self.terminal.errors)
            self.terminal.say("", *lines)
        if not (ending.failed_jobs or ending.was_interrupted or self.terminal.errors):
            self.terminal.hides_errors = False  # Snakemake has yet to say what stopped it.

    def _give_up(self) -> None:
        """The run ends before it has a plan, so no edit since the last run has taken effect."""
        for results in self._claims if self._starts_jobs else ():
            with suppress(InputError, OSError):  # The fault that stopped the run matters more.
                outdate_edited_studies(Ledger(results))

    def _ending(self, assessments: list[Assessment], has_failed: bool) -> Ending:
        receipts = [receipt for each in assessments for receipt in each.receipts]
        warnings = [text for receipt in receipts for text in receipt.warnings]
        doubts = [doubt for each in assessments for doubt in each.doubts()]
        reports = (receipt.output["report"] for receipt in receipts if "report" in receipt.output)
        is_done = not has_failed and all(each.is_done for each in assessments)
        return Ending(
            ran=[receipt for receipt in receipts if receipt.job.run == self.name],
            reports=sorted(report for report in reports if Path(report).exists()),
            warnings=warnings if has_failed else warnings + doubts,
            is_up_to_date=is_done and not doubts,
            has_failed=has_failed,
            was_interrupted=self._was_interrupted,
        )

    def _jobs_in_graph(self) -> list[PlannedJob]:
        jobs = []
        for each in self.snakemake.graph():
            match each.version:
                case (Job() as job,):
                    inputs = [str(Path(path)) for path in each.inputs]
                    outputs = [str(Path(path)) for path in each.outputs]
                    jobs.append(PlannedJob(job, inputs, outputs, each.is_due))
        return jobs

    def _require_no_rival(self) -> None:
        """Two runs may share a results folder only if neither writes what the other needs."""
        for results, claim in self._claims.items():
            if (rivals := claim.rivals()) and self.snakemake.is_locked_out:
                raise in_use(results, rivals[0])

    def _clear_the_way(self, planned: list[PlannedJob], ledger: Ledger) -> None:
        due = [each for each in planned if each.is_due and not each.job.script.is_users]
        outputs = [
            (Path(path), Store(Path(each.job.cache))) for each in due for path in each.outputs
        ]
        for output, store in outputs:
            refuse_foreign_files(output, ledger, store)
        for output, store in outputs:
            for line in set_aside_changed_files(output, ledger, store):
                self.terminal.say(f"Warning: {line}")

    @contextmanager
    def _noting_interruption(self) -> Iterator[None]:
        """Snakemake catches Ctrl-C, and then ends just as it does when a job has failed."""

        def note(number: int, frame: FrameType | None) -> None:
            self._was_interrupted = True
            raise KeyboardInterrupt

        is_usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if not is_usual or threading.current_thread() is not threading.main_thread():
            yield
            return
        signal.signal(signal.SIGINT, note)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _within(results: Path, planned: list[PlannedJob]) -> list[PlannedJob]:
    return [each for each in planned if each.job.results == str(results)]


def _cores_of(snakemake: Invocation) -> int:
    """A dry run needs no --cores, and then shows what a run like the last one would do."""
    if snakemake.is_dry_run and snakemake.cores == 1:
        with suppress(OSError, ValueError):
            return int(_LAST_CORES.read_text())
    return snakemake.cores
