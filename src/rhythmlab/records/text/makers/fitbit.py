"""An ECG reading in a Fitbit export, which has all its samples as a list in one cell."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.leads import Channel
from rhythmlab.records.signal_file import SignalFile
from rhythmlab.records.stream import RecordingStream, settle_rate
from rhythmlab.records.text.layout import split
from rhythmlab.records.units import settle_units, words

# The export states neither. Fitbit's Web API gives both with each reading.
RATE_HZ = 250.0
COUNTS_PER_MILLIVOLT = 10_922
_LEAD = "I"
_TOP_LINES = 20
_LIST = re.compile(r'"?\[([^\[\]]*)\]"?')


def open_fitbit(path: Path, lines: list[str]) -> SignalFile | None:
    """Return None unless the file is Fitbit's."""
    start = next((i for i, line in enumerate(lines[:_TOP_LINES]) if _is_header(line)), None)
    if start is None:
        return None
    header, readings = lines[start], [line for line in lines[start + 1 :] if "[" in line]
    separator = max(",;\t", key=header.count)
    names = ["".join(words(name)) for name in split(header[:2000], separator)]
    if len(readings) != 1:
        amount = "several readings" if readings else "no reading"
        raise InputError(
            f"{path}: it is a Fitbit export with {amount}. Save its header and the row of one "
            "reading to a file."
        )
    cells = dict(zip(names, split(_LIST.sub("", readings[0]), separator), strict=False))
    lists = _LIST.findall(readings[0])
    samples = re.findall(r"[^\s,]+", max(lists, key=len, default=""))
    stated = [cells.get("samplingfrequencyhz") or "0", cells.get("scalingfactor") or "0"]
    if not samples or not all(re.fullmatch(r"-?\d{1,9}(\.\d+)?", x) for x in samples + stated):
        raise InputError(
            f"{path}: it is a Fitbit export, but its waveform is not a whole list of numbers in "
            "brackets. Use the file as Fitbit exported it."
        )
    rate_hz, counts = float(stated[0]) or RATE_HZ, float(stated[1])
    millivolts = np.array(samples, np.float64) / (counts if counts >= 1 else COUNTS_PER_MILLIVOLT)
    return SignalFile(path, [Channel(_LEAD)], partial(_stream, path, millivolts, rate_hz))


def _is_header(line: str) -> bool:
    letters = "".join(words(line[:2000]))
    return "waveformsamples" in letters and "resultclassification" in letters


def _stream(
    path: Path,
    millivolts: FloatArray,
    stated_hz: float,
    index: int,
    rate_hz: float | None,
    units: str | None,
) -> RecordingStream:
    rate_hz, units = settle_rate(stated_hz, rate_hz, path), settle_units("mV", units, path)
    return RecordingStream(path, rate_hz, _LEAD, len(millivolts), units, lambda: iter([millivolts]))
