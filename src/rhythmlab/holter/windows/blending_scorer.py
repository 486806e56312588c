"""The scores of a model with trees and a network, which assume nothing of a recording's past.

A first window's score is the output of the trees. The network, which leans on the patient's
baseline, and the outputs of earlier windows count only as the recording becomes familiar.
The numbers were chosen on patients held out from training, from a coarse grid.
"""

import math

from rhythmlab.holter.windows.scoring import Evidence

# The output of an ordinary rhythm. However normal the past was, it counts as no lower than this,
# so that it cannot hold back the alarm at an onset.
ORDINARY = -2.0
# Nor as higher than this, or an alarm would outlast its episode by several windows.
_MOST_REMEMBERED = 3.0
# Familiarity runs from 0 to 1. Each scored window closes this share of the gap, so two go halfway.
_FAMILIARISING = 0.3
# What an unscored window leaves of it. After minutes with a lead off, the recording is new again.
_LEFT_BY_A_FAULT = 0.9
# Of the output, once the recording is familiar. The network then misses less than the trees do.
_NETWORK_SHARE = 0.7
# What each window leaves of the recent outputs. They rise quickly and fall slowly, because VF
# seldom ends by itself and is often hidden by chest compressions. The patient's own beats end it.
_KEPT_RISING, _KEPT_FALLING, _KEPT_AFTER_BEATS = 0.7, 0.9, 0.3
# Recent outputs under this have no episode to end, which spares most windows the search for beats.
_SUSPICIOUS = -1.5
# Some patients' ordinary rhythm or noise always looks somewhat like VA, so this share of the rise
# in the long-run output, the habit, is taken off.
_HABITUATION = 0.85
# The habit halves in nine minutes. It starts at a typical output for sinus rhythm, and its cap
# limits how far a long episode can raise the bar for itself.
_HABIT_RETENTION, _FIRST_HABIT, _HIGHEST_HABIT = 0.99, -4.0, -1.0


class BlendingScorer:
    """Gives each window a weighted mean of its own output and the recent ones."""

    def __init__(self, beat_train_cap: float | None) -> None:
        self._cap = math.inf if beat_train_cap is None else beat_train_cap
        self._familiarity = 0.0
        self._recent = 0.0  # It has no weight until a window has replaced it.
        self._habit = _FIRST_HABIT

    def score(self, evidence: Evidence) -> float:
        """Return the next window's score: NaN if its fault is fatal, and then the past fades."""
        if evidence.fatal:
            self._familiarity *= _LEFT_BY_A_FAULT
            return math.nan
        share = _NETWORK_SHARE * self._familiarity
        output = share * evidence.output + (1 - share) * evidence.trees_output
        in_doubt = output > self._cap or self._recent > _SUSPICIOUS
        # In a first window the template is the window's own, and VT would match it too.
        has_beats = self._familiarity > 0 and in_doubt and evidence.has_beat_train()
        if has_beats:
            output = min(output, self._cap)
        total = output + self._familiarity * self._recent
        total -= _HABITUATION * (self._habit - _FIRST_HABIT)
        score = total / (1 + self._familiarity)
        self._remember(output, has_beats)
        return score

    def _remember(self, output: float, has_beats: bool) -> None:
        remembered = min(max(output, ORDINARY), _MOST_REMEMBERED)
        if has_beats:
            kept = _KEPT_AFTER_BEATS
        elif remembered > self._recent:
            kept = _KEPT_RISING
        else:
            kept = _KEPT_FALLING
        old, new = kept * self._familiarity, 1 - kept
        self._recent = (old * self._recent + new * remembered) / (old + new)
        self._familiarity += _FAMILIARISING * (1 - self._familiarity)
        self._habit += (1 - _HABIT_RETENTION) * (min(output, _HIGHEST_HABIT) - self._habit)
