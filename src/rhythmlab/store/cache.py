"""The cache as one job sees it: results under its stage and its code."""

import json
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from rhythmlab.errors import InputError
from rhythmlab.store import reads
from rhythmlab.store.content import Store, digest_of

T = TypeVar("T")

# Part of every key, so that an entry in another form is never found.
_FORMAT = 2


@dataclass
class Cache:
    """Keeps the parts of a job, such as a record or a combination, each on its own.

    A part's `identity` is anything that JSON can hold. It must cover all that the part depends on,
    apart from the script's code and from what a plug-in reads while it runs.

    Attributes
    ----------
    functions
        For each function that the job loads by name: its ``file`` and the digest of its ``code``.
    recompute
        Whether to pass over what the store holds.
    check
        Raises if the job's code is no longer the code that `code` stands for.
    generation
        The last run that recomputed the stage. It is part of every key.
    computed, reused
        The counts that the closing summary shows.
    warned
        rhythmlab's own warnings. They are kept with a result, and come back with it.
    """

    store: Store
    stage: str
    code: str
    functions: dict[str, dict[str, str]] = field(default_factory=dict)
    recompute: bool = False
    check: Callable[[], None] = lambda: None
    generation: str = ""
    computed: int = 0
    reused: int = 0
    has_parts: bool = False
    warned: list[str] = field(default_factory=list)

    def share(self, items: Sequence[T], part: Sequence[int]) -> Sequence[T]:
        """Return the share of job ``part[0]`` among ``part[1]`` jobs. It may be empty."""
        self.has_parts = True
        return items[part[0] :: part[1]]

    def cached(self, identity: Any, compute: Callable[[], bytes]) -> bytes:
        """Return a part's small result."""
        payload = self.recall(identity)
        if payload is not None:
            self.reused += 1
            return payload
        return self._compute(identity, compute)

    def cached_file(self, identity: Any, path: Path, write: Callable[[Path], object]) -> None:
        """Put a part's file at `path`."""

        def compute() -> bytes:
            write(path)
            return self.store.add(path).encode()

        sha256 = self.recall(identity)
        if sha256 is not None and self.store.fetch(sha256.decode(), path):
            self.reused += 1
        else:
            self._compute(identity, compute)

    def recall(self, identity: Any) -> bytes | None:
        """Return what `remember` was given, if all that went into it is unchanged."""
        entry = None if self.recompute else self._get(identity)
        if entry and entry[0]["reads"]:
            states = {name: reads.state_of(name) for name in entry[0]["reads"]}
            if entry := self._get([identity, states, reads.place()]):
                reads.note(states)
        if entry is None:
            return None
        for text in entry[0]["warnings"]:
            warnings.warn(text, RecalledWarning, stacklevel=1)
        return entry[1]

    def remember(
        self,
        identity: Any,
        payload: bytes,
        read: reads.Reads | None = None,
        warned: Iterable[str] = (),
    ) -> None:
        """Keep a result. `read` is what `reads.noting` collected while it was computed."""
        self.check()
        notes = {"reads": sorted(read or ()), "warnings": list(dict.fromkeys(warned))}
        for name, state in (read or {}).items():
            kind, _, path = name.partition(":")
            if state == reads.CHANGED and kind != "tree" and path not in reads.written:
                raise edited(path)
        if read:
            # The first entry only names the reads. So each state of them keeps its own result.
            self._put([identity, read, reads.place()], notes, payload)
        self._put(identity, notes, b"" if read else payload)

    def remember_files(
        self, identity: Any, stored: dict[str, dict[str, str]], read: reads.Reads
    ) -> None:
        """Keep a whole job: for each output, the digests of its files, which the store has."""
        entry = json.dumps({"outputs": stored, "parts": self.computed + self.reused})
        self.remember(identity, entry.encode(), read, self.warned)

    def restore(self, identity: Any, outputs: dict[str, Path]) -> dict[str, dict[str, str]] | None:
        """Copy out a whole job's files and return their digests, if the store has them all."""
        payload = self.recall(identity)
        if payload is None:
            return None
        entry = json.loads(payload)
        for name, files in entry["outputs"].items():
            if not all(self.store.fetch(h, outputs[name] / inner) for inner, h in files.items()):
                return None
        self.reused = entry["parts"]
        return dict(entry["outputs"])

    def _compute(self, identity: Any, compute: Callable[[], bytes]) -> bytes:
        before = len(self.warned)
        with reads.noting() as read:
            reads.inherit()
            payload = compute()
        self.remember(identity, payload, read, self.warned[before:])
        self.computed += 1
        return payload

    def _get(self, identity: Any) -> tuple[dict[str, Any], bytes] | None:
        content = self.store.get(self.stage, self._key(identity))
        if content is None:
            return None
        notes, _, payload = content.partition(b"\n")
        return json.loads(notes), payload

    def _put(self, identity: Any, notes: dict[str, Any], payload: bytes) -> None:
        content = json.dumps(notes).encode() + b"\n" + payload
        self.store.put(self.stage, self._key(identity), content)

    def _key(self, identity: Any) -> str:
        return digest_of([_FORMAT, self.stage, self.code, self.generation, identity])


class RecalledWarning(UserWarning):
    """A warning that was given when a cached result was computed."""


def edited(file: object) -> InputError:
    return InputError(f"{file}: edited during the run. Run again: finished work is kept.")
