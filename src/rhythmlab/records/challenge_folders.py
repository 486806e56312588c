"""Where a Challenge's training records and labels lie, in a copy of PhysioNet's tree or a part."""

from pathlib import Path

from rhythmlab.records.record_names import LIST

HANDHELD_LABELS = "REFERENCE.csv"
_TRAINING = "training"


def training_set(folder: Path) -> Path:
    """A ``RECORDS`` file at the top chooses the records, wherever they lie."""
    is_below = (folder / _TRAINING).is_dir() and not (folder / LIST).is_file()
    return folder / _TRAINING if is_below else folder


def handheld_reference(folder: Path) -> Path:
    """Find the labels of Challenge 2017's records in `folder`. The outermost file counts."""
    top = folder.parent if folder.name == _TRAINING else folder
    places = [top / HANDHELD_LABELS, top / _TRAINING / HANDHELD_LABELS]
    return next(filter(Path.is_file, places), places[0])
