"""Telling the lock of a live run from one that a killed run left behind.

Snakemake's locks are plain files, which outlast ``kill -9`` and a power cut. So Snakemake and every
job also hold a shared lock of the kernel's, which ends with the process. If nobody holds that one,
Snakemake's are stale. Not every network disk shows kernel locks to other hosts, so only the host
that ran last may draw that conclusion. In any doubt the locks stay, for ``--unlock``.
"""

import fcntl
import os
import shutil
from contextlib import suppress
from pathlib import Path

_PRESENCE = Path(".snakemake", "rhythmlab", "presence")
_LOCKS = Path(".snakemake", "locks")


def announce() -> None:
    """Mark the working folder as in use for as long as this process lives."""
    with suppress(OSError):
        fcntl.flock(os.open(_PRESENCE, os.O_RDONLY), fcntl.LOCK_SH)


def drop_stale_locks() -> None:
    host = os.fsencode(os.uname().nodename)
    with suppress(OSError):
        _PRESENCE.parent.mkdir(parents=True, exist_ok=True)
        _PRESENCE.touch()
        with _PRESENCE.open("r+b") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if file.read() == host:
                shutil.rmtree(_LOCKS, ignore_errors=True)
            elif not any(_LOCKS.glob("*")):
                file.seek(0)
                file.write(host)
                file.truncate()
