"""AF among beats that are not the beat finder's: annotated, listed, or from a plain detector."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.features.variability.heart_rate import Intervals
from rhythmlab.features.variability.user_beats import UserBeats
from rhythmlab.holter.rhythms.annotated import reference_of
from rhythmlab.holter.rhythms.episodes import episodes_from
from rhythmlab.holter.rhythms.irregularity import AtrialIntervals
from rhythmlab.holter.rhythms.model import AfModel, interval_odds_of
from rhythmlab.holter.spans import Spans

FROM_SIGNAL, FROM_ANNOTATIONS, FROM_INTERVALS = "signal", "annotations", "intervals"
# With no P wave to look at, a young heart's sinus arrhythmia can pass for AF, and leaving that out
# would lower its variability. So an episode needs mean log odds of 3, which is 95 %.
_SURE_ODDS = 3.0


@dataclass(frozen=True)
class KnownAf:
    """The `episodes` of AF, what they were told from, and those that are only `suspected`."""

    source: str
    episodes: Spans
    suspected: Spans = ()


def annotated_af(found: UserBeats, start_s: float) -> KnownAf | None:
    """Take the annotators' word for it, if they name any rhythm. Times count from `start_s`."""
    if found.annotations is None:
        return None
    end_s = start_s + found.duration_s
    reference = reference_of(found.annotations, found.beats.rate_hz, end_s)
    if reference is None:
        return None
    spans = [
        (max(start - start_s, 0), end - start_s) for start, end in reference.af if end > start_s
    ]
    return KnownAf(FROM_ANNOTATIONS, spans)


def af_of_intervals(intervals: Intervals, model: AfModel) -> KnownAf:
    """Judge the NN intervals alone."""
    start_s = intervals.end_s - intervals.length_s
    atrial = AtrialIntervals.among(start_s, intervals.end_s, intervals.nn)
    odds, time_s = interval_odds_of(model.trees, atrial), atrial.step_time_s
    sure, suspected = [], []
    for episode in episodes_from(model, atrial, odds, None, intervals.end_s[-1] - start_s[0]):
        first, stop = np.searchsorted(time_s, episode, side="right")
        if odds[first:stop].mean() >= _SURE_ODDS:
            sure.append(episode)
        else:
            suspected.append(episode)
    return KnownAf(FROM_INTERVALS, sure, suspected)
