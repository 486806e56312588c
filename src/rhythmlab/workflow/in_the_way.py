"""Snakemake deletes a job's outputs before the job starts. Nothing of the user's may be there."""

import shutil
from pathlib import Path

from rhythmlab.atomic import atomic_path
from rhythmlab.errors import InputError
from rhythmlab.store.content import SNAKEMAKE_STAMP, Store, files_under
from rhythmlab.workflow.fingerprints import ABSENT
from rhythmlab.workflow.ledger import Ledger

SET_ASIDE = "set-aside"
_DIGITS_IN_NAME = 8


def refuse_foreign_files(output: Path, ledger: Ledger, store: Store) -> None:
    """Refuse an output folder that holds a file of a name which rhythmlab has not written."""
    if not output.is_dir() or output.is_symlink():  # Of a link, only the link is deleted.
        return
    written = ledger.written(str(output))
    foreign = [file for file in files_under(output).values() if file not in written]
    if foreign and not written and (output / SNAKEMAKE_STAMP).exists():
        # A job made this folder, but left no receipt that lists its files.
        later = (file for file in foreign if _may_be_later(file, output))
        foreign = [file for file in later if not store.has(ledger.fingerprints.of_file(file))]
    if foreign:
        more = f" and {len(foreign) - 1} more" if len(foreign) > 1 else ""
        raise InputError(
            f"{foreign[0]}{more}: rhythmlab cannot show that it wrote this, and the run would "
            f"empty {output}. Move what is yours out of that folder, or choose another `results`."
        )


def set_aside_changed_files(output: Path, ledger: Ledger, store: Store) -> list[str]:
    """Copy each file that has the name of an output but not our bytes, and say where it went."""
    written = ledger.written(str(output))
    files = list(written) if output.is_dir() else [output]
    said = []
    for file in files:
        sha256 = ledger.fingerprints.of_file(file)
        is_ours = sha256 == written.get(file) or store.has(sha256)
        if sha256 == ABSENT or is_ours or file.is_symlink() or not file.stat().st_size:
            continue
        inner = file.relative_to(ledger.results)
        copy = ledger.results / SET_ASIDE / sha256[:_DIGITS_IN_NAME] / inner
        with atomic_path(copy) as draft:
            shutil.copy2(file, draft)
        said.append(f"{file} is not as rhythmlab wrote it, and is made again. It is kept as {copy}")
    return said


def _may_be_later(file: Path, output: Path) -> bool:
    """Snakemake stamps an output when its job ends. A folder's time is that of its newest entry."""
    ended_ns = (output / SNAKEMAKE_STAMP).stat().st_mtime_ns
    folders = (folder for folder in file.parents if folder.is_relative_to(output))
    return any(entry.lstat().st_mtime_ns > ended_ns for entry in (file, *folders))
