"""Simulated records as WFDB files, in the formats and layout of PhysioNet's databases."""

import hashlib
import tempfile
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb
from numpy.random import Generator

from rhythmlab.atomic import PARTIAL_PREFIX, write_bytes
from rhythmlab.errors import InputError, suggestion
from rhythmlab.records.simulation import episodes as courses
from rhythmlab.records.simulation.beats import Beat, draw_beats
from rhythmlab.records.simulation.episodes import Episode
from rhythmlab.records.simulation.patients import draw_patient
from rhythmlab.records.simulation.waveform import draw_leads

SHORTEST_S = 20
_UNITS_PER_MV = 200
_INVALID = -2048  # Format 212 keeps its lowest value for a missing sample.

# An annotation: time in s, symbol, subtype, note.
_Mark = tuple[float, str, int, str]


def _rhythm_marks(episodes: Sequence[Episode], beats: Sequence[Beat]) -> list[_Mark]:
    changes = [
        episode
        for before, episode in zip([None, *episodes], episodes, strict=False)
        if before is None or before.rhythm != episode.rhythm
    ]
    return [(episode.start_s, "+", 0, f"({episode.rhythm}") for episode in changes]


def _beat_marks(episodes: Sequence[Episode], beats: Sequence[Beat]) -> list[_Mark]:
    return [(beat.time_s, beat.symbol, 0, "") for beat in beats]


def _bracket_marks(episodes: Sequence[Episode], beats: Sequence[Beat]) -> list[_Mark]:
    """Mark as CUDB does: every beat is N, and VF that lasts to the end is never closed."""
    marks: list[_Mark] = [(beat.time_s, "N", 0, "") for beat in beats]
    for episode in episodes:
        if episode.rhythm == "VFL":
            marks.append((episode.start_s, "[", 0, ""))
        elif episode.rhythm == "VF" and episode is not episodes[-1]:
            marks.append((episode.stop_s, "]", 0, ""))
        elif episode.rhythm == "NOISE":
            marks += [(episode.start_s, "~", -1, ""), (episode.stop_s, "~", 0, "")]
    return marks


@dataclass(frozen=True)
class _Kind:
    rate_hz: float
    leads: tuple[str, ...]
    course: Callable[[float, int, Generator], list[Episode]]
    markers: tuple[Callable[[Sequence[Episode], Sequence[Beat]], list[_Mark]], ...]
    variability: float
    ectopy: float
    drops_samples: bool = False


KINDS = {
    "mitdb": _Kind(
        360, ("MLII", "V1"), courses.ambulatory_course, (_rhythm_marks, _beat_marks), 0.04, 0.07
    ),
    "vfdb": _Kind(250, ("ECG1", "ECG2"), courses.malignant_course, (_rhythm_marks,), 0.03, 0.08),
    "cudb": _Kind(250, ("ECG",), courses.arrest_course, (_bracket_marks,), 0.03, 0.06, True),
    "nsrdb": _Kind(128, ("ECG1", "ECG2"), courses.sinus_course, (_beat_marks,), 0.06, 0.0005),
    "svdb": _Kind(128, ("ECG1", "ECG2"), courses.sinus_course, (_beat_marks,), 0.03, 0.04),
}


def write_database(
    folder: Path,
    kind: str,
    records: int,
    duration_s: float,
    seed: int,
    rate_hz: float | None = None,
) -> None:
    """Write `RECORDS`, `SHA256SUMS.txt` and the records sim01, sim02, … into `folder`.

    Equal arguments give equal bytes, and a record does not depend on how many others there are.

    Parameters
    ----------
    kind
        The database whose format and rhythms to imitate: a key of `KINDS`.
    rate_hz
        The sampling rate, if not that database's own.
    """
    if kind not in KINDS:
        raise InputError(f"No database {kind!r} can be simulated. {suggestion(kind, KINDS)}")
    if records < 1 or duration_s < SHORTEST_S:
        raise InputError(f"Simulate at least one record, of at least {SHORTEST_S} s.")
    names = [f"sim{number + 1:02d}" for number in range(records)]
    folder.mkdir(parents=True, exist_ok=True)
    sums = []
    with tempfile.TemporaryDirectory(prefix=PARTIAL_PREFIX, dir=folder) as scratch:
        for number, name in enumerate(names):
            rng = np.random.default_rng([seed, zlib.crc32(kind.encode()), number])
            episodes = KINDS[kind].course(duration_s, number, rng)
            _write_record(Path(scratch, name), KINDS[kind], episodes, rate_hz, rng)
        Path(scratch, "RECORDS").write_text("".join(f"{name}\n" for name in names))
        for file in sorted(Path(scratch).iterdir()):
            sums.append(f"{hashlib.sha256(file.read_bytes()).hexdigest()} {file.name}\n")
            file.replace(folder / file.name)
    write_bytes(folder / "SHA256SUMS.txt", "".join(sums).encode())


def _write_record(
    record: Path, kind: _Kind, episodes: list[Episode], rate_hz: float | None, rng: Generator
) -> None:
    rate_hz = rate_hz or kind.rate_hz
    count = len(kind.leads)
    patient = draw_patient(rng, kind.variability, kind.ectopy)
    beats = draw_beats(episodes, patient, rng)
    millivolts = draw_leads(episodes, beats, patient, rate_hz, rng)[:, :count]
    units = np.rint(millivolts * _UNITS_PER_MV).clip(_INVALID + 1, -_INVALID - 1).astype(np.int16)
    for episode in episodes:
        if kind.drops_samples and episode.rhythm == "NOISE":
            start = round(rng.uniform(episode.start_s, episode.stop_s - 0.3) * rate_hz)
            units[start : start + round(0.3 * rate_hz)] = _INVALID

    wfdb.wrsamp(
        record.name,
        rate_hz,
        units=["mV"] * count,
        sig_name=list(kind.leads),
        d_signal=units,
        fmt=["212"] * count,
        adc_gain=[_UNITS_PER_MV] * count,
        baseline=[0] * count,
        comments=["Simulated by rhythmlab. This is not a recording of a person."],
        write_dir=str(record.parent),
    )

    marks = [mark for marker in kind.markers for mark in marker(episodes, beats)]
    times_s, symbols, subtypes, notes = zip(*sorted(marks, key=lambda mark: mark[0]), strict=True)
    wfdb.wrann(
        record.name,
        "atr",
        np.rint(np.array(times_s) * rate_hz).astype(np.int64).clip(0, len(units) - 1),
        symbol=list(symbols),
        subtype=np.array(subtypes),
        aux_note=list(notes),
        write_dir=str(record.parent),
    )
