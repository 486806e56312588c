"""Finding a run of the main study, and keeping a copy of it under a name."""

import re
import shutil
import tempfile
from pathlib import Path

from rhythmlab.errors import InputError, suggestion
from rhythmlab.experiment import run_file
from rhythmlab.experiment.currency import require_current
from rhythmlab.store.content import files_under
from rhythmlab.workflow.fingerprints import Fingerprints
from rhythmlab.workflow.study_state import NAME as STATE
from rhythmlab.workflow.study_state import StudyState, noted_state

STUDY = "cheng2017"
KEPT = "kept"
_AFTER_THE_SWEEP = (
    "report.html",
    "comparison.csv",
    "ranking.parquet",
    "tables",
    "figures",
    "nested",
)
_INSIDE = (STUDY, f"demo/{STUDY}", ".")


def study_folder(given: Path, results: Path | None = None) -> Path:
    """Find the study in a results folder, or in the run kept in `results` under that name."""
    places = (
        [given] if results is None or len(given.parts) != 1 else [given, results / KEPT / given]
    )
    found = [
        next((place / inside for inside in _INSIDE if _is_study(place / inside)), None)
        for place in places
    ]
    folders = [folder for folder in found if folder]
    if len(folders) > 1 and folders[0].resolve() != folders[1].resolve():
        raise InputError(f"{given} is both {folders[0]} and {folders[1]}. Give one of those paths.")
    if folders:
        return folders[0]
    if given.is_dir():
        raise InputError(
            f"{given}: it holds no scores of the main study, {STUDY}. Run that study first, or "
            "give the folder that was its `results`."
        )
    kept = sorted(path.name for path in (results / KEPT).glob("[!.]*")) if results else []
    remedy = suggestion(str(given), kept) if kept else "Give a run's results folder."
    raise InputError(f"{given}: no such folder or kept run. {remedy}")


def keep_run(results: Path, name: str, *, replace: bool = False) -> Path:
    """Copy the study's tables and report to ``results/kept/NAME``, and return that folder."""
    if not re.fullmatch(r"\w[\w.+-]{0,99}", name):
        raise InputError(f"{name!r} cannot name a run. Use letters, digits and . _ + - only.")
    source, destination = study_folder(results), results / KEPT / name
    if destination.exists() and not replace:
        raise InputError(f"{destination}: a run is kept there. Choose another name, or --replace.")
    state = require_current(source)
    _require_only_kept_files(destination)
    destination.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=destination.parent) as scratch:
        copy = Path(scratch, "new")
        _copy_current_files(source, state, copy / STUDY)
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
        if not (_is_study(study) and _was_kept(file.relative_to(study), noted_state(study))):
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


def _is_study(folder: Path) -> bool:
    """The other studies have scores too. A renamed copy is known by its errors by record."""
    is_named = folder.resolve().name == STUDY or (folder / "record_errors.parquet").is_file()
    return is_named and (folder / "scores.parquet").is_file()
