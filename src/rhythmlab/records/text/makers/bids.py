"""A physiological recording in the Brain Imaging Data Structure (BIDS).

The file, ``…_physio.tsv.gz``, has no header. Its rate and its columns are in JSON files, the
*sidecars*, which lie beside it or in the folders above.
"""

import json
import re
from pathlib import Path
from typing import Any

from rhythmlab.errors import InputError
from rhythmlab.records.leads import Channel, ecg_channels, names_ecg, names_time
from rhythmlab.records.stream import MAX_CHANNELS
from rhythmlab.records.text.cells import NUMBER, is_missing, is_value
from rhythmlab.records.text.layout import ONE_COLUMN, SPACES, Layout, split
from rhythmlab.records.text.table import Column, SampleTable
from rhythmlab.records.units import words

MAX_SIDECAR_BYTES = 2**20
_NAME = re.compile(r"(?P<stem>(.*_)?physio)\.tsv(?P<packed>\.gz)?")
_LEVELS = 3  # Above the file's own folder lie the session's, the subject's and the data set's.
_PULSE = re.compile(r"(?i)ppg|pleth|oxim|pulse[ -]?ox")


def sidecars(path: Path) -> list[Path]:
    """Return the JSON files that describe a recording, each overruled by the next."""
    if not (name := _NAME.fullmatch(path.name)):
        return []
    folders = list(path.absolute().parents[: _LEVELS + 1])
    subject = next((i for i, each in enumerate(folders) if each.name.startswith("sub-")), -1)
    entities = set(name["stem"].split("_"))
    return [
        file
        for folder in reversed(folders[: subject + 2])
        for file in sorted(folder.glob("*physio.json"), key=lambda file: len(file.name))
        if set(file.stem.split("_")) <= entities and file.is_file()
    ]


def table_of(path: Path, lines: list[str]) -> SampleTable | None:
    if not (files := sidecars(path)):
        if (name := _NAME.fullmatch(path.name)) and name["packed"]:
            raise InputError(
                f"{path}: it is a BIDS recording, whose rate and columns are in "
                f"{name['stem']}.json. Put that file beside it."
            )
        return None
    about = {key: value for file in files for key, value in _read_sidecar(file).items()}
    names, rate = about.get("Columns"), str(about.get("SamplingFrequency"))
    if not re.fullmatch(NUMBER, rate) or not _is_list_of_names(names):
        raise InputError(
            f"{path}: {files[-1].name} must give its SamplingFrequency as a number, and its "
            f"Columns as a list of up to {MAX_CHANNELS:,} names. Correct it."
        )
    names = list(about["Columns"])
    signals = [i for i, name in enumerate(names) if not names_time(name)]
    channels = [Channel(names[i], _field(about, names[i], "Units")) for i in signals]
    has_ecg = bool(ecg_channels(channels))
    columns = [
        Column(i, channel) if has_ecg else _by_description(i, channel, about, path)
        for i, channel in zip(signals, channels, strict=True)
    ]
    return SampleTable(_layout(path, lines, names), columns, None, float(rate))


def _read_sidecar(file: Path) -> dict[str, Any]:
    if file.stat().st_size > MAX_SIDECAR_BYTES:
        raise InputError(f"{file}: over the limit of {MAX_SIDECAR_BYTES:,} bytes for a sidecar.")
    try:
        about = json.loads(file.read_bytes())
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: not valid JSON ({error}). Correct it.") from error
    if not isinstance(about, dict):
        raise InputError(f"{file}: a sidecar must be a JSON object. Correct it.")
    return about


def _is_list_of_names(names: Any) -> bool:
    is_list = isinstance(names, list) and 0 < len(names) <= MAX_CHANNELS
    return is_list and all(isinstance(name, str) and len(name) <= 200 for name in names)


def _field(about: dict[str, Any], column: str, key: str) -> str:
    fields = about.get(column)
    return str(fields.get(key, ""))[:500] if isinstance(fields, dict) else ""


def _by_description(index: int, channel: Channel, about: dict[str, Any], path: Path) -> Column:
    """BIDS calls the heart's signal ``cardiac``, whether it is an ECG or a finger's pulse."""
    if words(channel.name)[:1] != ["cardiac"]:
        is_ecg = names_ecg(_field(about, channel.name, "MeasureType"))
        return Column(index, Channel(channel.name, channel.unit, "ECG" if is_ecg else ""))
    keys = ("MeasureType", "LongName", "Description")
    said = " ".join([channel.name, *(_field(about, channel.name, key) for key in keys)])
    if _PULSE.search(said) and not names_ecg(said):
        return Column(index, Channel(channel.name, channel.unit, "pulse wave"))
    doubt = (
        f"{path}: {channel.name!r} is read as an ECG, but BIDS gives that name to a pulse wave "
        "too. The result means nothing unless it is an ECG."
    )
    as_ecg = Channel(channel.name, channel.unit, "ECG")
    return Column(index, as_ecg, doubt="" if names_ecg(said) else doubt)


def _layout(path: Path, lines: list[str], names: list[str]) -> Layout:
    """Some converters write a header, or spaces, against the standard."""
    top = next((line for line in lines if line.strip()), "")
    separator = "\t" if "\t" in top else SPACES if len(names) > 1 else ONE_COLUMN
    cells = split(top.removesuffix("\t"), separator)
    if len(cells) != len(names):
        raise InputError(
            f"{path}: it has {len(cells)} column(s), and its sidecar names {len(names)}. Correct "
            "the sidecar's Columns."
        )
    has_header = not any(is_value(cell) or is_missing(cell) for cell in cells)
    first_line = lines.index(top) + 1 if has_header else 0
    units, indices = [""] * len(names), list(range(len(names)))
    return Layout(path, separator, ".", first_line, names, units, indices, [], [cells])
