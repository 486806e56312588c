"""Whether a window can be read, judged without any absolute amplitude."""

import math
from collections.abc import Mapping

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.faults import CLIPPING, LEAD_OFF, NOISE, Fault
from rhythmlab.holter.windows.sample_loss import loss_in

# Mean slope over its root mean square: about 0.45 with QRS complexes, and 0.8 in Gaussian noise.
_BEATLESS_FILL = 0.72
# Deflections that correlate better than this with each other are beats, however wide.
_BEAT_LIKENESS = 0.8
# The share of the power from 1 to 45 Hz that lies over 13 Hz: 0.73 in white noise, 0.01 in VF.
_FATAL_HISS, _LESSER_HISS = 0.6, 0.3
# Sizes as logarithms. VF is seldom under a seventh of the patient's usual size.
_FATAL_FADING, _LESSER_FADING = math.log(0.03), math.log(0.15)
# If the filters leave less than this of a window, it held only hum or drift.
_FATAL_RESIDUE = math.log(0.025)
# The strict rules. An amplifier that stays at a rail for over a second in all is overloaded.
_FATAL_PINNED = 0.15
# Ripples this far under the patient's usual size cannot be told from asystole.
_STRICT_FADING = math.log(0.2)


def damage_to(samples: FloatArray, measures: Mapping[str, float], log_residue: float) -> Fault:
    """Find the faults that a window shows by itself. They keep it out of the patient's baseline."""
    loss = loss_in(samples)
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
