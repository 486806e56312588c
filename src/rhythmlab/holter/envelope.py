"""The envelope of every model file: JSON that holds names and numbers, and never code.

Its first key says what kind of model it is, and in which version of that kind's format. The second
names the databases that it was trained on. The rest belongs to the kind.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.atomic import write_bytes
from rhythmlab.errors import InputError

# The largest model is an SVM with every training window as a support vector, of a few MB.
MOST_BYTES = 64 * 2**20
# Above what another processor rounds differently, and below any change that matters to a score.
_PROBE_TOLERANCE = 1e-4


@dataclass(frozen=True)
class Envelope:
    """Writes and opens the files of one kind of model.

    Attributes
    ----------
    stamp
        The key that holds the format's version.
    version
        The version that is written. It and all earlier ones are opened.
    noun, target
        What messages call the model, and the workflow's target that trains it.
    """

    stamp: str
    version: int
    noun: str
    target: str

    def write(self, path: Path, trained_on: Sequence[str], content: Mapping[str, Any]) -> None:
        """Write each key on a line of its own, so that two models can be compared by line."""
        whole = {self.stamp: self.version, "trained_on": list(trained_on), **content}
        lines = (
            f'"{key}": {json.dumps(value, separators=(",", ":"), allow_nan=False)}'
            for key, value in whole.items()
        )
        write_bytes(path, ("{\n" + ",\n".join(lines) + "\n}\n").encode())

    def read(self, path: Path) -> tuple[int, dict[str, Any]]:
        """Return the version of the file's format, and its content."""
        try:
            with path.open("rb") as file:
                text = file.read(MOST_BYTES + 1)
        except OSError as error:
            raise InputError(f"{path}: cannot read this {self.noun} ({error.strerror}).") from error
        if len(text) > MOST_BYTES:
            raise InputError(f"{path}: over {MOST_BYTES >> 20} MB, so it is no {self.noun}.")
        try:
            content = json.loads(text)
        except (ValueError, RecursionError):
            content = None
        if not isinstance(content, dict) or not isinstance(content.get(self.stamp), int):
            raise InputError(
                f"{path}: not a {self.noun}, or not all of one. Give a JSON file that the "
                f"workflow's {self.target} target has written."
            )
        version = content[self.stamp]
        if not 1 <= version <= self.version:
            remedy = "Upgrade rhythmlab" if version > self.version else "Train it again"
            raise InputError(
                f"{path}: a {self.noun} of format {version}, and this version reads up to format "
                f"{self.version}. {remedy}."
            )
        return version, content

    def require_probe(
        self, path: Path, found: FloatArray, stored: FloatArray, measured: str
    ) -> None:
        """Refuse a model that no longer makes of its fixed probe what it did when it was saved."""
        if found.shape != stored.shape or not np.allclose(found, stored, 0, _PROBE_TOLERANCE):
            raise InputError(
                f"{path}: this model no longer gives the scores that it was trained to give, "
                f"because it or the code that measures {measured} has changed. Train it again "
                f"with the {self.target} target."
            )

    @contextmanager
    def unpacking(self, path: Path) -> Iterator[None]:
        """Name the file in whatever goes wrong while its content is turned into a model."""
        try:
            yield
        except (KeyError, TypeError, ValueError, OverflowError) as error:
            cause = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise InputError(
                f"{path}: a damaged {self.noun} ({cause}). Make it again with the workflow's "
                f"{self.target} target."
            ) from error
