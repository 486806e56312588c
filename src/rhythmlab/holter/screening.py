"""Finding the episodes of VA that would spoil a recording's intervals, at little cost."""

import numpy as np

from rhythmlab.arrays import BoolArray
from rhythmlab.holter.beats.findings import DOUBTFUL, VENTRICULAR, Findings
from rhythmlab.holter.spans import Spans, overlap
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.decisions import Decision, episodes
from rhythmlab.holter.windows.scoring import VA
from rhythmlab.holter.windows.stream import Detector
from rhythmlab.records.recording import Recording

# The detector compares a window with the ones before it, so it starts this many earlier.
_LEAD_IN = 3


def va_spans(recording: Recording, found: Findings) -> Spans:
    """Run the window detector wherever the beats hint at VA, and on for as long as it finds any.

    The beat finder takes some waves of fibrillation for normal beats. The detector does not, but on
    every window it would take longer than all the rest.
    """
    rate_hz, decisions = recording.rate_hz, []
    detector, first, in_va = None, 0, False
    for window, is_wanted in enumerate(_wanted(found, int(recording.duration_s // WINDOW_S))):
        if not (is_wanted or in_va):
            detector = None
            continue
        if detector is None:
            detector, first = Detector(rate_hz), window
        # Two samples more, so that the window is whole however its edges are rounded.
        start, stop = (round(edge * WINDOW_S * rate_hz) + 2 for edge in (window, window + 1))
        if window == first:
            start -= 2
        for decision in detector.push(recording.millivolts[start:stop]):
            start_s, in_va = first * WINDOW_S + decision.start_s, decision.verdict == VA
            decisions.append(Decision(start_s, start_s + WINDOW_S, 0.0, decision.verdict))
    spans = [(episode.start_s, episode.end_s) for episode in episodes(decisions)]
    if in_va:  # The last few seconds fill no window.
        spans[-1] = (spans[-1][0], recording.duration_s)
    return spans


def _wanted(found: Findings, windows: int) -> BoolArray:
    """Choose the first windows, and those around two odd marks in a row or an unreadable time."""
    starts_s = WINDOW_S * np.arange(windows)
    odd = np.isin(found.labels, [VENTRICULAR, DOUBTFUL])
    pairs = [(at_s, at_s) for at_s in found.time_s[1:][odd[1:] & odd[:-1]].tolist()]
    unreadable = [(span.start_s, span.end_s) for span in found.unreadable]
    reach = starts_s - WINDOW_S, starts_s + (_LEAD_IN + 1) * WINDOW_S
    return overlap(pairs, *reach) | overlap(unreadable, *reach) | (np.arange(windows) <= _LEAD_IN)
