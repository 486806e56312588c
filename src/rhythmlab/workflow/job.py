"""What a workflow script is given."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from rhythmlab.store.content import Store, digest_of
from rhythmlab.workflow.fingerprint import Fingerprint

T = TypeVar("T")


@dataclass
class Job:
    """One job of a rule. A script's ``main(job)`` runs only if the cache lacks the whole job.

    A script that works through many units, such as records or combinations, can cache each on its
    own. A unit's `identity` is anything JSON can hold, and must cover all that the unit depends on
    beyond the script's code.

    Attributes
    ----------
    inputs
        By name: a `Path`, or a list of them where the rule gives a list.
    outputs
        By name: where to write. They move into place together when the script has returned.
        Folders exist already.
    params
        The rule's settings. They are part of the cache key.
    context
        Settings that cannot change the result, such as locations.
    """

    inputs: dict[str, Any]
    outputs: dict[str, Path]
    params: dict[str, Any]
    context: dict[str, Any]
    stage: str
    store: Store
    code: Fingerprint
    recompute: bool = False
    computed: int = field(default=0, init=False)
    reused: int = field(default=0, init=False)
    has_units: bool = field(default=False, init=False)

    def share(self, units: Sequence[T]) -> Sequence[T]:
        """Return this job's share of the work: the params say that it is `part` of `parts`."""
        self.has_units = True
        return units[self.params["part"] :: self.params["parts"]]

    def cached(self, identity: Any, compute: Callable[[], bytes]) -> bytes:
        """Return a unit's small result."""
        payload = self.recall(identity)
        if payload is not None:
            self.reused += 1
            return payload
        payload = compute()
        self.remember(identity, payload)
        self.computed += 1
        return payload

    def cached_file(self, identity: Any, path: Path, write: Callable[[Path], object]) -> None:
        """Put a unit's file at `path`."""
        sha256 = self.recall(identity)
        if sha256 is not None and self.store.fetch(sha256.decode(), path):
            self.reused += 1
            return
        write(path)
        self.remember(identity, self.store.add(path).encode())
        self.computed += 1

    def recall(self, identity: Any) -> bytes | None:
        return None if self.recompute else self.store.get(self.stage, self._key(identity))

    def remember(self, identity: Any, payload: bytes) -> None:
        self.code.check_unedited()
        self.store.put(self.stage, self._key(identity), payload)

    def _key(self, identity: Any) -> str:
        return digest_of([self.stage, self.code.script, identity])
