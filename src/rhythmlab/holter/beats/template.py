"""The patient's usual beat in one lead, learnt with no labels."""

from typing import NamedTuple

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.beat_rows import (
    COLUMNS,
    LOOK_ALIKE,
    ODDS,
    READABLE,
    RR_AFTER,
    RR_BEFORE,
    SIZE,
    SPREAD,
    WIDTH,
    describe,
    likenesses,
)
from rhythmlab.holter.beats.order import median
from rhythmlab.holter.beats.shapes import SHAPE_POINTS, TINY

# About two minutes: longer than most spells of ectopy, yet quick to follow a change of posture.
_POOL_BEATS = 128
# Tachycardia starts at 100 a minute.
_FAST_RR_S = 0.6
# Sinus rhythm does not shorten its interval by a fifth from one block to the next.
_LEAP = 0.8
# A vote grows between these. Chance reaches the first, and above the second noise decides.
_LEAST_VOTE_LIKENESS, _FULL_VOTE_LIKENESS = 0.8, 0.95


class Template(NamedTuple):
    """The mean of the usual beats.

    Attributes
    ----------
    beat
        Its row, whose traits are measured on the mean wave.
    members
        The means of the traits of the beats that it was made from.
    share
        Their share of the pool.
    likeness
        The median likeness of the pool's beats to it.
    """

    beat: FloatArray
    members: FloatArray
    share: float
    likeness: float


class TemplateLearner:
    """Keeps a pool of recent beats, and finds the usual one among them."""

    def __init__(self) -> None:
        self._pool = np.empty((_POOL_BEATS, COLUMNS))
        self._admitted = 0
        self.template = Template(np.zeros((1, COLUMNS)), np.zeros(COLUMNS), 0.0, 0.0)

    def learn(self, beats: FloatArray) -> None:
        # A new shape that comes with a leap in rate is kept out, so that VT is never learnt.
        fast_s = min(_FAST_RR_S, _LEAP * self.template.members[RR_BEFORE])
        unhurried = np.maximum(beats[:, RR_BEFORE], beats[:, RR_AFTER]) >= fast_s
        familiar = likenesses(self.template.beat[0], beats) > LOOK_ALIKE
        admitted = beats[(beats[:, READABLE] > 0) & (unhurried | familiar)]
        if len(admitted):
            self._pool[(self._admitted + np.arange(len(admitted))) % _POOL_BEATS] = admitted
            self._admitted += len(admitted)
            self.template = Template(*_usual_beat(self._pool[: self._admitted]))


@kernel(fastmath=True)
def _usual_beat(pool: FloatArray) -> tuple[FloatArray, FloatArray, float, float]:
    """Average the look-alikes of the beat that has most, favouring the narrow, slow and timely."""
    weights = np.empty(len(pool))
    for i in range(len(pool)):
        before_s, after_s = pool[i, RR_BEFORE], pool[i, RR_AFTER]
        timely = min(before_s / after_s, 1.0) ** 2
        slow = min(before_s / _FAST_RR_S, 1.0) ** 3
        weights[i] = timely * slow / (pool[i, WIDTH] * pool[i, SPREAD] + 1)
        weights[i] /= 1 + np.exp(-pool[i, ODDS])
    seed, most = 0, 0.0
    # A step of five tries both kinds of beat in bigeminy, trigeminy and quadrigeminy.
    for i in range(len(pool) - 1, -1, -1 if len(pool) < _POOL_BEATS // 2 else -5):
        votes, alike = 0.0, likenesses(pool[i], pool)
        for j in range(len(pool)):
            votes += weights[j] * max(
                min(alike[j], _FULL_VOTE_LIKENESS) - _LEAST_VOTE_LIKENESS, 0.0
            )
        # The margin keeps rounding from deciding between equals.
        if votes > most * (1 + 1e-6):
            seed, most = i, votes
    beat, members = np.empty((1, COLUMNS)), np.empty(COLUMNS)
    for k in range(COLUMNS):
        beat[0, k] = pool[seed, k]
    for last_round in (False, True):
        best, alike = -1.0, likenesses(beat[0], pool)
        for j in range(len(pool)):
            best = max(best, alike[j])
        members[:] = 0.0
        total, count = 0.0, 0
        for j in range(len(pool)):
            if alike[j] >= min(LOOK_ALIKE, best):
                weight = weights[j]
                # The first round only finds a better shape to compare with.
                for k in range(COLUMNS if last_round else SIZE + 1):
                    members[k] += weight * pool[j, k]
                total += weight
                count += 1
        for k in range(COLUMNS):
            beat[0, k] = members[k] = members[k] / total
        norm = TINY
        for k in range(SHAPE_POINTS):
            norm += beat[0, k] ** 2
        for k in range(SHAPE_POINTS):
            beat[0, k] /= np.sqrt(norm)
    describe(beat)
    return beat, members, count / len(pool), median(alike)
