"""Reading a signal by its time column, and saying what the times were found to be."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.stream import (
    LARGEST_VALUE,
    MAX_RATE_HZ,
    MIN_RATE_HZ,
    settle_rate,
    warn_once,
)
from rhythmlab.records.text.blocks import Block
from rhythmlab.records.text.table import rounded_rate_hz
from rhythmlab.records.text.times import TimeColumn, read_times
from rhythmlab.records.timing.model import BACKWARD, BadTime, Kind, Timing, timing_of
from rhythmlab.records.timing.placing import Pieces, Rows, as_even, resampled
from rhythmlab.records.units import SECONDS_PER

_DAY_S = 86_400
_USUAL_RATES_HZ = (100, 125, 128, 130, 200, 250, 256, 300, 360, 400, 500, 512, 1000, 1024, 2000)
# A loop that samples unevenly runs near the rate that it was meant to have.
_UNEVEN_TOLERANCE = 0.25
_SLIGHT = 1e-3  # A rounded rate this near to the measured one is more likely the true one.
_BRIDGED_S = 0.025  # About a quarter of a QRS complex.
_FINDINGS = {
    Kind.JITTER: "its times jitter around an even pace. The rows are read as even samples",
    Kind.BURSTS: "its times come in bursts, so they tell when rows arrived. The rows are read as "
    "even samples",
    Kind.UNEVEN: "its samples were taken at uneven times. The signal is resampled",
}


@dataclass(frozen=True)
class TimedSignal:
    """A `column` of values and its `time` column. `step` is one sample, in the times' unit."""

    path: Path
    column: int
    time: TimeColumn
    timing: Timing
    rate_hz: float
    step: float

    def findings(self) -> list[str]:
        """Say which kind the times are, unless they are even."""
        if self.timing.kind is Kind.EVEN:
            return []
        return [f"{self.path}: {_FINDINGS[self.timing.kind]} at {self.rate_hz:g} Hz."]

    def pieces(self, blocks: Iterable[Block], warnings: list[str]) -> Pieces:
        rows = self._rows(blocks)
        if self.timing.kind is Kind.UNEVEN:
            longest = max(3 * (self.timing.long_step or 0), _BRIDGED_S * self.rate_hz * self.step)
            pieces = resampled(rows, self.step, longest)
        else:
            wandering: list[int] = []
            is_trusted = self.timing.kind is Kind.EVEN
            on_wander = partial(self._warn_of_wander, wandering, warnings) if is_trusted else None
            pieces = as_even(rows, self.step, self.timing.long_step, self._refusal, on_wander)
        gaps, missing, is_in_gap = 0, 0.0, False
        for piece in pieces:
            if isinstance(piece, float) and piece:
                if not is_in_gap:
                    gaps += 1
                missing, is_in_gap = missing + piece, True
            elif not isinstance(piece, float) and len(piece):
                is_in_gap = False
            yield piece
        if gaps:
            warn_once(
                warnings,
                f"{self.path}: its times show {gaps:,} gap(s), of "
                f"{round(missing / self.rate_hz, 3):,.10g} s in all. Those samples are missing.",
            )

    def _rows(self, blocks: Iterable[Block]) -> Iterator[Rows]:
        last: FloatArray = np.empty(0)
        for block in blocks:
            times = _running_times(block, self.time, last)
            steps = np.diff(times, prepend=last if len(last) else times[:1])
            is_back = steps < -self.timing.furthest_back
            if is_back.any():
                raise block.error(int(is_back.argmax()), self.time.index, BACKWARD)
            last = times[-1:]
            yield Rows(times, _values(block, self.column), block.lines)

    def _refusal(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.path}: the time in line {line} {problem}.")

    def _warn_of_wander(self, lines: list[int], warnings: list[str], line: int) -> None:
        lines.append(line)
        warn_once(
            warnings,
            f"{self.path}: after line {lines[0]}, its times stray from the even pace of the first "
            "rows. The rows are still read as even samples.",
        )


def judge_times(first: Block, column: int, time: TimeColumn) -> Timing:
    """Judge a time column by a file's `first` block, beside a `column` of values."""
    try:
        times = _running_times(first, time, np.empty(0))
        return timing_of(times - times[0], _values(first, column), time.unit_s)
    except BadTime as bad:
        raise first.error(bad.row, time.index, bad.problem) from None


def timed_signal(
    first: Block, column: int, time: TimeColumn, stated_hz: float | None, given_hz: float | None
) -> TimedSignal:
    """Judge the times, and settle the rate between them, the file's header and the user."""
    path, timing = first.layout.path, judge_times(first, column, time)
    asked_hz = stated_hz if given_hz is None else given_hz
    unit_s = time.unit_s or _unit_s(time, timing, asked_hz, path)
    step = timing.pace.step
    if unit_s is None:
        return TimedSignal(path, column, time, timing, settle_rate(stated_hz, asked_hz, path), step)
    rate_hz = settle_rate(_measured_hz(timing, unit_s, asked_hz), asked_hz, path)
    # Gaps are sized by the times' own rate, from which the one asked for may differ a little.
    step_hz = rate_hz if timing.kind is Kind.UNEVEN else _measured_hz(timing, unit_s, None)
    if math.isclose(step_hz * unit_s * step, 1, rel_tol=_SLIGHT) or timing.kind is Kind.UNEVEN:
        step = 1 / step_hz / unit_s
    return TimedSignal(path, column, time, timing, rate_hz, step)


def _unit_s(time: TimeColumn, timing: Timing, asked_hz: float | None, path: Path) -> float | None:
    """Times with no unit are seconds if that gives a possible rate. Otherwise a rate is needed."""
    if not time.is_counter and MIN_RATE_HZ <= _measured_hz(timing, 1.0, None) <= MAX_RATE_HZ:
        return 1.0
    if asked_hz is None:
        heading = "" if time.is_counter else ", or head the column with its unit, like 'time (ms)'"
        raise InputError(
            f"{path}: column {time.index + 1} rises by {timing.pace.step:g} a row and has no unit, "
            f"so the sampling rate is unknown. Give it with --rate HZ{heading}."
        )
    if timing.kind is not Kind.UNEVEN or time.is_counter:
        return None
    units_s = (SECONDS_PER[unit] for unit in ("ms", "us", "ns"))
    return next((u for u in units_s if _measured_hz(timing, u, asked_hz) == asked_hz), None)


def _measured_hz(timing: Timing, unit_s: float, asked_hz: float | None) -> float:
    """Return the rate that the times give, or the one asked for if they cannot tell it apart."""
    rate_hz, error = 1 / float(np.clip(timing.pace.step * unit_s, 1e-30, 1e30)), timing.pace.error
    if timing.kind is Kind.EVEN:
        return rounded_rate_hz(rate_hz, error)
    if timing.kind is Kind.UNEVEN:
        if asked_hz and math.isclose(asked_hz, rate_hz, rel_tol=error + _UNEVEN_TOLERANCE):
            return asked_hz
        return float(round(rate_hz)) or rate_hz
    nearest_hz = min(_USUAL_RATES_HZ, key=lambda usual: abs(usual - rate_hz))
    for likely_hz in (asked_hz, nearest_hz):
        if likely_hz and math.isclose(likely_hz, rate_hz, rel_tol=error):
            return float(likely_hz)
    return rounded_rate_hz(rate_hz, error)


def _running_times(block: Block, time: TimeColumn, last: FloatArray) -> FloatArray:
    """Return a block's times, running on past midnight from the `last` time before, if any."""
    times = read_times(block, time)
    if not time.is_clock:
        return times
    if len(last) and times[0] < _DAY_S:
        times = times + last[0] // _DAY_S * _DAY_S
    steps = np.diff(times, prepend=last if len(last) else times[:1])
    days = np.zeros(len(times))
    days[(steps < -_DAY_S / 2) & (steps > -_DAY_S)] = 1
    days[(steps > _DAY_S - 1) & (steps < _DAY_S)] = -1  # Jitter that steps back over midnight.
    return times + _DAY_S * np.cumsum(days)


def _values(block: Block, column: int) -> FloatArray:
    values = block.numbers(column)
    return np.where(np.abs(values) < LARGEST_VALUE, values, np.nan)
