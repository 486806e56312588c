"""From chunks of any size, rate and unit to filtered blocks on a fixed grid.

Every later step sees whole blocks only, which is why no result depends on the chunks.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.rate_range import FASTEST_BPM
from rhythmlab.holter.beats.spikes import spike_rate_bpm

RATE_HZ = 250
# Enough beats to compare with each other, and few enough to follow a change of gain or of noise.
BLOCK_S = 15
# Holds the filters' start, and the surroundings of a candidate at the edge.
MARGIN_S = 3
WIDTH = (BLOCK_S + 2 * MARGIN_S) * RATE_HZ

# What can be wrong with a sample. OUTSIDE is before the recording's start or after its end.
SOUND, GAP, FLAT, CLIPPING, FAST, OUTSIDE = range(6)
FaultArray = NDArray[np.uint8]

# Mains hum is stopped, and a recording at 128 Hz looks like one at 1,000 Hz.
_CUTOFF_HZ = 33.0
# Long enough for the filter to have closed by 50 Hz.
_FILTER_REACH_S = 0.06
# Times are rounded to this fraction of a sample, which is under 0.1 ms at any rate.
_PHASES = 128
# Two means over 0.6 s follow drift under about 1 Hz, and leave the T wave its shape.
_BASELINE_REACH = 75
# A straight line across a shorter gap hides no beat.
_GAP_S = 0.04
# A clean, coarsely rounded lead can be level for all of diastole.
_FLAT_S = 2.0
# The flat top of a clipped QRS complex is shorter, and its beat can still be read.
_RAIL_S = 0.3
# As a share of the range. Nearer to the mean, a level at the range's end is the baseline itself.
_RAIL_DISTANCE = 0.3


@dataclass(frozen=True)
class Block:
    """`BLOCK_S` seconds from `start_s` on, with a margin on each side, and a row per lead."""

    start_s: int
    waves: FloatArray
    faults: FaultArray

    def time_s(self, samples: FloatArray) -> FloatArray:
        return self.start_s - MARGIN_S + samples / RATE_HZ


class BlockCutter:
    """Holds samples back until they complete a block and its margins."""

    def __init__(self, rate_hz: float, leads: int) -> None:
        self._rate_hz = rate_hz
        self._taps = _low_pass(rate_hz)
        self._held = np.empty((leads, math.ceil((BLOCK_S + 2 * MARGIN_S) * rate_hz) + 2))
        self._first = self._count = self._start_s = 0

    def push(self, samples: FloatArray) -> Iterator[Block]:
        """Take a row per sample and a column per lead."""
        while len(samples):
            stop = math.ceil((self._start_s + BLOCK_S + MARGIN_S) * self._rate_hz)
            taken = samples[: stop - self._first - self._count]
            self._held[:, self._count : self._count + len(taken)] = taken.T
            self._count += len(taken)
            samples = samples[len(taken) :]
            if self._first + self._count == stop:
                yield self._cut()

    def finish(self) -> Iterator[Block]:
        while self._start_s * self._rate_hz < self._first + self._count:
            yield self._cut()

    def _cut(self) -> Block:
        leads = len(self._held)
        block = Block(self._start_s, np.empty((leads, WIDTH)), np.empty((leads, WIDTH), np.uint8))
        origin = (self._start_s - MARGIN_S) * self._rate_hz - self._first
        fastest_bpm = 0.0
        for lead in range(leads):
            samples = self._held[lead, : self._count]
            faults = _faults_of(samples, self._rate_hz)
            bridged = _bridged(samples, faults, self._taps.shape[1] // 2)
            fastest_bpm = max(fastest_bpm, spike_rate_bpm(bridged, self._rate_hz))
            wave = _resampled(
                bridged,
                faults,
                origin,
                self._rate_hz / RATE_HZ,
                self._taps,
                block.faults[lead],
            )
            baseline = moving_mean(moving_mean(wave, _BASELINE_REACH), _BASELINE_REACH)
            np.subtract(wave, baseline, out=block.waves[lead])
        if fastest_bpm > FASTEST_BPM:
            # In all leads, since one that is too noisy to show the rate has the same heart.
            block.faults[block.faults == SOUND] = FAST
        self._start_s += BLOCK_S
        spent = math.floor((self._start_s - MARGIN_S) * self._rate_hz) - self._first
        spent = min(spent, self._count)
        self._held[:, : self._count - spent] = self._held[:, spent : self._count]
        self._first += spent
        self._count -= spent
        return block


def _low_pass(rate_hz: float) -> FloatArray:
    """Return a windowed sinc for each of `_PHASES` positions between two samples."""
    reach = math.ceil(_FILTER_REACH_S * rate_hz) + 1
    reach += -reach % 8  # Whole SIMD registers.
    lags_s = (np.arange(-reach, reach) - np.arange(_PHASES)[:, None] / _PHASES) / rate_hz
    taper = np.cos(np.pi / 2 * np.clip(lags_s / _FILTER_REACH_S, -1, 1)) ** 2
    taps = np.sinc(2 * _CUTOFF_HZ * lags_s) * taper
    return taps / taps.sum(axis=1, keepdims=True)


@kernel()
def _faults_of(samples: FloatArray, rate_hz: float) -> FaultArray:
    """Find the samples that are missing, stuck, or held at the end of the recorder's range."""
    faults = np.zeros(len(samples), np.uint8)
    low = high = mean = np.nan
    start = 0
    for stop in range(1, len(samples) + 1):
        level = samples[start]
        missing = not np.isfinite(level)
        if stop < len(samples) and (
            not np.isfinite(samples[stop]) if missing else samples[stop] == level
        ):
            continue
        if missing:
            if stop - start > _GAP_S * rate_hz:
                faults[start:stop] = GAP
        elif stop - start >= _RAIL_S * rate_hz:
            if np.isnan(mean):
                low, high, mean = _range_in_motion(samples)
            extreme = low <= high and (level <= low or level >= high)
            if extreme and abs(level - mean) > _RAIL_DISTANCE * (high - low):
                faults[start:stop] = CLIPPING
            elif stop - start >= _FLAT_S * rate_hz or low > high:
                faults[start:stop] = FLAT
        start = stop
    return faults


@kernel()
def _range_in_motion(samples: FloatArray) -> tuple[float, float, float]:
    """Return the lowest, highest and mean of the samples that differ from the one before."""
    low, high, total, count = np.inf, -np.inf, 0.0, 0
    for i in range(1, len(samples)):
        if np.isfinite(samples[i]) and samples[i] != samples[i - 1]:
            low, high = min(low, samples[i]), max(high, samples[i])
            total += samples[i]
            count += 1
    return low, high, total / max(count, 1)


@kernel()
def _bridged(samples: FloatArray, faults: FaultArray, padding: int) -> FloatArray:
    """Draw straight lines across faults, take away the offset, and prolong both ends."""
    bridged = np.zeros(len(samples) + 2 * padding + 1)
    last, offset = -1, 0.0
    for i in range(padding, padding + len(samples)):
        sample = samples[i - padding]
        if faults[i - padding] or not np.isfinite(sample):
            continue
        if last < 0:
            offset, last = sample, i
        bridged[i] = sample - offset
        for j in range(last + 1, i):
            bridged[j] = bridged[last] + (bridged[i] - bridged[last]) * (j - last) / (i - last)
        last = i
    for i in range(last + 1, len(bridged)):
        bridged[i] = bridged[last]
    return bridged


@kernel(fastmath=True)
def _resampled(
    padded: FloatArray,
    faults: FaultArray,
    origin: float,
    step: float,
    taps: FloatArray,
    wave_faults: FaultArray,
) -> FloatArray:
    """Return a block at `RATE_HZ` from sample `origin` on, and fill in its faults."""
    wave = np.empty(WIDTH)
    for i in range(WIDTH):
        position = origin + i * step
        inside = min(max(position, 0.0), len(faults) - 1.0)
        # Unsigned indices spare a test for negative ones, which would keep the loop from SIMD.
        fine = np.uint64(inside * _PHASES + 0.5)
        whole, phase = fine // np.uint64(_PHASES), fine % np.uint64(_PHASES)
        total = 0.0
        for k in range(taps.shape[1]):
            total += padded[whole + np.uint64(k)] * taps[phase, k]
        wave[i] = total
        wave_faults[i] = faults[whole] if abs(position - inside) < 1 else OUTSIDE
    return wave


@kernel()
def moving_mean(values: FloatArray, reach: int) -> FloatArray:
    """Average the values within `reach` of each, repeating the first and last beyond the ends."""
    means = np.empty(len(values))
    last, share = len(values) - 1, 1 / (2 * reach + 1)
    total = 0.0
    for i in range(-reach - 1, reach):
        total += values[max(i, 0)]
    for i in range(len(values)):
        total += values[np.uint64(min(i + reach, last))] - values[np.uint64(max(i - reach - 1, 0))]
        means[i] = total * share
    return means
