"""All the receipts of a results folder, and what they show together."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from rhythmlab.workflow.description import receipts_in
from rhythmlab.workflow.fingerprints import Fingerprints
from rhythmlab.workflow.receipt import Receipt


class Ledger:
    """The receipts as they are at one moment.

    Attributes
    ----------
    receipts
        By the name of the job, the oldest first.
    producers
        For each output, the receipt of the last job that set out to make it.
    """

    def __init__(self, results: Path) -> None:
        found = []
        for file in receipts_in(results).glob("*.json"):
            # Without a receipt, a job runs again.
            with suppress(OSError, ValueError, TypeError, LookupError):
                found.append(Receipt.read(file).moved_to(results))
        found.sort(key=lambda receipt: receipt.job.run)
        self.results = results
        self.receipts = {receipt.job.name: receipt for receipt in found}
        self.producers = {path: receipt for receipt in found for path in receipt.output.values()}
        self.fingerprints = Fingerprints()
        for receipt in found:
            self.fingerprints.known |= receipt.fingerprints
        self._digests: dict[str, str] = {}

    def matches_disk(self, receipt: Receipt) -> bool:
        """Tell whether a job succeeded, and its inputs and outputs still hold what they did."""
        if receipt.made is None:
            return False
        inputs = (self._digest(path) == digest for path, digest in receipt.used.items())
        return all(inputs) and all(self._is_intact(receipt, path) for path in receipt.made)

    def confirmed(self, is_wanted: Callable[[Receipt], bool] = lambda receipt: True) -> set[str]:
        """Name the jobs that succeeded on the last outputs of jobs which are confirmed in turn."""
        verdicts: dict[str, bool] = {}

        def holds(path: str, digest: str) -> bool:
            producer = self.producers.get(path)
            return producer is None or (producer.made or {}).get(path) == digest

        def is_confirmed(receipt: Receipt) -> bool:
            name = receipt.job.name
            if name not in verdicts:
                verdicts[name] = False  # Receipts of different workflows may form a loop.
                verdicts[name] = (
                    receipt.made is not None
                    and is_wanted(receipt)
                    and all(holds(*each) for each in (receipt.used | receipt.made).items())
                    and all(map(is_confirmed, self._before(receipt)))
                )
            return verdicts[name]

        return {name for name, receipt in self.receipts.items() if is_confirmed(receipt)}

    def behind(self, paths: Iterable[str]) -> list[Receipt]:
        """List the jobs that these outputs come from, however indirectly."""
        waiting = [self.producers[path] for path in paths if path in self.producers]
        found: dict[str, Receipt] = {}
        while waiting:
            receipt = waiting.pop()
            if receipt.job.name not in found:
                found[receipt.job.name] = receipt
                waiting += self._before(receipt)
        return list(found.values())

    def written(self, path: str) -> dict[Path, str]:
        """Return the SHA-256 that each file of an output had when rhythmlab wrote it."""
        receipt = self.producers.get(path)
        if receipt is None:
            return {}
        files = receipt.wrote.get(path, {})
        if not files and (receipt.made or {}).get(path) == self._digest(path):
            files = self.fingerprints.by_file(Path(path))  # Format 1 lists no files.
        return {Path(path, inner): sha256 for inner, sha256 in files.items()}

    def _before(self, receipt: Receipt) -> list[Receipt]:
        return [self.producers[path] for path in receipt.used if path in self.producers]

    def _is_intact(self, receipt: Receipt, path: str) -> bool:
        if self._digest(path) == (receipt.made or {})[path]:
            return True
        # A file that someone has added to a folder does no harm, unless a job reads that folder.
        files = receipt.wrote.get(path, {}).items()
        same = (self.fingerprints.of_file(Path(path, inner)) == sha256 for inner, sha256 in files)
        return Path(path).is_dir() and path not in self._inputs and all(same)

    @cached_property
    def _inputs(self) -> set[str]:
        return {path for receipt in self.receipts.values() for path in receipt.used}

    def _digest(self, path: str) -> str:
        if path not in self._digests:
            self._digests[path] = self.fingerprints.of(Path(path))
        return self._digests[path]
