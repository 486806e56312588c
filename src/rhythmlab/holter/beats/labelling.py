"""From the network's opinion of each beat in each lead to one label."""

import math

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.holter.beats.beat_rows import (
    JOINT_ODDS,
    LONGEST_RR_S,
    LOOK_ALIKE,
    ROUGHNESS,
    RR_BEFORE,
)
from rhythmlab.holter.beats.comparison import NEIGHBOURS, Compared
from rhythmlab.holter.beats.findings import DOUBTFUL, LABELS, LabelArray
from rhythmlab.holter.beats.measures.rhythm import against
from rhythmlab.holter.beats.network import BeatModel, mean_over_leads
from rhythmlab.holter.beats.runs import LEAST_BEATS, LEAST_RATE_BPM, RunFinder
from rhythmlab.holter.beats.shapes import unlikeness

# The network's outputs are in the order of LABELS. The last is for a mark that is no beat.
_LABELS = np.array(LABELS)
_N, _S, _V, _NO_BEAT = range(len(LABELS))
# Four to one. A mark is dropped only if it is plainly no beat, and a faint one must be plainly V.
_PLAINLY = 0.8
# Log-odds that a mark is a beat: its own, and the mean of those around it.
_LEAST_ODDS, _LEAST_MEAN_ODDS = 0.0, 1.5
# The log-odds of V that are added between two sure V beats, since a run seldom skips one.
_RUN_ODDS = 3.5
# What the filter leaves of mains hum has a roughness of 1.9 or more, and a narrow QRS about 1.
_HUM_ROUGHNESS = 1.7
# An S beat shortens the longest interval near it by more than sinus rhythm's own jitter,
_EARLY = 0.92
# unless the rate is over 80 a minute, as it is within a run of them.
_FAST_RR_S = 0.75
# A burst of less sure V beats is far more often artefact than VT.
LEAST_RUN_SCORE = 0.8
# The databases have little AF, so the network gives it too little weight. Where the rhythm is
# plainly AF, S loses these log-odds, so that it must be twenty times as likely as N.
_AF_ODDS = 3.0
# From the middle value of the beats that are wrongly S in AF, to about that of true S beats.
_P_COHERENCE = (0.4, 0.7)
# Nine in ten of the beats that are wrongly S in AF lie above the middle of these.
_UNEVENNESS = (0.35, 0.55)
# A drawn complex of 80 ms has a roughness of 0.75, and one of 120 ms of 0.5 to 0.6.
_NARROW_ROUGHNESS = 0.7
# From about 150 a minute T waves fill the level line, and the network can mistake that for VT.
_RACING_RR_S = 0.4


def label(model: BeatModel, compared: Compared) -> tuple[IntArray, LabelArray, FloatArray]:
    """Return which marks are beats, their labels, and the probability that each is V."""
    odds = mean_over_leads(model.labelling(compared.measures), compared.readable)
    # V is likelier between V beats that follow each other fast.
    beside = np.zeros(len(odds))
    fast, ventricular = np.diff(compared.time_s) < 60 / LEAST_RATE_BPM, _chances(odds)[:, _V]
    beside[1:] += np.where(fast, ventricular[:-1] / 2, 0)
    beside[:-1] += np.where(fast, ventricular[1:] / 2, 0)
    odds[:, _V] += _RUN_ODDS * beside**2
    chances = _chances(odds)
    if model.weighs_rhythm:
        # Only N and S trade their odds, so that the probability of V stays as it is.
        against_n = odds[:, _S] - odds[:, _N] - _AF_ODDS * _likeness_to_af(compared)
        either = chances[:, _N] + chances[:, _S]
        chances[:, _S] = either * (1 + np.tanh(against_n / 2)) / 2
        chances[:, _N] = either - chances[:, _S]
        usual = _are_usual_and_narrow(compared)
        chances[usual, _N] += chances[usual, _V]
        chances[usual, _V] = 0
    kept = np.flatnonzero(chances[:, _NO_BEAT] < _PLAINLY)
    classes, ventricular = chances[kept].argmax(axis=1), chances[kept, _V]
    classes[_are_faint(compared)[kept] & (ventricular < _PLAINLY)] = _NO_BEAT
    for i in np.flatnonzero(classes == _S).tolist():
        if not _may_be_s(compared, kept[i], model.weighs_rhythm):
            classes[i] = _N
    roughness = mean_over_leads(compared.beats[..., ROUGHNESS], compared.readable)
    classes[roughness[kept] > _HUM_ROUGHNESS] = _NO_BEAT
    labels, time_s = _LABELS[classes], compared.time_s[kept]
    if np.count_nonzero(classes == _V) >= LEAST_BEATS:
        for run in RunFinder().push(time_s, labels, ventricular, math.inf):
            if run.score < LEAST_RUN_SCORE:
                labels[(time_s >= run.start_s) & (time_s <= run.end_s)] = DOUBTFUL
    return kept, labels, ventricular


def _likeness_to_af(compared: Compared) -> FloatArray:
    """Rise from 0 to 1 as no lead shows a steady P wave, and no pattern explains the intervals."""
    coherence = np.where(compared.readable, compared.measure("p_coherence_wide"), 0).max(axis=0)
    # Bigeminy is even between intervals two apart, and trigeminy between those three apart.
    unevenness = np.minimum(
        compared.measure("unevenness_two_apart"), compared.measure("unevenness_three_apart")
    )
    unevenness = mean_over_leads(unevenness, compared.readable)
    return np.interp(coherence, _P_COHERENCE, (1, 0)) * np.interp(unevenness, _UNEVENNESS, (0, 1))


def _are_usual_and_narrow(compared: Compared) -> BoolArray:
    """Find the beats of a heart whose usual rhythm is both fast and narrow, which is no VT."""
    like_template = compared.measure("qrs_unlikeness") < unlikeness(LOOK_ALIKE)
    narrow = compared.beats[..., ROUGHNESS] > _NARROW_ROUGHNESS
    # The template's interval against the beat's own, which both measures give as logarithms.
    against_own = np.exp(compared.measure("template_interval") - compared.measure("interval"))
    usually_fast = against_own * compared.beats[..., RR_BEFORE] < _RACING_RR_S
    in_each_lead = (like_template & narrow & usually_fast) | ~compared.readable
    return np.logical_and.reduce(in_each_lead)


def _are_faint(compared: Compared) -> BoolArray:
    """Find the marks that were barely accepted, or that lie among such, as in pure noise."""
    odds = compared.beats[0, :, JOINT_ODDS]
    if not len(odds):
        return np.zeros(0, np.bool_)
    around = np.convolve(odds - _LEAST_MEAN_ODDS, np.ones(2 * NEIGHBOURS + 1))
    return (odds < _LEAST_ODDS) | (around[NEIGHBOURS:-NEIGHBOURS] < 0)


def _may_be_s(compared: Compared, i: int, weighs_rhythm: bool) -> bool:
    """The network can take a gap for a slow rhythm, and then call the steady beats after it S."""
    intervals_s = compared.beats[0, :, RR_BEFORE]
    around_s = intervals_s[max(i - NEIGHBOURS, 0) : i + NEIGHBOURS + 1]
    longest_s = around_s[around_s < LONGEST_RR_S].max(initial=0)
    if intervals_s[i] < _EARLY * longest_s:
        return True
    # It may lie inside a run, but not if the heart has been as fast for as long as is known.
    faster = compared.measure("before_against_longest")[0, i] < against(_EARLY, 1.0)
    return intervals_s[i] < _FAST_RR_S and (faster or not weighs_rhythm)


def _chances(odds: FloatArray) -> FloatArray:
    weights = np.exp(odds - odds.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)
