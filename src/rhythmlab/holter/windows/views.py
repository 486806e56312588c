"""A record as it might have been: altered copies for training.

Every view goes through the measurer of live use, as a recording of its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rhythmlab.arrays import BoolArray
from rhythmlab.holter.windows.artefacts import PART_S, add_artefacts
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.mask_runs import runs_of
from rhythmlab.holter.windows.measuring import MAX_RATE_HZ, MIN_RATE_HZ
from rhythmlab.holter.windows.other_devices import through_other_devices
from rhythmlab.holter.windows.standstill import come_to_standstill
from rhythmlab.holter.windows.view_names import (
    ONSET,
    OTHER_LEAD,
    STANDSTILL,
    STRETCHED,
    STRIPS,
    WITH_ARTEFACTS,
    WITH_MOVEMENT,
)
from rhythmlab.holter.windows.window_tables import measured_windows
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythms import Rhythms

# A record that is nearly free of VA is long and uniform, so its first minutes stand for it.
_LITTLE_VA_SHARE, _SAMPLE_S = 0.01, 600.0
# A view that starts in VA needs two whole windows of it, and goes on until a baseline has formed.
_SUSTAINED_S, _ONSET_S = 16.0, 120.0
# A standstill has one part of ordinary rhythm, to learn a baseline from, and two without.
_STANDSTILLS, _STANDSTILL_S = 3, 3 * PART_S
# About the spread of the rate of VF between people.
_FASTER, _SLOWER = 1.15, 0.87
# As long as a recording of a watch or a handheld device.
_WINDOWS_PER_STRIP = 4


@dataclass(frozen=True)
class _View:
    """Each starts at another second, so that no two are cut into the same windows."""

    kind: str
    recording: Recording
    from_s: float
    length_s: float | None = None
    speed: float = 1.0


def augmented_windows(
    recording: Recording, other_lead: Recording | None, rhythms: Rhythms, rng: np.random.Generator
) -> Iterator[pd.DataFrame]:
    """Yield a table of measured windows for each view of a record."""
    for view in _views(recording, other_lead, rhythms.va, rng):
        rate_hz = view.recording.rate_hz
        stop_s = view.from_s + (view.length_s or view.recording.duration_s)
        part = slice(round(view.from_s * rate_hz), round(stop_s * rate_hz))
        samples = view.recording.millivolts[part]
        masks = {
            name: getattr(rhythms, name)[part] for name in ("va", "noise", "asystole", "codes")
        }
        restart_every = None
        if view.kind in (WITH_ARTEFACTS, WITH_MOVEMENT):
            samples = add_artefacts(samples, rate_hz, masks["va"], rng, view.kind == WITH_MOVEMENT)
        elif view.kind == STANDSTILL:
            samples = come_to_standstill(samples, rate_hz, rng)
        elif view.kind == STRIPS:
            restart_every = _WINDOWS_PER_STRIP
            strip_length = restart_every * round(WINDOW_S * rate_hz)
            samples = through_other_devices(samples, rate_hz, strip_length, rng)
        seen = Recording(samples, float(np.clip(rate_hz * view.speed, MIN_RATE_HZ, MAX_RATE_HZ)))
        if seen.duration_s > WINDOW_S + 1:
            table = measured_windows(seen, replace(rhythms, **masks), restart_every=restart_every)
            table = table.assign(view=view.kind)
            yield table[table["start_s"] >= PART_S] if view.kind == STANDSTILL else table


def _views(
    recording: Recording, other_lead: Recording | None, va: BoolArray, rng: np.random.Generator
) -> Iterator[_View]:
    rich = va.mean() > _LITTLE_VA_SHARE
    length_s, short_s = (None, None) if rich else (_SAMPLE_S, _SAMPLE_S / 2)
    if other_lead:
        yield _View(OTHER_LEAD, other_lead, from_s=4, length_s=length_s)
    yield _View(WITH_ARTEFACTS, recording, from_s=3, length_s=length_s)
    yield _View(WITH_MOVEMENT, recording, from_s=1, length_s=short_s)
    for from_s in rng.random(_STANDSTILLS) * (recording.duration_s - _STANDSTILL_S):
        part = slice(*(round(s * recording.rate_hz) for s in (from_s, from_s + _STANDSTILL_S)))
        if from_s >= 0 and not va[part].any():
            yield _View(STANDSTILL, recording, from_s, _STANDSTILL_S)
    if recording.duration_s < _SAMPLE_S:  # It would otherwise meet few kinds of artefact.
        yield _View(WITH_ARTEFACTS, recording, from_s=6)
    if va.any():
        yield _View(STRETCHED, recording, from_s=2, speed=_FASTER)
        yield _View(STRETCHED, recording, from_s=5, speed=_SLOWER)
    free_from_s = 0.0
    for start_s, end_s in runs_of(va) / recording.rate_hz:
        if start_s >= free_from_s and end_s - start_s >= _SUSTAINED_S:
            yield _View(ONSET, recording, start_s, _ONSET_S)
            free_from_s = start_s + _ONSET_S
    yield _View(STRIPS, recording, from_s=7, length_s=short_s)
