"""What the networks learn from: the measures of a piece's candidates or marks, and the truth."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.dsp.beat_matching import MATCH_WINDOW_S, match_beats
from rhythmlab.holter.beats.annotated import FLUTTER_WAVE, AnnotatedRecord
from rhythmlab.holter.beats.beat_rows import LOOK_ALIKE
from rhythmlab.holter.beats.blocks import BLOCK_S, Block, BlockCutter
from rhythmlab.holter.beats.candidates import CandidateFinder
from rhythmlab.holter.beats.comparison import Compared, Comparer
from rhythmlab.holter.beats.findings import DOUBTFUL, LABELS, VENTRICULAR
from rhythmlab.holter.beats.marks import Marker
from rhythmlab.holter.beats.measures.rhythm import against
from rhythmlab.holter.beats.network import Network
from rhythmlab.holter.beats.shapes import unlikeness

# The labelling network's outputs are in the order of LABELS. Fusion beats have none.
_OUTPUT_OF = {label: LABELS.index(label) for label in "NSV"}
_OUTPUT_OF[FLUTTER_WAVE] = _OUTPUT_OF[VENTRICULAR]
_NO_BEAT, _LEFT_OUT = LABELS.index(DOUBTFUL), -1
# A candidate this close to an annotation is part of its complex, even if another is closer.
_ON_BEAT_S = 0.08
# The shares of N beats that are kept. A plain one teaches little. An odd one, which is early or of
# another shape, is what S and V must be told from. Leaving out some of those too favours S and V a
# little, since an ectopic beat taken for N spoils heart rate variability and the reverse does not.
_PLAIN_SHARE, _ODD_SHARE = 0.2, 0.7
# Against the longer intervals around it.
_EARLY = 0.88


@dataclass(frozen=True)
class Examples:
    measures: NDArray[np.float32]
    targets: IntArray

    @classmethod
    def join(cls, parts: Iterable["Examples"]) -> "Examples":
        parts = list(parts)
        return cls(
            np.concatenate([part.measures for part in parts]),
            np.concatenate([part.targets for part in parts]),
        )


def _blocks(piece: AnnotatedRecord) -> Iterator[Block]:
    cutter = BlockCutter(piece.rate_hz, piece.millivolts.shape[1])
    yield from cutter.push(piece.millivolts)
    yield from cutter.finish()


def finding_examples(piece: AnnotatedRecord, share: float, rng: np.random.Generator) -> Examples:
    """Return a random `share` of the candidates in each lead, and whether each is a beat."""
    finder = CandidateFinder(piece.millivolts.shape[1])
    times, measures, usable = [], [], []
    for block in _blocks(piece):
        found = finder.find(block)
        time_s = block.time_s(found.samples.mean(axis=0))
        inside = (time_s >= block.start_s) & (time_s < block.start_s + BLOCK_S)
        times.append(time_s[inside])
        measures.append(found.measures[:, inside].astype(np.float32))
        usable.append(found.readable[:, inside])
    time_s = np.concatenate(times)
    reference_s = np.concatenate([[-np.inf], piece.time_s, [np.inf]])
    after = np.searchsorted(reference_s, time_s)
    distance_s = np.minimum(reference_s[after] - time_s, time_s - reference_s[after - 1])
    is_beat = distance_s < _ON_BEAT_S
    is_beat[match_beats(piece.time_s, time_s, 1.0, MATCH_WINDOW_S).detected] = True
    kept = np.hstack(usable) & (is_beat | (distance_s > MATCH_WINDOW_S) & ~piece.in_flutter(time_s))
    kept &= rng.random(kept.shape) < share
    return Examples(
        np.hstack(measures)[kept], np.broadcast_to(is_beat, kept.shape)[kept].astype(np.int64)
    )


def labelling_examples(
    piece: AnnotatedRecord, finding: Network, rng: np.random.Generator
) -> Examples:
    """Return the marks that `finding` makes, and their classes, with only a share of the N."""
    leads = piece.millivolts.shape[1]
    finder, marker, comparer = CandidateFinder(leads), Marker(finding), Comparer(leads)
    blocks = [comparer.push(marker.mark(block, finder.find(block))) for block in _blocks(piece)]
    blocks.append(comparer.push(None))
    time_s = np.concatenate([block.time_s[block.inside] for block in blocks])
    targets = np.where(piece.in_flutter(time_s), _OUTPUT_OF[FLUTTER_WAVE], _NO_BEAT)
    match = match_beats(piece.time_s, time_s, 1.0, MATCH_WINDOW_S)
    classes = piece.classes[match.reference]
    targets[match.detected] = [_OUTPUT_OF.get(name, _LEFT_OUT) for name in classes]
    kept = np.hstack([block.readable[:, block.inside] for block in blocks]) & (targets != _LEFT_OUT)
    kept &= (targets != _OUTPUT_OF["N"]) | (
        rng.random(kept.shape) < np.hstack([_normal_shares(block) for block in blocks])
    )
    measures = np.hstack([block.measures[:, block.inside] for block in blocks])
    return Examples(measures[kept].astype(np.float32), np.broadcast_to(targets, kept.shape)[kept])


def _normal_shares(block: Compared) -> FloatArray:
    early = block.measure("before_against_long") < against(_EARLY, 1.0)
    other_shape = block.measure("qrs_unlikeness") > unlikeness(LOOK_ALIKE)
    return np.where(early | other_shape, _ODD_SHARE, _PLAIN_SHARE)[:, block.inside]
