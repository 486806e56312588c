"""The lines that end a run. Writing them changes nothing."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from rhythmlab.workflow.description import GATHER
from rhythmlab.workflow.receipt import Receipt

_COUNTED = {
    "simulate": "databases",
    "download": "records",
    "preprocess": "records",
    "segment": "records",
    "beat-detection": "records",
    "features": "features of a record",
    "sweep": "combinations",
    "models": "fits",
}


@dataclass(frozen=True)
class Ending:
    """How a run ended.

    Attributes
    ----------
    ran
        The receipts of the jobs that this run started.
    reports
        Those that were asked for and exist.
    """

    ran: list[Receipt]
    reports: list[str]
    warnings: list[str]
    is_up_to_date: bool
    has_failed: bool
    was_interrupted: bool

    @property
    def failed_jobs(self) -> list[Receipt]:
        return [receipt for receipt in self.ran if receipt.made is None]


def closing_lines(
    ending: Ending, stages: Sequence[str], hints: Mapping[str, str], errors: Sequence[str]
) -> list[str]:
    """`errors` are those of Snakemake's that were held back."""
    lines = list(_summary(ending.ran, stages))
    if ending.is_up_to_date and not ending.ran:
        lines.append("Nothing computed: all is up to date.")
    lines += [f"Warning: {text}" for text in ending.warnings]
    if ending.is_up_to_date:
        hints = {str(Path(report)): hint for report, hint in hints.items()}
        lines += [hints[report] for report in ending.reports if report in hints]
    verdict = "Report" if ending.is_up_to_date else "Not confirmed as up to date"
    lines += [f"{verdict}: {Path(report).absolute()}" for report in ending.reports]
    lines += _faults(ending, errors)
    return list(dict.fromkeys(lines))


def _summary(receipts: list[Receipt], stages: Sequence[str]) -> Iterator[str]:
    """Count what each stage computed and what it took from the cache."""
    others = [
        stage for stage in dict.fromkeys(stages) if stage not in (*_COUNTED, GATHER, "report")
    ]
    for stage in (*_COUNTED, *others, "report"):
        done = [each for each in receipts if each.job.stage == stage and each.made]
        if done:
            computed, reused = sum(r.computed for r in done), sum(r.reused for r in done)
            counts = f"{computed:>6} computed {reused:>6} reused"
            yield f"{stage:<20} {counts}  {_COUNTED.get(stage, '')}".rstrip()
    if damaged := sum(receipt.damaged for receipt in receipts):
        yield f"Damaged cache files, dropped and made again: {damaged}"


def _faults(ending: Ending, errors: Sequence[str]) -> Iterator[str]:
    if ending.was_interrupted:
        yield "Interrupted. Run again: finished work is kept."
    elif ending.failed_jobs:
        for receipt in ending.failed_jobs:
            killed = (
                f"a job of {receipt.job.rule} was killed, perhaps for lack of memory or time "
                f"({receipt.log}). Run again: finished work is kept."
            )
            yield f"Error: {receipt.error or killed}"
    elif ending.has_failed:
        yield from errors
        yield "Error: the run did not finish. Snakemake's log, in .snakemake/log, says why."
