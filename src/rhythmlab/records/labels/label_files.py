"""Which files of a user's folder hold its labels, where they are no WFDB annotation files."""

from collections.abc import Collection
from pathlib import Path

from rhythmlab.errors import InputError
from rhythmlab.records.folder_walk import folders_in
from rhythmlab.records.formats import EDF, marked_format
from rhythmlab.records.labels.edf_episodes import edf_episodes
from rhythmlab.records.labels.sheet import SHEET_SUFFIXES
from rhythmlab.records.local_folder import annotation_file, records_in

WITHIN_EDF = ("edf", "bdf")
_DEFAULT = "atr"


def annotator_in_use(folder: Path, annotator: str | None, sheets: Collection[Path]) -> str | None:
    """In a folder with no ``.atr`` file, the default gives way to the labels that are there."""
    if annotator != _DEFAULT or any(any(at.glob(f"*.{_DEFAULT}")) for at in folders_in(folder)):
        return annotator
    files = [folder / file for file in records_in(folder, [], sheets).values()]
    for suffix in SHEET_SUFFIXES:
        beside = [file.with_suffix(f".{suffix}") for file in files]
        # A .txt file is more often a note on the recording.
        if suffix != "txt" and all(path.is_file() for path in beside) and {*beside} - {*files}:
            return suffix
    if all(file.is_file() and marked_format(file) == EDF for file in files):
        episodes = (episode for file in files for episode in edf_episodes(file)[0])
        if any(not episode.is_background for episode in episodes):
            return WITHIN_EDF[0]
    return annotator


def is_wfdb(annotator: str) -> bool:
    return annotator.lower() not in (*WITHIN_EDF, *SHEET_SUFFIXES)


def label_file(folder: Path, record: str, file: str, annotator: str) -> Path:
    """Return the recording's own EDF+ file, or the sheet beside it."""
    if annotator.lower() in WITHIN_EDF:
        if marked_format(folder / file) != EDF:
            raise InputError(
                f"{folder / file}: not an EDF+ file, so it has no annotations of its own. Set the "
                "database's `labels`, `annotator` or `records`."
            )
        return folder / file
    sheet = annotation_file(folder, record, file, annotator)
    if sheet == file:
        raise InputError(
            f"{folder / file}: it is the recording, so it cannot be its own annotation file. Put "
            "the episodes in one sheet, and name that under the database's `labels`."
        )
    return folder / sheet
