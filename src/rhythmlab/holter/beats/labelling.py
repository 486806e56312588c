"""From the network's opinion of each beat in each lead to one label."""

import math

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.holter.beats.beat_rows import JOINT_ODDS, LONGEST_RR_S, ROUGHNESS, RR_BEFORE
from rhythmlab.holter.beats.comparison import NEIGHBOURS, Compared
from rhythmlab.holter.beats.findings import DOUBTFUL, LABELS, LabelArray
from rhythmlab.holter.beats.network import Network, mean_over_leads
from rhythmlab.holter.beats.runs import LEAST_BEATS, LEAST_RATE_BPM, RunFinder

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


def label(network: Network, compared: Compared) -> tuple[IntArray, LabelArray, FloatArray]:
    """Return which marks are beats, their labels, and the probability that each is V."""
    odds = mean_over_leads(network(compared.measures), compared.readable)
    # V is likelier between V beats that follow each other fast.
    beside = np.zeros(len(odds))
    fast, ventricular = np.diff(compared.time_s) < 60 / LEAST_RATE_BPM, _chances(odds)[:, _V]
    beside[1:] += np.where(fast, ventricular[:-1] / 2, 0)
    beside[:-1] += np.where(fast, ventricular[1:] / 2, 0)
    odds[:, _V] += _RUN_ODDS * beside**2
    chances = _chances(odds)
    kept = np.flatnonzero(chances[:, _NO_BEAT] < _PLAINLY)
    classes, ventricular = chances[kept].argmax(axis=1), chances[kept, _V]
    classes[_are_faint(compared)[kept] & (ventricular < _PLAINLY)] = _NO_BEAT
    for i in np.flatnonzero(classes == _S).tolist():
        if not _is_early_or_fast(compared, kept[i]):
            classes[i] = _N
    roughness = mean_over_leads(compared.beats[..., ROUGHNESS], compared.readable)
    classes[roughness[kept] > _HUM_ROUGHNESS] = _NO_BEAT
    labels, time_s = _LABELS[classes], compared.time_s[kept]
    if np.count_nonzero(classes == _V) >= LEAST_BEATS:
        for run in RunFinder().push(time_s, labels, ventricular, math.inf):
            if run.score < LEAST_RUN_SCORE:
                labels[(time_s >= run.start_s) & (time_s <= run.end_s)] = DOUBTFUL
    return kept, labels, ventricular


def _are_faint(compared: Compared) -> BoolArray:
    """Find the marks that were barely accepted, or that lie among such, as in pure noise."""
    odds = compared.beats[0, :, JOINT_ODDS]
    if not len(odds):
        return np.zeros(0, np.bool_)
    around = np.convolve(odds - _LEAST_MEAN_ODDS, np.ones(2 * NEIGHBOURS + 1))
    return (odds < _LEAST_ODDS) | (around[NEIGHBOURS:-NEIGHBOURS] < 0)


def _is_early_or_fast(compared: Compared, i: int) -> bool:
    """The network can take a gap for a slow rhythm, and then call the steady beats after it S."""
    intervals_s = compared.beats[0, :, RR_BEFORE]
    around_s = intervals_s[max(i - NEIGHBOURS, 0) : i + NEIGHBOURS + 1]
    longest_s = around_s[around_s < LONGEST_RR_S].max(initial=0)
    return intervals_s[i] < max(_EARLY * longest_s, _FAST_RR_S)


def _chances(odds: FloatArray) -> FloatArray:
    weights = np.exp(odds - odds.max(axis=1, keepdims=True))
    return weights / weights.sum(axis=1, keepdims=True)
