"""Keeping a few windows of a recording to show, while it streams past."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.decisions import Decision
from rhythmlab.holter.windows.scoring import NON_VA, VA

# About a screenful.
MOST_VA_STRIPS = 8


@dataclass
class Strip:
    """The first window of a run of like decisions, with the window before it if it is a finding."""

    first: Decision
    run_s: float
    start_s: float
    millivolts: FloatArray


class StripKeeper:
    """Keeps the start of the longest runs: several of VA, and one of each other kind."""

    def __init__(self, rate_hz: float) -> None:
        self._rate_hz = rate_hz
        self._recent = np.empty(0)
        self._seen = 0
        self._kept: dict[tuple[str, str], list[Strip]] = {}
        self._current: Strip | None = None

    def add(self, chunk: FloatArray, decisions: Sequence[Decision]) -> None:
        """Take in a chunk and the decisions that it completed."""
        samples = np.concatenate([self._recent, chunk])
        offset = self._seen - len(self._recent)
        for decision in decisions:
            if self._current and _kind(self._current.first) == _kind(decision):
                self._current.run_s = decision.end_s - self._current.first.start_s
                continue
            lead_in_s = 0.0 if decision.verdict == NON_VA else WINDOW_S
            start = max(offset, round((decision.start_s - lead_in_s) * self._rate_hz))
            shown = samples[start - offset : round(decision.end_s * self._rate_hz) - offset].copy()
            self._current = Strip(decision, WINDOW_S, start / self._rate_hz, shown)
            kind = _kind(decision)
            self._kept[kind] = [*self._longest(kind), self._current]
        self._seen += len(chunk)
        self._recent = samples[-round(2 * WINDOW_S * self._rate_hz) - 1 :].copy()

    def strips(self) -> list[Strip]:
        """Return the strips in the order of time."""
        strips = [strip for kind in self._kept for strip in self._longest(kind)]
        return sorted(strips, key=lambda strip: strip.first.start_s)

    def _longest(self, kind: tuple[str, str]) -> list[Strip]:
        ranked = sorted(self._kept.get(kind, []), key=lambda strip: -strip.run_s)
        verdict, _ = kind
        return ranked[: MOST_VA_STRIPS if verdict == VA else 1]


def _kind(decision: Decision) -> tuple[str, str]:
    return decision.verdict, "" if decision.verdict == VA else decision.reason
