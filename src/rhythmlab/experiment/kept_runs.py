"""Keeping a copy of a run under a name."""

import re
import shutil
import tempfile
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.experiment import run_file
from rhythmlab.experiment.currency import require_current
from rhythmlab.experiment.folders import KEPT, is_study, study_folder
from rhythmlab.store.content import files_under
from rhythmlab.workflow.fingerprints import Fingerprints
from rhythmlab.workflow.study_state import NAME as STATE
from rhythmlab.workflow.study_state import StudyState, noted_state

_AFTER_THE_SWEEP = (
    "report.html",
    "comparison.csv",
    "methods.md",
    "ranking.parquet",
    "predictions.parquet",
    "tables",
    "figures",
    "nested",
)


def keep_run(
    results: Path, name: str, *, replace: bool = False, experiment: str | None = None
) -> Path:
    """Copy the study's tables and report to ``results/kept/NAME``, and return that folder."""
    if not re.fullmatch(r"\w[\w.+-]{0,99}", name):
        raise InputError(f"{name!r} cannot name a run. Use letters, digits and . _ + - only.")
    source, destination = study_folder(results, experiment=experiment), results / KEPT / name
    if destination.exists() and not replace:
        raise InputError(f"{destination}: a run is kept there. Choose another name, or --replace.")
    state = require_current(source)
    _require_only_kept_files(destination)
    destination.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=destination.parent) as scratch:
        copy = Path(scratch, "new")
        _copy_current_files(source, state, copy / source.resolve().name.lstrip("."))
        if destination.exists():
            destination.rename(Path(scratch, "old"))
        copy.rename(destination)
    return destination


def _copy_current_files(source: Path, state: StudyState | None, copy: Path) -> None:
    """A run that ends at the target ``sweep`` leaves the report of an earlier run behind."""
    if state:
        outdated = set(state.faults(source))
    else:
        outdated = set() if _has_later_report(source) else set(_AFTER_THE_SWEEP)
    unwanted = shutil.ignore_patterns("work", KEPT, ".*")

    def left_out(folder: str, names: list[str]) -> set[str]:
        inner = Path(folder).relative_to(source)
        return unwanted(folder, names) | {name for name in names if str(inner / name) in outdated}

    shutil.copytree(source, copy, ignore=left_out)
    if state:
        state.kept(Fingerprints().by_file(copy)).write(copy)
        require_current(source)  # A run may have begun in the meantime.


def _require_only_kept_files(kept: Path) -> None:
    """Replacing a kept run must not take anything else with it."""
    for file in files_under(kept).values() if kept.exists() else ():
        study = kept / Path(*file.relative_to(kept).parts[:1])
        if not (is_study(study) and _was_kept(file.relative_to(study), noted_state(study))):
            raise InputError(
                f"{file}: not part of the kept run, so it is not ours to replace. Move it, or "
                "choose another name."
            )


def _was_kept(file: Path, state: StudyState | None) -> bool:
    output = file.parts[0]
    if state:
        return output == STATE or str(file) in state.current.get(output, ())
    return output in (*_AFTER_THE_SWEEP, run_file.NAME) or file.suffix == ".parquet"


def _has_later_report(folder: Path) -> bool:
    """Only the times can tell in a folder that has neither a note of its state nor receipts."""
    report, described = folder / "report.html", folder / run_file.NAME
    if not (report.is_file() and described.is_file()):
        return report.is_file()
    return report.stat().st_mtime >= described.stat().st_mtime
