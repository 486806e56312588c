"""A run's scratch folder. Jobs publish through it, so taking it away makes them harmless."""

import fcntl
import json
import os
import re
import shutil
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO

from rhythmlab.errors import InputError
from rhythmlab.workflow.snakemake_internals import locks_in

ALIVE = "alive"
_RUN_NAME = re.compile(r"[0-9a-f]{24}")
_POLL_S = 0.25


@dataclass(frozen=True)
class Holder:
    """The Snakemake process that a scratch folder belongs to."""

    host: str
    process: int
    working_folder: str


def new_run_name() -> str:
    """Names sort in the order in which their runs began."""
    return f"{time.time_ns():016x}{os.urandom(4).hex()}"


def scratch_of(results: Path | str, run: str) -> Path:
    return Path(results, ".runs", run)


def scratch_folders(results: Path) -> list[Path]:
    return [path for path in (results / ".runs").glob("*") if _RUN_NAME.fullmatch(path.name)]


def open_scratch(scratch: Path) -> IO[str]:
    """Make the folder, and return a file whose lock, unlike Snakemake's, ends with the process."""
    draft = scratch.with_suffix(".new")
    draft.mkdir(parents=True)
    alive = (draft / ALIVE).open("w")
    with suppress(OSError):  # Some network disks have no locks.
        fcntl.flock(alive, fcntl.LOCK_EX)
    holder = Holder(os.uname().nodename, os.getpid(), str(Path.cwd()))
    print(json.dumps(asdict(holder)), file=alive, flush=True)
    draft.rename(scratch)
    return alive


def remove_scratch(scratch: Path) -> None:
    with suppress(OSError):  # The rename takes it from every job at one stroke.
        shutil.rmtree(scratch.rename(scratch.with_suffix(".ended")))


def living_holder(scratch: Path) -> Holder | None:
    """Return the process that holds a scratch folder, or None if that has ended."""
    try:
        file = (scratch / ALIVE).open("r+")
    except OSError:
        return None
    with file:
        try:
            holder = Holder(**json.load(file))
        except (ValueError, TypeError):
            return None
        if holder.host != os.uname().nodename:
            # Another host's lock of the kernel may not show here, so Snakemake's own decides.
            return holder if locks_in(Path(holder.working_folder)) else None
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return holder
        except OSError:
            return holder if Path(f"/proc/{holder.process}").exists() else None
    return None


def require_in_scratch(scratch: Path, name: str = ALIVE, wait_s: float = 0) -> Path:
    """Stop a job whose run has ended. On a network disk, a file may take `wait_s` to show."""
    deadline = time.monotonic() + wait_s
    while not (scratch / name).exists():
        if time.monotonic() >= deadline:
            late = " If that run is alive on a slow disk, raise --latency-wait." if wait_s else ""
            raise InputError(
                f"The run that started this job has ended, so the job changes nothing.{late}"
            )
        time.sleep(_POLL_S)
        for folder in (scratch.parent, scratch):
            with suppress(OSError):
                list(folder.iterdir())  # NFS then forgets that the file was missing.
    return scratch / name
