"""The features of the sweep, computed with no look ahead, for models that are exported from it.

The study takes a patient's template from the most regular of the first eight windows. Here it comes
from the most regular of those that have passed, which is the same from the eighth on.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.features.catalogue import Entry
from rhythmlab.features.extraction import extract, plugin_of
from rhythmlab.features.peaks import peaks_in_window
from rhythmlab.features.template import CANDIDATES, record_template
from rhythmlab.features.windows import Windows
from rhythmlab.holter.windows.conditioning import RATE_HZ, WIDTH, WINDOW_S

# Features expect millivolts, and the gain is unknown: the template's window gets a common size.
_USUAL_RMS_MV = 0.25
# Far beyond any real change of gain, and it keeps squares finite.
_MAX_LOG_CHANGE = 10.0
# Fewer beats have no typical one to be the template.
_LEAST_BEATS = 3


class Combination:
    """Runs features on each window of one recording, placed after the template's window."""

    def __init__(self, entries: Sequence[Entry], settings: Mapping[str, Any]) -> None:
        self._settings = settings
        self._plugins = {entry: plugin_of(entry) for entry in entries}
        for entry, plugin in self._plugins.items():
            if plugin:  # Loaded now, so that an edit made while the recording runs is not seen.
                with plugin.running(entry.name):
                    pass
        self._early: list[tuple[FloatArray, float]] = []
        self._usual: tuple[FloatArray, float] = np.zeros(WIDTH), 0.0
        self._sign = 1.0
        self._template_start_s: float | None = None

    def measure(self, filtered: FloatArray, log_gain: float, learn: bool) -> dict[str, float]:
        if learn and len(self._early) < CANDIDATES:
            self._early.append((filtered.copy(), log_gain))
            self._choose_template()
        usual, usual_log_gain = self._usual
        change = np.exp(np.clip(log_gain - usual_log_gain, -_MAX_LOG_CHANGE, _MAX_LOG_CHANGE))
        if self._early:
            pair = self._windows([usual, change * filtered], self._sign)
        else:
            pair = self._windows([filtered], _upright(filtered))
        settings = {**self._settings, "template_start_s": self._template_start_s}
        return {
            entry.name: extract(entry, pair, settings, plugin)[-1]
            for entry, plugin in self._plugins.items()
        }

    def _choose_template(self) -> None:
        early = [filtered for filtered, _ in self._early]
        self._sign = _upright(np.concatenate(early))
        peak = self._settings.get("template_peak", "maximum")
        start_s = record_template(self._windows(early, self._sign), peak).start_s
        self._usual = self._early[round(start_s / WINDOW_S)]
        usual, _ = self._usual
        beats = peaks_in_window(self._windows([usual], self._sign), 0, peak)
        self._template_start_s = 0.0 if len(beats) >= _LEAST_BEATS else None

    @staticmethod
    def _windows(rows: list[FloatArray], sign: float) -> Windows:
        return Windows(sign * _USUAL_RMS_MV * np.concatenate(rows), RATE_HZ, WINDOW_S)


def _upright(signal: FloatArray) -> float:
    """Return the sign that makes the largest deflections point up."""
    return -1.0 if (signal * signal * signal).sum() < 0 else 1.0
