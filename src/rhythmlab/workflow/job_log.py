"""What a job says: its log, its warnings, and the one line that explains its failure."""

import logging
import os
import shlex
import sys
import traceback
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

from rhythmlab.errors import InputError
from rhythmlab.workflow.receipt import Receipt


def open_log(receipt: Receipt) -> None:
    """Send all output to the log. The logger ``rhythmlab`` reaches the terminal as well."""
    logger = logging.getLogger("rhythmlab")
    logger.setLevel(logging.INFO)
    logger.addHandler(logging.StreamHandler(os.fdopen(os.dup(2), "w")))
    with Path(receipt.log).open("w") as log:
        os.dup2(log.fileno(), 1)
        os.dup2(log.fileno(), 2)
    logger.addHandler(logging.StreamHandler())
    command = [sys.executable, "-m", "pdb", receipt.job.script.file, str(receipt.job.receipt)]
    print(f"To debug this job: {shlex.join(command)}", flush=True)


def collect_warnings(collected: list[str]) -> None:
    """Log every warning, and add rhythmlab's own to `collected`."""

    def show(message: Any, category: type[Warning], *place: Any) -> None:
        if category.__module__.startswith("rhythmlab."):
            collected.append(str(message))
        print(warnings.formatwarning(message, category, *place[:2]), end="", file=sys.stderr)

    warnings.showwarning = show  # type: ignore[assignment]
    warnings.simplefilter("always", UserWarning)  # Each cached part must keep its own.


def explain(error: BaseException, receipt: Receipt) -> str:
    """Log the traceback, and return a line for the terminal."""
    with suppress(OSError):  # The disk may be full.
        if Path(receipt.log).exists():
            traceback.print_exception(error)
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError):
        place = error.filename2 or error.filename or ", ".join(receipt.output.values())
        return f"{place}: {error.strerror or error}. Put that right and run again."
    line = traceback.extract_tb(error.__traceback__)[-1]
    return f"{line.filename}, line {line.lineno}: {error!r}. {receipt.log} has the traceback."
