"""From the log odds of AF to its episodes, and what an episode means for the beats in it."""

from dataclasses import replace

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.holter.beats.findings import NORMAL, SUPRAVENTRICULAR, Findings
from rhythmlab.holter.rhythms.irregularity import STEP, AtrialIntervals
from rhythmlab.holter.rhythms.model import AfModel, are_too_noisy, interval_odds_of
from rhythmlab.holter.rhythms.waves import Waves
from rhythmlab.holter.spans import Spans, edges_of

AF = "AF"
# By clinical convention, AF is diagnosed from 30 s on. In a strip, half its length is enough.
SHORTEST_EPISODE_S, _LEAST_SHARE_OF_STRIP = 30.0, 0.5
# An episode goes on across V beats, noise or a gap for as long as the shortest episode.
_LONGEST_UNJUDGED_S = SHORTEST_EPISODE_S
# The log odds, summed over steps, that a change of rhythm must earn. On patients of LTAFDB that
# were held out, less broke episodes into pieces, and more gained nothing.
_COST_OF_CHANGE = 10.0


def af_episodes(
    model: AfModel, intervals: AtrialIntervals, waves: Waves | None, duration_s: float
) -> Spans:
    """Find the episodes of AF. Without `waves`, the intervals decide alone."""
    odds = interval_odds_of(model.trees, intervals)
    return episodes_from(model, intervals, odds, waves, duration_s)


def episodes_from(
    model: AfModel,
    intervals: AtrialIntervals,
    interval_odds: FloatArray,
    waves: Waves | None,
    duration_s: float,
) -> Spans:
    """The rest of `af_episodes`, for a caller that has the odds from the intervals already."""
    odds = interval_odds
    if waves is not None:
        odds = model.with_waves(interval_odds, intervals.step_time_s, waves)
    course = likeliest_course(np.nan_to_num(odds))
    in_af = _by_interval(course & ~np.isnan(odds), intervals)
    if not len(in_af):
        return []
    start_s, end_s = intervals.start_s[in_af], intervals.end_s[in_af]
    other_steps_before = np.cumsum(~course)[in_af // STEP]
    breaks = (np.diff(other_steps_before) > 0) | (start_s[1:] - end_s[:-1] > _LONGEST_UNJUDGED_S)
    firsts, lasts = np.r_[True, breaks], np.r_[breaks, True]
    spans = zip(start_s[firsts].tolist(), end_s[lasts].tolist(), strict=True)
    shortest_s = min(SHORTEST_EPISODE_S, _LEAST_SHARE_OF_STRIP * duration_s)
    return [(start, end) for start, end in spans if end - start >= shortest_s]


def likeliest_course(odds: FloatArray, cost: float = _COST_OF_CHANGE) -> BoolArray:
    """Choose the steps in AF whose log odds, less a `cost` for each change, add up to the most.

    This is Viterbi's algorithm for two states. `lead` is how far the best course that ends in AF is
    ahead of the best that does not. Once it exceeds the cost, no later step can overturn it.
    """
    leads, lead = [], 0.0
    for value in odds.tolist():
        lead = min(max(lead, -cost), cost) + value
        leads.append(lead)
    course, in_af = np.zeros(len(odds), np.bool_), lead > 0
    for step in reversed(range(len(odds))):
        if abs(leads[step]) > cost:
            in_af = leads[step] > 0
        course[step] = in_af
    return course


def judged_s(intervals: AtrialIntervals, waves: Waves) -> float:
    """Return the time in which AF could have been found."""
    judged = _by_interval(~are_too_noisy(waves, intervals.step_time_s), intervals)
    return float((intervals.end_s - intervals.start_s)[judged].sum())


def without_s_beats(found: Findings, episodes: Spans) -> Findings:
    """Label the S beats in AF as N: where no beat is due, none is early."""
    starts_s, ends_s = edges_of(episodes)
    # An episode's last beat belongs to it.
    inside = np.searchsorted(starts_s, found.time_s, "right") > np.searchsorted(
        ends_s, found.time_s
    )
    return replace(
        found, labels=np.where(inside & (found.labels == SUPRAVENTRICULAR), NORMAL, found.labels)
    )


def _by_interval(steps: BoolArray, intervals: AtrialIntervals) -> IntArray:
    """Return the intervals of the chosen steps."""
    return np.flatnonzero(np.repeat(steps, STEP)[: len(intervals)])
