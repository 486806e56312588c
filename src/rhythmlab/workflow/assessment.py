"""Holding the receipts of a results folder against the jobs that a run has planned."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.store import reads
from rhythmlab.store.guard import Guard
from rhythmlab.workflow.description import Job
from rhythmlab.workflow.ledger import Ledger
from rhythmlab.workflow.receipt import Receipt
from rhythmlab.workflow.snakemake_internals import Invocation
from rhythmlab.workflow.study_state import Awaited, StudyState, noted_state, studies_in
from rhythmlab.workflow.version import would_plan_again


@dataclass(frozen=True)
class PlannedJob:
    """`is_due` says that Snakemake means to run it."""

    job: Job
    inputs: list[str]
    outputs: list[str]
    is_due: bool


class Assessment:
    """What is up to date at one moment.

    Attributes
    ----------
    receipts
        Those of the planned jobs, as far as they have any.
    outputs
        Those of the planned jobs.
    """

    def __init__(
        self, ledger: Ledger, planned: Sequence[PlannedJob], snakemake: Invocation
    ) -> None:
        self.ledger, self._snakemake = ledger, snakemake
        self._planned = {each.job.name: each for each in planned}
        self.receipts = [ledger.receipts[name] for name in self._planned if name in ledger.receipts]
        self.outputs = {path for each in planned for path in each.outputs}
        self._folders = {folder for path in self.outputs for folder in Path(path).parents}
        self._studies = studies_in(ledger, self.outputs)
        self._confirmed = ledger.confirmed(self._is_wanted)

    @property
    def is_done(self) -> bool:
        """Whether every planned job is confirmed."""
        return self._planned.keys() <= self._confirmed

    @property
    def own_reports(self) -> list[str]:
        ours = (receipt for receipt in self.receipts if not receipt.job.script.is_users)
        return [receipt.output["report"] for receipt in ours if "report" in receipt.output]

    @property
    def _unchecked_inputs(self) -> list[str]:
        """Inputs that a rule makes, but no job of this run, so that their state is not known."""
        inputs = {path for each in self._planned.values() for path in each.inputs} - self.outputs
        if self._snakemake.allows_every_rule:
            # What a user's rule once made may since have become that user's own input.
            made = (path for path in inputs if path in self.ledger.producers)
            return sorted(p for p in made if not self.ledger.producers[p].job.script.is_users)
        return sorted(path for path in inputs if Path(path).is_relative_to(self.ledger.results))

    def doubts(self) -> Iterator[str]:
        """Say why results may be out of date, though their jobs are done."""
        for path in self._unchecked_inputs[:1]:
            yield f"{path} was not checked, since the rule that makes it was left out of this run."
        jobs = [each.job for each in self._planned.values()]
        code = {file: sha256 for job in jobs for file, sha256 in job.files.items()}
        try:
            Guard(code, jobs[0].python.package).check()
        except InputError as error:
            yield str(error)
        read = {name: state for each in self.receipts for name, state in each.reads.items()}
        for name in reads.outdated(reads.settled_files(read)):
            yield f"{name.partition(':')[2]}: changed during the run. Run again."

    def note_studies(self, configs: dict[str, str], starting_run: str | None = None) -> None:
        """Tell each study's folder which of its files are current, and what a run will renew."""
        awaited = None
        if starting_run:
            awaited = Awaited(starting_run, sorted(self.ledger.receipts.keys() - self._confirmed))
        is_whole_graph = not self._unchecked_inputs
        for study in self._studies:
            state = StudyState.of(study, self.ledger, self._confirmed, configs)
            earlier = None
            with suppress(InputError):
                earlier = noted_state(study)
            if study in self._folders and (is_whole_graph or earlier is None):
                replace(state, awaited=awaited).write(study)
            elif earlier:
                # This run has not checked the study, so it can take away but never confirm.
                same = [
                    name
                    for name, files in state.current.items()
                    if files == earlier.current.get(name)
                ]
                earlier.within(same).write(study)

    def _is_wanted(self, receipt: Receipt) -> bool:
        """Tell whether today's code and settings still ask for what a job has made."""
        planned = self._planned.get(receipt.job.name)
        if planned:
            has_run = receipt.job.run == planned.job.run
            return receipt.job.stamp == planned.job.stamp and (has_run or not planned.is_due)
        # A run that stops at an early stage of a study has not looked at the study's tables.
        folders = {Path(path).parent for path in receipt.output.values()}
        if folders & self._studies & self._folders and not receipt.job.script.is_users:
            return would_plan_again(receipt, self._snakemake)
        return True
