"""Samples that are missing, stuck, or at the end of the recorder's range."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.faults import CLIPPING, FLAT, GAP, Fault

# Shares of the window. With three quarters lost, what is left may hold no beat.
_FATAL_LOSS = 0.75
# A gap can hide a beat, a line is flat for longer than any pause between two, and the tips of
# QRS complexes fill less than a tenth.
_LESSER_LOSS = {GAP: 0.5 / WINDOW_S, FLAT: 2 / WINDOW_S, CLIPPING: 0.1}
# A rail is not quite level once a recording has been resampled or rounded.
_RAIL_TOLERANCE = 0.002
# No heart crosses this share of the range between two samples, time after time.
_LEAP, _FATAL_LEAPS = 0.95, 4
# A line that flickers between this many steps of the converter is still flat.
_FLICKER_STEPS = 4
# Clipped VF leaves a rail within half a wave. An overloaded amplifier stays for longer than this.
_PINNED_S = 0.3


def loss_in(samples: FloatArray) -> Fault:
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
        rail = 0
        if value >= high - margin:
            rail += 1
        if value <= low + margin:
            rail -= 1
        if rail != last_rail:
            pinned += stay if stay >= long else 0
            stay, last_rail = 0, rail
        stay += abs(rail)
    return pinned + (stay if stay >= long else 0)
