"""Checking, before any work, that its results can be written."""

import tempfile
from pathlib import Path

from rhythmlab.errors import InputError


def prepare_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = "It is a file" if folder.is_file() else error.strerror
        raise InputError(f"{folder}: cannot write there. {cause}. Choose another --out.") from error
