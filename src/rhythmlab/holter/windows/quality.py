"""Whether a window can be read, judged without any absolute amplitude.

A *fatal* fault makes a window unreadable whatever its score. A lesser one only forbids calling it
non-VA: real VF often clips, or comes with artefact, and must keep its alarm.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.windows.conditioning import WINDOW_S

GAP, FLAT, CLIPPING, LEAD_OFF, NOISE = "gap", "flat", "clipping", "lead-off", "noise"
REASONS = ("", GAP, FLAT, CLIPPING, LEAD_OFF, NOISE)

# Shares of the window.
_FATAL_LOSS = 0.75
_LESSER_LOSS = {GAP: 0.5 / WINDOW_S, FLAT: 2 / WINDOW_S, CLIPPING: 0.1}
# A rail is not quite level once a recording has been resampled or rounded.
_RAIL_TOLERANCE = 0.002
# No heart crosses this share of the range between two samples, time after time.
_LEAP, _FATAL_LEAPS = 0.95, 4
# A line that flickers between this many steps of the converter is still flat.
_FLICKER_STEPS = 4
# Mean slope over its root mean square: about 0.45 with QRS complexes, and 0.8 in Gaussian noise.
_BEATLESS_FILL = 0.72
# Deflections that correlate better than this with each other are beats, however wide.
_BEAT_LIKENESS = 0.8
# The share of the power from 1 to 45 Hz that lies over 13 Hz: 0.73 in white noise, 0.01 in VF.
_FATAL_HISS, _LESSER_HISS = 0.6, 0.3
# Sizes as logarithms: of the patient's usual size, and of the size before filtering.
_FATAL_FADING, _LESSER_FADING = math.log(0.03), math.log(0.15)
_FATAL_RESIDUE = math.log(0.025)
# The strict rules. Clipped VF leaves a rail within half a wave; an overloaded amplifier stays.
_PINNED_S, _FATAL_PINNED = 0.3, 0.15
# Ripples this far under the patient's usual size cannot be told from asystole.
_STRICT_FADING = math.log(0.2)


@dataclass(frozen=True)
class Fault:
    """What is wrong with a window. The reason is empty if nothing is."""

    reason: str = ""
    fatal: bool = False
    clipped_share: float = 0.0
    pinned_share: float = 0.0


def damage_to(samples: FloatArray, measures: Mapping[str, float], log_residue: float) -> Fault:
    """Find the faults that a window shows by itself. They keep it out of the patient's baseline."""
    loss = _loss_in(samples)
    if loss.fatal:
        return loss
    if log_residue < _FATAL_RESIDUE:
        return Fault(LEAD_OFF, fatal=True)
    if _is_beatless(measures) and measures["hiss"] > _FATAL_HISS:
        return Fault(NOISE, fatal=True)
    return loss


def fault_of(damage: Fault, measures: Mapping[str, float], strict: bool) -> Fault:
    """Add to a window's `damage` what shows once it is compared with the patient's baseline.

    The `strict` rules came with format 2 of the models. Older ones keep their verdicts.
    """
    if strict and damage.pinned_share >= _FATAL_PINNED:
        return Fault(CLIPPING, fatal=True)
    if damage.fatal or not _is_beatless(measures):
        return damage
    if strict and measures["size_mid_change"] < _STRICT_FADING:
        return Fault(LEAD_OFF, fatal=True)
    if measures["size_mid_change"] < _LESSER_FADING:
        return Fault(LEAD_OFF, fatal=measures["size_mid_change"] < _FATAL_FADING)
    if measures["hiss"] > _LESSER_HISS or measures["own_mean"] < _BEAT_LIKENESS:
        return Fault(damage.reason or NOISE)
    return damage


def _is_beatless(measures: Mapping[str, float]) -> bool:
    return measures["slope_fill_mid"] > _BEATLESS_FILL


def _loss_in(samples: FloatArray) -> Fault:
    """Look for samples that are missing, stuck, or at the end of the recorder's range."""
    valid = samples[np.isfinite(samples)]
    if len(valid) < 2:
        return Fault(GAP, fatal=True)
    low, high = float(valid.min()), float(valid.max())
    stuck, at_rail, least_step = _tally(valid, low, high, _LESSER_LOSS[FLAT] * len(samples))
    shares = {
        GAP: 1 - len(valid) / len(samples),
        FLAT: stuck / len(samples),
        CLIPPING: at_rail / len(samples),
    }
    if sum(shares.values()) >= _FATAL_LOSS:
        return Fault(max(shares, key=shares.__getitem__), fatal=True)
    if high - low < (_FLICKER_STEPS + 0.5) * least_step:
        return Fault(FLAT, fatal=True)
    if shares[CLIPPING] >= _LESSER_LOSS[CLIPPING]:
        steps = np.abs(np.diff(samples[~np.isinf(samples)]))
        if np.count_nonzero(steps > _LEAP * (high - low)) >= _FATAL_LEAPS:
            return Fault(CLIPPING, fatal=True)
    reason = next((name for name in shares if shares[name] >= _LESSER_LOSS[name]), "")
    pinned = _pinned(valid, low, high, _PINNED_S / WINDOW_S * len(samples))
    return Fault(reason, False, shares[CLIPPING], pinned / len(samples))


@kernel()
def _tally(valid: FloatArray, low: float, high: float, long: float) -> tuple[int, int, float]:
    """Count the samples stuck for `long` and the others at a rail, and find the smallest step."""
    margin = _RAIL_TOLERANCE * (high - low)
    stuck = at_rail = run = 0
    least_step = np.inf
    for i, value in enumerate(valid):
        run += 1
        if i + 1 < len(valid):
            if valid[i + 1] == value:
                continue
            least_step = min(least_step, abs(valid[i + 1] - value))
        if run >= long:
            stuck += run
        elif value <= low + margin or value >= high - margin:
            at_rail += run
        run = 0
    return stuck, at_rail, least_step


@kernel()
def _pinned(valid: FloatArray, low: float, high: float, long: float) -> int:
    """Count the samples that are part of a `long` stay at one rail."""
    margin = _RAIL_TOLERANCE * (high - low)
    pinned = stay = last_rail = 0
    for value in valid:
        rail = int(value >= high - margin) - int(value <= low + margin)
        if rail != last_rail:
            pinned += stay if stay >= long else 0
            stay, last_rail = 0, rail
        stay += abs(rail)
    return pinned + (stay if stay >= long else 0)
