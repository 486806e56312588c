"""A list of RR intervals, and how it is told from an ECG."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.errors import InputError
from rhythmlab.records.interval_times import TimeStamps, counts_rows, pauses_in
from rhythmlab.records.leads import Channel, is_other_signal, names_ecg
from rhythmlab.records.stream import MAX_DAYS
from rhythmlab.records.units import SECONDS_PER, unit_named, words

MAX_INTERVALS = 10_000_000
SAMPLE_SIZE = 4096
"""How many values at the start of a file are looked at."""
POSSIBLE_S = (0.2, 3.0)
_NAME = re.compile(r"(rr|nn|r r)[is]?( ?intervals?)?( ms| s)?|ibis?|rrms|inter ?beat intervals?")
_TYPICAL_S = (0.25, 2.5)
_SHORTEST_RODENT_S = 0.06
# Straight lines between beats, sampled at 4 Hz, give steps that correlate at about 0.75.
_SMOOTHEST = 0.7
_MOST_NAMED = 10
_SHORTEST_ECG = 400
_MAX_SPAN_S = MAX_DAYS * 86_400


@dataclass(frozen=True)
class IntervalList:
    """Consecutive intervals. `nn` marks those that may count as normal to normal."""

    source: Path
    name: str
    unit: str
    lengths_s: FloatArray
    ends_s: FloatArray
    nn: BoolArray
    warnings: list[str]


def names_intervals(name: str) -> bool:
    parts = words(name)
    runs = (
        parts[start:stop] for start in range(min(len(parts), 3)) for stop in (start + 1, start + 2)
    )
    spelt = any(_NAME.fullmatch(" ".join(run)) for run in runs)
    return spelt or parts[:1] in (["interval"], ["intervals"])


def interval_unit(channel: Channel, first: FloatArray, units: str | None) -> str | None:
    """Return ``s`` or ``ms`` if a channel with these `first` values holds RR intervals."""
    stated = unit_named(units) if units else unit_named(channel.unit) or unit_named(channel.name)
    named, first = names_intervals(channel.name), first[np.isfinite(first)]
    if not len(first) or not (named or stated in (None, "s", "ms")):
        return None
    median = np.median(first)
    typical = (u for u in ("s", "ms") if _TYPICAL_S[0] <= median * SECONDS_PER[u] <= _TYPICAL_S[1])
    unit = next(typical, None)
    if stated in ("s", "ms"):
        return stated if named or units or unit == stated else None
    if named and unit is None:
        fast = (
            u for u in ("s", "ms") if _SHORTEST_RODENT_S <= median * SECONDS_PER[u] < _TYPICAL_S[0]
        )
        return next(fast, None)
    if named or unit is None:
        return unit
    lengths_s = first * SECONDS_PER[unit]
    possible = np.mean((lengths_s >= POSSIBLE_S[0]) & (lengths_s <= POSSIBLE_S[1])) >= 0.95
    is_unknown = not (names_ecg(channel.name) or is_other_signal(channel))
    is_list = (
        is_unknown
        and possible
        and 0 <= first.min() <= first.max() < 1e9
        and not _is_waveform(first)
    )
    return unit if is_list else None


def has_row_per_beat(first: FloatArray) -> bool:
    """Beside an ECG's samples, intervals would be sparse, repeated or interpolated."""
    changes = np.diff(first[np.isfinite(first)]) != 0
    return bool(changes.sum() > len(first) / 2) and not _is_smooth(first[np.isfinite(first)])


def _is_waveform(values: FloatArray) -> bool:
    """Tell an ECG in a converter's counts, which may well lie around 800, from intervals.

    From one sample to the next an ECG changes little, and its slopes last several samples.
    Intervals change by a percent or more, and a step is more often undone than continued.
    """
    if len(values) < _SHORTEST_ECG:
        return False
    steps, centred = np.diff(values), values - values.mean()
    typical_step = np.median(np.abs(steps)) / np.median(values)
    if typical_step < 0.004:
        return True
    if _neighbour_correlation(centred) < 0.5:
        return False
    return typical_step < 0.008 or _neighbour_correlation(steps) > 0.15


def _neighbour_correlation(values: FloatArray) -> float:
    return float(np.mean(values[1:] * values[:-1]) / np.mean(values**2))


def interval_list(
    source: Path,
    name: str,
    unit: str,
    values: FloatArray,
    labelled_nn: BoolArray | None = None,
    times: Sequence[TimeStamps] = (),
    unused: Sequence[str] = (),
) -> IntervalList:
    """Check a file's intervals, and set them against the first of the `times` that suits them.

    `unused` names the file's columns that are neither labels nor times.
    """
    check_count(len(values), source)
    lengths_s = values * SECONDS_PER[unit]
    nn = _possible(lengths_s, unit, source)
    warnings = []
    if not nn.all():
        warnings.append(
            f"{source}: {np.sum(~nn):,} of its {len(nn):,} intervals are missing or outside "
            f"{POSSIBLE_S[0]:g} to {POSSIBLE_S[1]:g} s, and do not count as NN."
        )
    lengths_s = np.nan_to_num(lengths_s)
    readings = [
        (stamps.name, pauses_in(stamps, lengths_s, source))
        for stamps in times
        if not counts_rows(stamps)
    ]
    unused = [*unused, *(name for name, pauses in readings if pauses is None)]
    understood = (pauses for _, pauses in readings if pauses is not None)
    # Of two clocks, the one that shows more breaks is the finer.
    pauses = max(understood, key=lambda each: each.follows_break.sum(), default=None)
    ends_s = np.cumsum(lengths_s)
    if pauses:
        nn &= ~pauses.follows_break
        ends_s += np.cumsum(pauses.lost_s)
        warnings += pauses.warnings
    elif _is_smooth(lengths_s):
        warnings.append(
            f"{source}: its intervals change as smoothly as a resampled series. If it is one, the "
            "metrics are wrong: they need one value for each beat."
        )
    if ends_s[-1] > _MAX_SPAN_S:
        raise InputError(f"{source}: its times span more than {MAX_DAYS} days. Split it.")
    if unused:
        shown = ", ".join(unused[:_MOST_NAMED]) + (", …" if len(unused) > _MOST_NAMED else "")
        warnings.append(
            f"{source}: not understood as the beats' labels or times, and so not used: column "
            f"{shown}. To mark beats, label the normal ones N."
        )
    if labelled_nn is not None:
        nn &= labelled_nn
    return IntervalList(source, name, unit, lengths_s, ends_s, nn, warnings)


def _possible(lengths_s: FloatArray, unit: str, source: Path) -> BoolArray:
    """Mark the intervals that a human heart can have, and refuse a list with few of them."""
    if (lengths_s < 0).any() or np.nansum(lengths_s) > _MAX_SPAN_S:
        raise InputError(
            f"{source}: its RR intervals must be positive, and add up to at most {MAX_DAYS} days. "
            "Check its values and their unit."
        )
    possible = (lengths_s >= POSSIBLE_S[0]) & (lengths_s <= POSSIBLE_S[1])
    rodent = (lengths_s >= _SHORTEST_RODENT_S) & (lengths_s < POSSIBLE_S[0])
    # A rat's intervals lie on both sides of the limit, and half of them would give wrong figures.
    if rodent.mean() > 0.1 and np.nanmedian(lengths_s) < _TYPICAL_S[0]:
        raise InputError(
            f"{source}: in {unit}, its RR intervals make {60 / np.nanmedian(lengths_s):.0f} beats "
            "a minute, as a mouse's or a rat's do. rhythmlab's limits and frequency bands are for "
            f"human heart rates only, up to {60 / POSSIBLE_S[0]:.0f}. If the values count samples, "
            "convert them to ms."
        )
    if possible.sum() < len(possible) / 2:
        raise InputError(
            f"{source}: in {unit}, most of its RR intervals are outside {POSSIBLE_S[0]:g} to "
            f"{POSSIBLE_S[1]:g} s. Check their unit."
        )
    return possible


def _is_smooth(lengths_s: FloatArray) -> bool:
    """Breathing takes few beats, so a step between true intervals says little of the next."""
    steps = np.diff(lengths_s)
    return len(steps) >= 100 and bool(steps.any()) and _neighbour_correlation(steps) > _SMOOTHEST


def check_count(count: int, source: Path) -> None:
    if count > MAX_INTERVALS:
        raise InputError(f"{source}: over the limit of {MAX_INTERVALS:,} RR intervals. Split it.")
