"""The features of a folder of filtered leads, each feature of each lead cached on its own."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.signal_files import read_signal
from rhythmlab.features.catalogue import Entry
from rhythmlab.features.extraction import extract
from rhythmlab.features.windows import Windows
from rhythmlab.parquet import read_table
from rhythmlab.store.cache import Cache
from rhythmlab.store.code import code_of
from rhythmlab.store.content import file_digest


def read_windows(
    signal: Path, window_s: float, beats: Path | None = None, hop_s: float | None = None
) -> Windows:
    """Open a filtered lead, and the beats that a detector other than the paper's found in it."""
    filtered = read_signal(signal)
    samples = read_table(beats)["sample"].to_numpy() if beats else None
    return Windows(filtered.millivolts, filtered.rate_hz, window_s, samples, hop_s)


def columns_of(
    signal: Path,
    beats: Path | None,
    window_s: float,
    entries: Sequence[Entry],
    settings: Mapping[str, Any],
    cache: Cache,
    hop_s: float | None = None,
    *,
    params: Mapping[str, Mapping[str, Any]],
) -> dict[str, FloatArray]:
    """`settings` go to every feature that names them, and `params` are listed by feature."""
    windows = functools.cache(functools.partial(read_windows, signal, window_s, hop_s=hop_s))

    def compute(entry: Entry, marks: Path | None) -> bytes:
        values = extract(entry, windows(marks), settings, params=params.get(entry.name))
        return values.astype("<f8").tobytes()

    digests = file_digest(signal), beats and file_digest(beats)
    columns = {}
    for entry in entries:
        marks = beats if beats and _uses_beats(entry) else None
        taken = {name: value for name, value in settings.items() if name in entry.settings}
        taken |= params.get(entry.name, {})
        code = [entry.name, cache.functions[entry.name]["code"]]
        identity = [digests[0], marks and digests[1], window_s, hop_s, code, taken]
        values = cache.cached(identity, functools.partial(compute, entry, marks))
        columns[entry.name] = np.frombuffer(values, "<f8")
    return columns


@functools.cache
def _uses_beats(entry: Entry) -> bool:
    """Only `peaks` reads `Windows.beats` in this package, but a plug-in may do so itself."""
    folder = Path(__file__).resolve().parent
    return entry.path.parent != folder or any(
        file.name == "peaks.py" or (file == entry.path and ".beats" in file.read_text())
        for file in code_of(entry.path, entry.function).files
    )
