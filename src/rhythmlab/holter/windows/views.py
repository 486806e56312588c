"""A record as it is, and as it might have been: measured and labelled windows for training.

Every view goes through the measurer of live use, as a recording of its own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from rhythmlab.arrays import BoolArray, IntArray
from rhythmlab.dsp.segments import label_windows
from rhythmlab.holter.windows.artefacts import PART_S, add_artefacts, come_to_standstill
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.measuring import MAX_RATE_HZ, MIN_RATE_HZ, Measurer, WindowFeatures
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythms import Rhythms

ORIGINAL, OTHER_LEAD, STRETCHED, ONSET = "original", "lead", "stretched", "onset"
WITH_ARTEFACTS, WITH_MOVEMENT, STANDSTILL = "artefacts", "movement", "standstill"
# A record that is nearly free of VA is long and uniform, so its first minutes stand for it.
_LITTLE_VA_SHARE, _SAMPLE_S = 0.01, 600.0
# How a view that starts in VA is cut: the VA that it needs, and its length.
_SUSTAINED_S, _ONSET_S = 16.0, 120.0
_STANDSTILLS, _STANDSTILL_S = 3, 3 * PART_S


@dataclass(frozen=True)
class _View:
    kind: str
    recording: Recording
    from_s: float
    length_s: float | None = None
    speed: float = 1.0


def measured_windows(
    recording: Recording, rhythms: Rhythms, combination: WindowFeatures | None = None
) -> pd.DataFrame:
    """Return the main study's windows and labels, with their faults and the detector's measures."""
    # The study's windows are a whole number of samples, whatever the rate.
    rate_hz = round(WINDOW_S * recording.rate_hz) / WINDOW_S
    windows = list(Measurer(rate_hz, combination).push(recording.millivolts))
    labelled = label_windows(recording, rhythms, WINDOW_S).assign(
        view=ORIGINAL,
        reason=pd.Series([window.fault.reason for window in windows], dtype="str"),
        fatal=np.array([window.fault.fatal for window in windows], dtype=bool),
        beat_train=np.array([window.has_beat_train() for window in windows], dtype=bool),
    )
    measures = pd.DataFrame([window.measures for window in windows]).astype(np.float32)
    return pd.concat([labelled, measures], axis=1)


def augmented_windows(
    recording: Recording, other_lead: Recording | None, rhythms: Rhythms, rng: np.random.Generator
) -> Iterator[pd.DataFrame]:
    """Yield further views of a record, whose windows start at other times than the original's."""
    for view in _views(recording, other_lead, rhythms.va, rng):
        rate_hz = view.recording.rate_hz
        stop_s = view.from_s + (view.length_s or view.recording.duration_s)
        part = slice(round(view.from_s * rate_hz), round(stop_s * rate_hz))
        samples = view.recording.millivolts[part]
        masks = {
            name: getattr(rhythms, name)[part] for name in ("va", "noise", "asystole", "codes")
        }
        if view.kind in (WITH_ARTEFACTS, WITH_MOVEMENT):
            samples = add_artefacts(samples, rate_hz, masks["va"], rng, view.kind == WITH_MOVEMENT)
        elif view.kind == STANDSTILL:
            samples = come_to_standstill(samples, rate_hz, rng)
        seen = Recording(samples, float(np.clip(rate_hz * view.speed, MIN_RATE_HZ, MAX_RATE_HZ)))
        if seen.duration_s > WINDOW_S + 1:
            table = measured_windows(seen, replace(rhythms, **masks)).assign(view=view.kind)
            yield table[table["start_s"] >= PART_S] if view.kind == STANDSTILL else table


def spans_of(mask: BoolArray) -> IntArray:
    """Return the first sample of each run of True, and the one after its last, as rows."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def _views(
    recording: Recording, other_lead: Recording | None, va: BoolArray, rng: np.random.Generator
) -> Iterator[_View]:
    rich = va.mean() > _LITTLE_VA_SHARE
    length_s = None if rich else _SAMPLE_S
    if other_lead:
        yield _View(OTHER_LEAD, other_lead, 4, length_s)
    yield _View(WITH_ARTEFACTS, recording, 3, length_s)
    yield _View(WITH_MOVEMENT, recording, 1, None if rich else _SAMPLE_S / 2)
    for from_s in rng.random(_STANDSTILLS) * (recording.duration_s - _STANDSTILL_S):
        part = slice(*(round(s * recording.rate_hz) for s in (from_s, from_s + _STANDSTILL_S)))
        if from_s >= 0 and not va[part].any():
            yield _View(STANDSTILL, recording, from_s, _STANDSTILL_S)
    if recording.duration_s < _SAMPLE_S:
        yield _View(WITH_ARTEFACTS, recording, 6)
    if va.any():
        yield _View(STRETCHED, recording, 2, speed=1.15)
        yield _View(STRETCHED, recording, 5, speed=0.87)
    free_from_s = 0.0
    for start_s, end_s in spans_of(va) / recording.rate_hz:
        if start_s >= free_from_s and end_s - start_s >= _SUSTAINED_S:
            yield _View(ONSET, recording, start_s, _ONSET_S)
            free_from_s = start_s + _ONSET_S
