"""A user's own folder of records, in any format that is read, as a database."""

import json
import os
import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath

from rhythmlab.errors import InputError, InputWarning
from rhythmlab.records.annotations import overrun_warnings, read_annotations
from rhythmlab.records.folder_listing import listed_records, require_inside
from rhythmlab.records.folder_walk import folders_in
from rhythmlab.records.formats import marked_format
from rhythmlab.records.leads import ecg_channels, is_unnamed
from rhythmlab.records.record_names import LIST, chosen_records
from rhythmlab.records.study_records import DESCRIPTION_SUFFIX, open_lead, record_channels
from rhythmlab.records.text.cells import is_value
from rhythmlab.records.text.encoding import open_text
from rhythmlab.records.text.makers import bids
from rhythmlab.records.units import COUNTS
from rhythmlab.records.user_files import TEXT_SUFFIXES, open_file
from rhythmlab.records.wfdb.header import read_header
from rhythmlab.store.content import file_digest

_SUFFIXES = {*TEXT_SUFFIXES, ".mat", ".edf", ".bdf", ".npy"}
_HEAD_CHARACTERS = 2**14
_FEWEST_SAMPLES = 50


def link_folder(
    folder: Path,
    destination: Path,
    annotators: Sequence[str],
    chosen: Sequence[str] | None,
    rate_hz: float | None = None,
    units: str | None = None,
    signal: bool = True,
    sheets: Collection[Path] = (),
) -> dict[str, dict[str, str]]:
    """Link the records' files into `destination`, and return their SHA-256 digests by record.

    `rate_hz` and `units` are for files that do not state them. Without `signal`, a WFDB record
    needs no signal files. `sheets` are tables of labels or patients, and so no recordings.
    """
    listed = records_in(folder, annotators, sheets)
    records = {}
    for record in chosen_records(list(listed), chosen, folder):
        file = listed[record]
        links = {name: name for name in _signal_files(folder, record, file, signal)}
        for annotator in annotators:
            links[f"{record}.{annotator}"] = annotation_file(folder, record, file, annotator)
        for name, target in links.items():
            if not (destination / name).is_symlink():  # Records may share a file.
                (destination / name).parent.mkdir(parents=True, exist_ok=True)
                (destination / name).symlink_to(folder.absolute() / target)
        names = list(links)
        if not file.endswith(".hea") or rate_hz or units:
            names.append(record + DESCRIPTION_SUFFIX)
            described = {"file": PurePosixPath(file).name, "rate_hz": rate_hz, "units": units}
            (destination / names[-1]).write_text(json.dumps(described), encoding="utf-8")
            _check_record(destination / record, annotators, units is not None)
        records[record] = {name: file_digest(destination / name) for name in names}
    return records


def records_in(folder: Path, annotators: Sequence[str], sheets: Collection[Path]) -> dict[str, str]:
    """Return each record's header or only file, by name. Both are relative to `folder`."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder. Correct the database's `folder`.")
    records: dict[str, str] = {}
    for inner in folders_in(folder):
        is_listed = (inner / LIST).is_file()
        listed = listed_records(
            inner, _file_of, lambda below: records_in(below, annotators, sheets)
        )
        found = dict(listed if is_listed else _found(inner, annotators, sheets))
        prefix = PurePosixPath(inner.relative_to(folder))
        records |= {str(prefix / name): str(prefix / file) for name, file in found.items()}
        if inner == folder and (found or is_listed):
            break  # Subfolders are searched only if the folder itself has no records.
    if not records:
        raise InputError(
            f"{folder}: no WFDB record (.hea file) or other recording is in it, or in its RECORDS "
            "file. A text file counts only with its annotation file beside it."
        )
    return records


def _file_of(folder: Path, record: str) -> str | None:
    path = folder / record
    if not record or Path(f"{path}.hea").is_file():
        return record and f"{record}.hea"
    if path.is_file():
        return record
    beside = path.parent.iterdir() if path.parent.is_dir() else ()
    named = [file for file in beside if _unpacked(file).stem == path.name]
    file = _one_of([file for file in named if _is_recording(file)])
    return record + file.name.removeprefix(path.name) if file else None


def _unpacked(path: Path) -> Path:
    """Gzipped text, ``r01.csv.gz``, goes by the name that it has unpacked."""
    is_packed = path.suffix.lower() == ".gz" and Path(path.stem).suffix.lower() in TEXT_SUFFIXES
    return path.with_suffix("") if is_packed else path


def _is_text(path: Path) -> bool:
    return _unpacked(path).suffix.lower() in TEXT_SUFFIXES


def _found(
    folder: Path, annotators: Sequence[str], sheets: Collection[Path]
) -> Iterator[tuple[str, str]]:
    files = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    for sheet in sheets:
        files = [path for path in files if path.name != sheet.name or not path.samefile(sheet)]
    headers = [path for path in files if path.suffix == ".hea"]
    parts: set[str] = set()
    for header in headers:
        with suppress(InputError):  # Its damage is reported if the record is used.
            parts.update(read_header(header).files)
    yield from ((header.stem, header.name) for header in headers if header.name not in parts)
    taken, by_name = {header.stem for header in headers}, dict[str, list[Path]]()
    for path in files:
        stem = _unpacked(path).stem
        if not ({stem, path.name} & taken or path.name in parts) and _is_recording(path):
            by_name.setdefault(stem, []).append(path)
    for name, paths in by_name.items():
        stems = [name, *(path.name for path in paths)]
        is_annotated = any((folder / f"{s}.{a}").is_file() for s in stems for a in annotators)
        if not is_annotated:
            paths = [path for path in paths if marked_format(path) or _holds_ecg(path)]
        if not (file := _one_of(paths)):
            continue
        if is_annotated or not headers:
            yield name, file.name
        else:
            message = f"{file}: left out, as it has no annotations. To use it, list it in RECORDS."
            warnings.warn(message, InputWarning, stacklevel=1)


def _is_recording(path: Path) -> bool:
    known = _unpacked(path).suffix.lower() in _SUFFIXES
    if known and path.is_symlink() and not path.exists():
        raise InputError(f"{path}: the link's target is missing. Restore it, or remove the link.")
    return path.is_file() and (known or marked_format(path) is not None)


def _holds_ecg(path: Path) -> bool:
    """Tell a recording from the notes and tables that lie beside one."""
    try:
        channels = open_file(path).channels
    except InputError:
        return not _is_text(path)  # Its damage is reported when it is read.
    if len(channels) == 1 and is_unnamed(channels[0]):
        return not _is_text(path) or _is_numbers(path)
    return bool(ecg_channels(channels))


def _is_numbers(path: Path) -> bool:
    """A line of prose may hold a number too, and would pass for a column of one sample."""
    with open_text(path) as file:
        words = re.split(r"[\s;,]+", file.read(_HEAD_CHARACTERS))
    return sum(map(is_value, words)) > max(len(words) / 2, _FEWEST_SAMPLES)


def _one_of(paths: list[Path]) -> Path | None:
    """Of files with one name, a text file is taken for notes on the other, and gzip for a copy."""
    paths = [path for path in paths if not _is_text(path)] or paths
    paths = [path for path in paths if _unpacked(path) == path] or paths
    if len(paths) > 1:
        raise InputError(
            f"{min(paths)}: {max(paths).name} has the same record name. Remove one, or list one "
            "with its extension in a RECORDS file."
        )
    return paths[0] if paths else None


def _signal_files(folder: Path, record: str, file: str, signal: bool) -> list[str]:
    sidecars = bids.sidecars(folder / file)
    names = [file, *(Path(os.path.relpath(each, folder)).as_posix() for each in sidecars)]
    for name in names:  # The list grows by what each header names.
        require_inside(name, folder)
        if not (folder / name).is_file():
            raise InputError(f"{folder / name}: no such file, and record {record} needs it.")
        if name.endswith(".hea"):
            beside = (str(PurePosixPath(name).parent / x) for x in read_header(folder / name).files)
            names += [
                each for each in beside if each not in names and (signal or each.endswith(".hea"))
            ]
    return names


def annotation_file(folder: Path, record: str, file: str, annotator: str) -> str:
    """Beside ``r01.edf``, the annotations may be ``r01.atr`` or ``r01.edf.atr``."""
    for stem in (record, file, str(PurePosixPath(file).with_suffix(""))):
        if (folder / f"{stem}.{annotator}").is_file():
            return f"{stem}.{annotator}"
    raise InputError(
        f"{folder / record}.{annotator}: no such annotation file. Supply it, or set the "
        "database's `labels`, `annotator` or `records`."
    )


def _check_record(record: Path, annotators: Sequence[str], has_units: bool) -> None:
    """Outside WFDB, a file may have no unit, and no header gives the annotations' rate."""
    channels = record_channels(record)
    for index in (ecg_channels(channels) or [0] * (len(channels) == 1))[:1]:
        stream = open_lead(record, index)
        if stream.units == COUNTS and not has_units:
            message = (
                f"{stream.source.resolve()}: it states no unit of voltage, so its values are taken "
                "as millivolts. If they are not, set the database's `units`."
            )
            warnings.warn(message, InputWarning, stacklevel=1)
        for annotator in annotators:
            for message in overrun_warnings(
                read_annotations(record, annotator, stream.rate_hz), stream
            ):
                warnings.warn(message, InputWarning, stacklevel=1)
