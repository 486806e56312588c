"""A run's hold on one results folder."""

from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from rhythmlab.atomic import write_bytes
from rhythmlab.errors import InputError
from rhythmlab.store.content import digest_of
from rhythmlab.workflow.description import receipts_in
from rhythmlab.workflow.scratch import (
    Holder,
    living_holder,
    open_scratch,
    remove_scratch,
    scratch_folders,
    scratch_of,
)
from rhythmlab.workflow.snakemake_internals import locks_in

NOTES = Path(".snakemake", "rhythmlab")
"""What rhythmlab remembers about a working folder."""


class Claim:
    """Nothing is written before `take`."""

    def __init__(self, results: Path, run: str) -> None:
        self.results, self._run = results, run
        self.scratch = scratch_of(results, run)
        self._token = NOTES / digest_of(str(results))[:16]
        self._pointer = NOTES / f"{run}-{self._token.name}.scratch"
        self._alive: IO[str] | None = None

    def token(self, wildcards: Any) -> list[str]:
        """The input of each rule that has no other. A new one sends all jobs through the cache."""
        return [self._token.as_posix()] if self._token.exists() else []

    def take(self, *, notes_are_trusted: bool) -> None:
        for scratch in scratch_folders(self.results):
            holder = living_holder(scratch)
            if holder is None:
                remove_scratch(scratch)
            elif self._token_is_foreign():
                raise in_use(self.results, holder)
        self._alive = open_scratch(self.scratch)
        write_bytes(self._pointer, bytes(self.scratch))
        receipts_in(self.results).mkdir(parents=True, exist_ok=True)
        # Snakemake takes any output for current if it has no notes on it, or may not use them. So
        # the notes and the results share a token, which is renewed when they part.
        if self._token_is_foreign() or not notes_are_trusted:
            write_bytes(self._token, self._run.encode())
            write_bytes(self.results / ".owner", self._run.encode() if notes_are_trusted else b"")

    def rivals(self) -> list[Holder]:
        """List the other runs that are using this folder now."""
        others = (path for path in scratch_folders(self.results) if path != self.scratch)
        return [holder for holder in map(living_holder, others) if holder]

    def release(self) -> None:
        if self._alive:
            self._alive.close()
            remove_scratch(self.scratch)
            self._pointer.unlink(missing_ok=True)

    def _token_is_foreign(self) -> bool:
        try:
            return self._token.read_bytes() != (self.results / ".owner").read_bytes()
        except FileNotFoundError:
            return True


def in_use(results: Path, holder: Holder) -> InputError:
    return InputError(
        f"{results} cannot be locked: another run is using it (process {holder.process} on "
        f"{holder.host}, started in {holder.working_folder}). Wait for it to end, or choose "
        "another `results`. If it was killed on another host, run `snakemake --unlock` there."
    )


def clear_killed_runs() -> None:
    """End what killed runs of this working folder left, and their locks if no other run lives."""
    pointers, living = list(NOTES.glob("*.scratch")), 0
    for pointer in pointers:
        with suppress(FileNotFoundError):  # Its run has just ended.
            scratch = Path(pointer.read_text())
            if living_holder(scratch):
                living += 1
            else:
                remove_scratch(scratch)
                pointer.unlink()
    if pointers and not living:
        for lock in locks_in(Path()):
            lock.unlink(missing_ok=True)
