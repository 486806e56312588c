"""Records with their reference beats, in de Chazal's classes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.records.annotations import read_annotations
from rhythmlab.records.study_records import ecg_leads, open_lead, read_lead

# Paced beats are the patient's usual ones, so they are N. F is fusion, and Q is unclassified.
_CLASSES = {"N": "NLRBej/", "S": "AaJSn", "V": "VEr", "F": "Ff", "Q": "Q?", "!": "!"}
_CLASS_OF = {symbol: name for name, symbols in _CLASSES.items() for symbol in symbols}
FLUTTER_WAVE = "!"
_AF_NOTES = ("(AFIB", "(AFL")


@dataclass(frozen=True)
class AnnotatedRecord:
    """Up to two leads, a column each, and the class of each beat or flutter wave.

    Attributes
    ----------
    flutter_s
        A row for the start and end of each episode of ventricular flutter or fibrillation.
    af_s
        The same for atrial fibrillation and flutter.
    symbols
        The annotation behind each class. An altered copy has none.
    """

    millivolts: FloatArray
    rate_hz: float
    time_s: FloatArray
    classes: NDArray[np.str_]
    flutter_s: FloatArray
    af_s: FloatArray = field(default_factory=lambda: np.empty((0, 2)))
    symbols: NDArray[np.str_] | None = None

    @property
    def duration_s(self) -> float:
        return len(self.millivolts) / self.rate_hz

    def in_flutter(self, time_s: FloatArray) -> BoolArray:
        return np.searchsorted(self.flutter_s.ravel(), time_s) % 2 == 1

    def in_af(self, time_s: FloatArray) -> BoolArray:
        return np.searchsorted(self.af_s.ravel(), time_s) % 2 == 1


def read_leads(
    path: Path, hours: float | None = None, channels: Sequence[int | str] = ()
) -> tuple[FloatArray, float]:
    """Return some channels as columns, by default the first two ECG leads, and their rate."""
    channels = channels or ecg_leads(path)[:2]
    rate_hz = open_lead(path, channels[0]).rate_hz
    stop = None if hours is None else round(3600 * hours * rate_hz)
    leads = [read_lead(path, channel, 0, stop) for channel in channels]
    return np.column_stack([lead.millivolts for lead in leads if lead.rate_hz == rate_hz]), rate_hz


def read_annotated(
    path: Path,
    annotator: str = "atr",
    hours: float | None = None,
    channels: Sequence[int | str] = (),
) -> AnnotatedRecord:
    millivolts, rate_hz = read_leads(path, hours, channels)
    annotations = read_annotations(path, annotator, rate_hz)
    time_s = annotations.samples / rate_hz
    classes = np.array([_CLASS_OF.get(symbol, "") for symbol in annotations.symbols], dtype="U1")
    symbols, duration_s = np.array(annotations.symbols, dtype=str), len(millivolts) / rate_hz
    is_bracket = np.isin(symbols, ["[", "]"])
    is_rhythm = np.array([note.startswith("(") for note in annotations.notes], dtype=bool)
    is_af = np.array([note.startswith(_AF_NOTES) for note in annotations.notes], dtype=bool)
    kept = (classes != "") & (annotations.samples < len(millivolts))
    return AnnotatedRecord(
        millivolts,
        rate_hz,
        time_s[kept],
        classes[kept],
        _episodes_s(time_s[is_bracket], symbols[is_bracket] == "[", duration_s),
        _episodes_s(time_s[is_rhythm], is_af[is_rhythm], duration_s),
        symbols[kept],
    )


def _episodes_s(time_s: FloatArray, begins: BoolArray, duration_s: float) -> FloatArray:
    """Return a row for each episode, from annotations that each begin one or end it."""
    edges_s = time_s[np.diff(begins, prepend=False)].tolist()
    if len(edges_s) % 2:
        edges_s.append(max(duration_s, edges_s[-1]))
    return np.reshape(edges_s, (-1, 2))
