"""Removing what an earlier config left in a study's folder, where it would pass for current."""

from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from rhythmlab.store.content import SNAKEMAKE_STAMP
from rhythmlab.workflow import study_state
from rhythmlab.workflow.ledger import Ledger

# What a study has, or has not, according to its config.
_VARYING = ("work", "nested", "runs", "variants", "variants.csv")


def remove_leftovers(study: Path, wanted: Collection[str], ledger: Ledger) -> None:
    """Remove the outputs in those places that are not `wanted`, as far as we wrote them."""
    folders = [study / name for name in _VARYING]
    for receipt in ledger.receipts.values():
        outputs = [path for path in receipt.output.values() if ledger.producers[path] is receipt]
        left = [
            path
            for path in outputs
            if path not in wanted and any(map(Path(path).is_relative_to, folders))
        ]
        if left and not receipt.job.script.is_users:
            for path in left:
                _remove(Path(path), study, ledger)
        if left == outputs and not any(Path(path).exists() for path in outputs):
            receipt.job.receipt.unlink(missing_ok=True)


def _remove(output: Path, study: Path, ledger: Ledger) -> None:
    written = ledger.written(str(output))
    for file, sha256 in written.items():
        if ledger.fingerprints.of_file(file) == sha256:
            file.unlink()
    if output.is_dir():
        (output / SNAKEMAKE_STAMP).unlink(missing_ok=True)
    if output.name == study_state.SCORES and not output.exists():
        output.with_name(study_state.NAME).unlink(missing_ok=True)
    around = {output, *output.parents, *(folder for file in written for folder in file.parents)}
    for folder in sorted(around - {study, *study.parents}, reverse=True):
        with suppress(OSError):  # It holds something else.
            folder.rmdir()
