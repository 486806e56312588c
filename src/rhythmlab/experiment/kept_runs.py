"""Finding a run of the main study, and keeping a copy of it under a name."""

import re
import shutil
import tempfile
from pathlib import Path

from rhythmlab.errors import InputError, suggestion
from rhythmlab.experiment import run_file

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
    left_out = ["work", KEPT, ".*", *(() if _has_current_report(source) else _AFTER_THE_SWEEP)]
    destination.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=destination.parent) as scratch:
        copy = Path(scratch, "new")
        shutil.copytree(source, copy / STUDY, ignore=shutil.ignore_patterns(*left_out))
        if destination.exists():
            destination.rename(Path(scratch, "old"))
        copy.rename(destination)
    return destination


def _has_current_report(folder: Path) -> bool:
    """A run that ends at the target ``sweep`` leaves the report of an earlier run."""
    report, described = folder / "report.html", folder / run_file.NAME
    if not (report.is_file() and described.is_file()):
        return report.is_file()
    return report.stat().st_mtime >= described.stat().st_mtime


def _is_study(folder: Path) -> bool:
    """The other studies have scores too. A renamed copy is known by its errors by record."""
    is_named = folder.resolve().name == STUDY or (folder / "record_errors.parquet").is_file()
    return is_named and (folder / "scores.parquet").is_file()
