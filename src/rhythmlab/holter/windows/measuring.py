"""From samples, in chunks of any size, to the measures and the fault of each whole window.

Training, evaluation and live use all pass through here, and nothing else touches the signal.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from rhythmlab.arrays import FloatArray
from rhythmlab.errors import InputError
from rhythmlab.holter.windows import beat_train, deflections
from rhythmlab.holter.windows.conditioning import RATE_HZ, WIDTH, WINDOW_S, condition
from rhythmlab.holter.windows.faults import Fault
from rhythmlab.holter.windows.patient import Patient
from rhythmlab.holter.windows.quality import damage_to, fault_of
from rhythmlab.holter.windows.waveform import waveform_measures

# Under 100 Hz the highest band is missing. No ECG is sampled faster than 10 kHz.
MIN_RATE_HZ, MAX_RATE_HZ = 100.0, 10_000.0
# Enough windows to spread NumPy's overhead, and few enough to stay in the processor's cache.
_BATCH = 16


@dataclass(frozen=True)
class Measured:
    """One window. `first` says that it has no past. `has_beat_train` searches only if called."""

    start_s: float
    first: bool
    measures: dict[str, float]
    fault: Fault
    has_beat_train: Callable[[], bool]


class WindowFeatures(Protocol):
    """Measures the windows of one recording in the detector's place, as `Combination` does."""

    def measure(self, filtered: FloatArray, log_gain: float, learn: bool) -> dict[str, float]: ...


def window_start(index: int, rate_hz: float) -> int:
    """Return the first sample at or after the start of a window."""
    # A product that is whole but for rounding must not be raised to the next sample.
    return math.ceil(index * WINDOW_S * rate_hz - 1e-6)


class Measurer:
    """Measures one recording. It keeps less than one window of samples between calls.

    With `restart_every`, it forgets the patient after so many windows, as a new recording would.
    """

    def __init__(
        self,
        rate_hz: float,
        combination: WindowFeatures | None = None,
        strict: bool = True,
        restart_every: int | None = None,
    ) -> None:
        if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
            raise InputError(
                f"The detector takes sampling rates from {MIN_RATE_HZ:g} to {MAX_RATE_HZ:g} Hz, "
                f"not {rate_hz:g}. Check the rate, or resample the signal."
            )
        self._rate_hz, self._combination = float(rate_hz), combination
        self._strict, self._restart_every = strict, restart_every
        self._forget_patient()
        self._index = self._filled = 0
        self._window = self._empty_window()

    def push(self, chunk: ArrayLike) -> Iterator[Measured]:
        """Yield the windows that `chunk` completes."""
        samples = _as_samples(chunk)
        whole: list[FloatArray] = []
        while len(samples):
            room = len(self._window) - self._filled
            taken, samples = samples[:room], samples[room:]
            self._window[self._filled : self._filled + len(taken)] = taken
            self._filled += len(taken)
            if len(taken) == room:
                whole.append(self._window)
                self._index, self._filled = self._index + 1, 0
                self._window = self._empty_window()
            if len(whole) == _BATCH or (whole and not len(samples)):
                yield from self._measure(whole, self._index - len(whole))
                whole = []

    def _forget_patient(self) -> None:
        self._patient = Patient()
        self._usual_beat = beat_train.UsualBeat.unknown()

    def _empty_window(self) -> FloatArray:
        start, stop = (window_start(self._index + step, self._rate_hz) for step in (0, 1))
        return np.empty(stop - start)

    def _measure(self, whole: list[FloatArray], first_index: int) -> Iterator[Measured]:
        windows = condition(whole)
        columns = waveform_measures(windows)
        rows = np.column_stack(list(columns.values())).tolist()
        qrs_waves = windows.band(*beat_train.BAND_HZ)
        for row, wave in enumerate(windows.band(*deflections.BAND_HZ)):
            index = first_index + row
            is_first = (index % self._restart_every if self._restart_every else index) == 0
            if is_first:
                self._forget_patient()
            waveform = dict(zip(columns, rows[row], strict=True))
            damage = damage_to(whole[row], waveform, windows.log_residue[row])
            waveform["clipped"] = damage.clipped_share
            log_gain, learn = windows.log_gain.item(row), not damage.reason
            measures = self._patient.compare(waveform, wave, log_gain, learn)
            fault = fault_of(damage, measures, self._strict)
            if self._patient.new_template:
                self._usual_beat = beat_train.UsualBeat.learnt_from(qrs_waves[row], log_gain)
            has_train = partial(self._usual_beat.runs_through, qrs_waves[row], log_gain)
            if self._combination:
                measures = self._combination.measure(windows.filtered[row], log_gain, learn)
            yield Measured(index * WINDOW_S, is_first, measures, fault, has_train)


@cache
def measure_names() -> tuple[str, ...]:
    """List the detector's own measures."""
    return tuple(next(Measurer(RATE_HZ).push(np.zeros(WIDTH))).measures)


def _as_samples(chunk: ArrayLike) -> FloatArray:
    try:
        samples = np.atleast_1d(chunk)
    except ValueError:  # Rows of unequal length.
        samples = np.array(chunk, dtype=object)
    if samples.ndim != 1 or samples.dtype.kind not in "iuf":
        raise InputError(
            "A chunk must be a one-dimensional run of numbers from one lead, not an array of shape "
            f"{samples.shape} and type {samples.dtype}. Mark invalid samples with NaN."
        )
    return np.ma.filled(samples.astype(np.float64), np.nan) if np.ma.isMA(samples) else samples
