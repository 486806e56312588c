"""Noticing results that this working folder's Snakemake knows nothing about.

Snakemake learns that code or settings changed from its notes in ``.snakemake``. If those are
deleted, or another checkout wrote the results, it would take old files for current. So the notes
and the results share a token, and all jobs descend from the token's file. A new token sends every
job through the cache again.
"""

import os
from pathlib import Path

from rhythmlab.atomic import write_bytes
from rhythmlab.store.content import digest_of

TOKEN = ".owner"


def claim(results: Path, notes: Path) -> None:
    """Write a new token, unless `results` and `notes` have the same one."""
    theirs = results / TOKEN
    ours = notes / "rhythmlab" / digest_of(str(results))[:16]
    if not (theirs.exists() and ours.exists() and theirs.read_bytes() == ours.read_bytes()):
        token = os.urandom(16).hex().encode()
        write_bytes(theirs, token)
        write_bytes(ours, token)
