"""The ``ecg_stream.json`` of Movesense's Showcase app.

It lists packets, each with the ``Timestamp`` of its first sample in milliseconds, and ``Samples``.
They are picked out of the text one by one, because a JSON parser would hold the whole file.
"""

import json
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.leads import Channel
from rhythmlab.records.signal_file import SignalFile
from rhythmlab.records.stream import (
    LARGEST_VALUE,
    RecordingStream,
    check_length,
    gap,
    settle_rate,
    warn_once,
)
from rhythmlab.records.text.encoding import open_text
from rhythmlab.records.text.makers.movesense import MILLIVOLTS_PER_COUNT, RATES_HZ
from rhythmlab.records.units import MILLIVOLTS_PER, settle_units

CHARACTERS_PER_READ = 2**20
_INNERMOST_OBJECT = re.compile(r"\{[^{}]*\}")
_PACKETS_TIMED = 200


def open_movesense_json(path: Path) -> SignalFile:
    def stream(index: int, rate_hz: float | None, units: str | None) -> RecordingStream:
        warnings: list[str] = []
        first = list(islice(_packets(path, warnings), _PACKETS_TIMED))
        rate_hz = settle_rate(_rate_hz(first, path), rate_hz, path)
        is_counts = units is None and not any(np.any(values % 1) for _, values, _ in first)
        units = settle_units(None, units or "mV", path)
        scale = MILLIVOLTS_PER_COUNT if is_counts else MILLIVOLTS_PER[units]

        def chunks() -> Iterator[FloatArray]:
            held: list[FloatArray] = []
            expected_s, length = first[0][0], 0
            for time_s, values, _ in _packets(path, warnings):
                late = round((time_s - expected_s) * rate_hz)
                if late < -len(values) / 2:
                    raise InputError(f"{path}: its times go backward at {time_s:g} s. Split it.")
                missing = late if late > len(values) / 2 else 0  # Less is the clock's jitter.
                length += missing + len(values)
                check_length(length, rate_hz, path)
                if held and (missing or len(held) > 4096):
                    yield np.concatenate(held) * scale
                    held = []
                yield from gap(missing)
                held.append(values)
                expected_s = time_s + len(values) / rate_hz
            yield np.concatenate(held) * scale

        length = round(sum(len(values) for _, values, _ in first) / first[-1][2])
        return RecordingStream(path, rate_hz, "ECG", length, units, chunks, warnings=warnings)

    return SignalFile(path, [Channel("ECG")], stream)


def _packets(path: Path, warnings: list[str]) -> Iterator[tuple[float, FloatArray, float]]:
    """Yield each packet's time in seconds, its samples, and the share of the file read so far."""
    rest, passed = "", 0
    with open_text(path) as file:
        while text := file.read(CHARACTERS_PER_READ):
            text, end = rest + text, 0
            size = (passed + len(text)) / file.source.share_read
            for found in _INNERMOST_OBJECT.finditer(text):
                end = found.end()
                if '"Samples"' in found[0]:
                    yield *_packet(found[0], path), (passed + end) / size
            rest, passed = text[end:], passed + end
            if len(rest) > max(CHARACTERS_PER_READ, 2**16):
                raise _damaged(path)
    if "{" in rest:
        warn_once(warnings, f"{path}: it ends in a cut packet, and is read up to there.")


def _packet(text: str, path: Path) -> tuple[float, FloatArray]:
    try:
        packet = json.loads(text)
        time_s, values = float(packet["Timestamp"]) / 1000, np.array(packet["Samples"], np.float64)
    except (ArithmeticError, KeyError, RecursionError, TypeError, ValueError) as error:
        raise _damaged(path) from error
    if values.ndim != 1 or not len(values) or not np.abs([time_s, *values]).max() < LARGEST_VALUE:
        raise _damaged(path)
    return time_s, values


def _rate_hz(packets: list[tuple[float, FloatArray, float]], path: Path) -> float:
    steps_s = np.diff([time_s for time_s, _, _ in packets])
    sizes = np.array([len(values) for _, values, _ in packets[:-1]])
    if not len(steps_s):
        raise _damaged(path)
    intervals_s = steps_s / sizes
    usual = np.abs(intervals_s - np.median(intervals_s)) <= 0.2 * np.median(intervals_s)
    errors = np.abs(RATES_HZ * intervals_s[usual].sum() / max(usual.sum(), 1) - 1)
    if errors.min() > 0.02:
        raise InputError(f"{path}: its times fit none of Movesense's rates. Export it as CSV.")
    return float(RATES_HZ[errors.argmin()])


def _damaged(path: Path) -> InputError:
    return InputError(
        f"{path}: it is not a list of Movesense's packets, each with a Timestamp and Samples. "
        "Export it again, or as CSV."
    )
