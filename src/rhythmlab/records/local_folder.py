"""A user's own folder of WFDB records as a database."""

from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from rhythmlab.errors import InputError, suggestion
from rhythmlab.records.download import named_files
from rhythmlab.store.content import file_digest


def link_folder(
    folder: Path, destination: Path, annotators: Sequence[str], chosen: Sequence[str] | None
) -> dict[str, dict[str, str]]:
    """Link the records' files into `destination`, and return their SHA-256 digests by record."""
    listed = _record_names(folder)
    for name in chosen or ():
        if name not in listed:
            raise InputError(f"{folder}: no record {name!r}. {suggestion(name, listed)}")
    records = {}
    for record in (name for name in listed if chosen is None or name in chosen):
        for annotator in annotators:
            if not (folder / f"{record}.{annotator}").is_file():
                raise InputError(
                    f"{folder / record}.{annotator}: no such annotation file. Supply it, or set "
                    "the database's `annotator` or `records`."
                )
        names = [*_signal_files(folder, record), *(f"{record}.{a}" for a in annotators)]
        records[record] = {name: file_digest(folder / name) for name in names}
    for name in {name for files in records.values() for name in files}:
        (destination / name).parent.mkdir(parents=True, exist_ok=True)
        (destination / name).symlink_to(folder / name)
    return records


def _record_names(folder: Path) -> list[str]:
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder. Correct the database's `folder`.")
    if (folder / "RECORDS").is_file():
        names = list(dict.fromkeys(_text(folder / "RECORDS").split()))
    else:
        headers = sorted(folder.glob("[!.]*.hea"))
        segments = {name for header in headers for name in named_files(_text(header))}
        names = [header.stem for header in headers if header.name not in segments]
    if not names:
        raise InputError(f"{folder}: no WFDB record (.hea file) is in it, or in its RECORDS file.")
    return names


def _signal_files(folder: Path, record: str) -> list[str]:
    names = [f"{record}.hea"]
    for name in names:  # The list grows by what each header names.
        path = PurePosixPath(name)
        if path.is_absolute() or ".." in path.parts:
            raise InputError(f"{folder}: {name!r} lies outside this folder. Move it inside.")
        if not (folder / name).is_file():
            raise InputError(f"{folder / name}: no such file, and record {record} needs it.")
        if path.suffix == ".hea":
            beside = (str(path.parent / each) for each in named_files(_text(folder / name)))
            names += [each for each in dict.fromkeys(beside) if each not in names]
    return names


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8-sig", errors="replace")
