"""What is remembered of a patient: a template beat and a baseline, both learnt without labels.

Both come from the most orderly windows so far, judged against each other and not against a fixed
bar. So every recording has them from its first window on, even one that starts in VF.
"""

import math

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.deflections import Deflections

# Logarithms of sizes in the scaled window. Their changes include the change in gain.
SIZES = (
    "size_min", "size_mid", "size_max", "beat_size", "tremor_floor", "tremor_middle",
    "tremor_top", "burst_floor", "burst_middle", "burst_top",
)  # fmt: skip
SHAPES = (
    "wave_fill_mid", "slope_fill_mid", "burst_fill_mid", "wave_quiet_mid",
    "slope_quiet_mid", "burst_quiet_mid", "mobility_mid", "sharpness_mid", "swing_mid", "skew_mid",
    "entropy", "power_4hz", "power_17hz", "rate", "interval_mid", "own_mean", "usual_mean", "order",
    "bCP", "VFleak",
)  # fmt: skip
_CHANGES = [f"{name}_change" for name in SIZES + SHAPES] + [f"{name}_shift" for name in SIZES]
# A change of 55 times in size. Beyond it, one only says that the lead is off.
_MOST_CHANGE = 4.0
# Per window. A template gives way to one that is 0.2 less orderly after about an hour, and the
# baseline's weights halve in 46 minutes: slow enough that a long episode does not become the norm.
_TEMPLATE_AGEING = 0.0005
_BASELINE_RETENTION = 0.998
# A window that is 0.1 more orderly weighs e times as much, so sinus rhythm outweighs VF by far.
_PREFERENCE_FOR_ORDER = 10.0
# Nine beats in a window, give or take a half of that, are 45 to 100 a minute.
_USUAL_LOG_BEATS, _PLAUSIBLE_LOG_RATIO = math.log(9), 0.4


class Patient:
    """Compares each window with those before it. `new_template` says that the last one gave one."""

    def __init__(self) -> None:
        self._template: FloatArray | None = None
        self._template_order = -math.inf
        self.new_template = False
        self._total = np.zeros(len(SIZES) + len(SHAPES))
        self._weight = 0.0

    def compare(
        self, measures: dict[str, float], wave: FloatArray, log_gain: float, learn: bool
    ) -> dict[str, float]:
        """Add a window's beat measures and its changes from the baseline to its own `measures`."""
        deflections = Deflections(wave)
        typical = deflections.typical()
        found = measures | deflections.rhythm()
        found |= deflections.against(deflections.likeness(typical), "own")
        order = found["order"] = _order(found)
        self._template_order -= _TEMPLATE_AGEING
        self.new_template = learn and order > self._template_order
        if self.new_template:
            self._template, self._template_order = typical, order
        usual = typical if self._template is None else self._template
        likeness = deflections.likeness(usual)
        found |= deflections.against(likeness, "usual")
        found |= deflections.runs(likeness) | deflections.narrowness(usual)
        now = np.array([found[name] + log_gain for name in SIZES] + [found[n] for n in SHAPES])
        if learn:
            weight = math.exp(_PREFERENCE_FOR_ORDER * order)
            self._total = _BASELINE_RETENTION * self._total + weight * now
            self._weight = _BASELINE_RETENTION * self._weight + weight
        changes = now - (self._total / self._weight if self._weight else now)
        # A size that departs either way from the baseline is news.
        changes = np.append(changes, np.abs(changes[: len(SIZES)])).clip(
            -_MOST_CHANGE, _MOST_CHANGE
        )
        return found | dict(zip(_CHANGES, changes.tolist(), strict=True))


def _order(measures: dict[str, float]) -> float:
    """Score a window: high for brief, equal, evenly spaced beats at 45 to 100 a minute."""
    implausibility = max(abs(measures["rate"] - _USUAL_LOG_BEATS) - _PLAUSIBLE_LOG_RATIO, 0.0)
    unsteadiness = min(measures["irregularity"], 1.0)
    return measures["own_mean"] - measures["slope_fill_max"] - (unsteadiness + implausibility) / 2
