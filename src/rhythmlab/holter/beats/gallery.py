"""The commonest shapes of a recording's beats, for a report to draw."""

from dataclasses import dataclass

import numpy as np

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.compiled import kernel
from rhythmlab.holter.beats.beat_rows import COLUMNS, READABLE, WAVE
from rhythmlab.holter.beats.blocks import RATE_HZ
from rhythmlab.holter.beats.findings import LABELS, LabelArray
from rhythmlab.holter.beats.marks import AFTER, BEFORE
from rhythmlab.holter.beats.shapes import SHAPE_POINTS, TINY

_LABELS = np.array(LABELS)
_SURE_LABELS = LABELS[:3]
# More than a report draws, so that odd beats do not push a real shape out.
_SHAPES_PER_LABEL = 12
# Looser than for a look-alike, so that breathing does not split one shape in two.
_SAME_SHAPE = 0.85


@dataclass(frozen=True, eq=False)
class BeatTemplate:
    """The mean of beats of one label that look alike.

    Attributes
    ----------
    lags_s, waves
        The time from the mark, and a row for each lead: filtered, in the unit of the input.
    """

    label: str
    beats: int
    lags_s: FloatArray
    waves: FloatArray


class Gallery:
    """Has room for a few shapes of each label. A new shape takes the place of the rarest."""

    def __init__(self, leads: int) -> None:
        self._sums = np.zeros((len(_SURE_LABELS), _SHAPES_PER_LABEL, leads, COLUMNS))
        self._counts = np.zeros(self._sums.shape[:2], np.int64)

    def add(self, beats: FloatArray, labels: LabelArray, listed: BoolArray) -> None:
        groups = np.where(listed, (labels[:, None] == _LABELS).argmax(axis=1), len(LABELS))
        _file_beats(beats, groups, self._sums, self._counts)

    def templates(self) -> list[BeatTemplate]:
        lags_s = np.arange(-BEFORE, AFTER) / RATE_HZ
        return [
            BeatTemplate(
                label, int(counts[k]), lags_s, sums[k, :, WAVE:] / sums[k, :, [READABLE]].T.clip(1)
            )
            for label, sums, counts in zip(_SURE_LABELS, self._sums, self._counts, strict=True)
            for k in np.argsort(-counts, kind="stable")
            if counts[k]
        ]


@kernel(fastmath=True)
def _file_beats(beats: FloatArray, groups: IntArray, sums: FloatArray, counts: IntArray) -> None:
    for i in range(len(groups)):
        group = groups[i]
        if group >= len(counts):
            continue
        place, most, rarest = -1, 0, 0
        for k in range(_SHAPES_PER_LABEL):
            if counts[group, k] > most and _agreement(beats, i, sums[group, k]) > _SAME_SHAPE:
                place, most = k, counts[group, k]
            if counts[group, k] < counts[group, rarest]:
                rarest = k
        if place < 0:
            place = rarest
            sums[group, place], counts[group, place] = 0.0, 0
        counts[group, place] += 1
        for lead in range(len(beats)):
            if beats[lead, i, READABLE]:
                for k in range(COLUMNS):
                    sums[group, place, lead, k] += beats[lead, i, k]


@kernel(fastmath=True)
def _agreement(beats: FloatArray, i: int, total: FloatArray) -> float:
    """Correlate a beat with a sum of beats, over the leads that both show."""
    product = energy = leads = 0.0
    for lead in range(len(beats)):
        if beats[lead, i, READABLE] and total[lead, READABLE]:
            leads += 1
            for k in range(SHAPE_POINTS):
                product += beats[lead, i, k] * total[lead, k]
                energy += total[lead, k] ** 2
    return product / (np.sqrt(energy * leads) + TINY)
