"""Fitting the two networks of a beat model: the one that finds beats, then the one that labels."""

import math
import warnings
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.dsp.beat_matching import MATCH_WINDOW_S, match_beats
from rhythmlab.errors import InputError
from rhythmlab.holter.beats.annotated import FLUTTER_WAVE, AnnotatedRecord, read_annotated
from rhythmlab.holter.beats.augmentation import training_pieces
from rhythmlab.holter.beats.blocks import BLOCK_S, Block, BlockCutter
from rhythmlab.holter.beats.candidates import CandidateFinder
from rhythmlab.holter.beats.comparison import Comparer
from rhythmlab.holter.beats.findings import LABELS
from rhythmlab.holter.beats.marks import Marker
from rhythmlab.holter.beats.network import BeatModel, Network
from rhythmlab.records.database import Database, require_annotator

# The labelling network's outputs. The last is a mark that is no beat.
_OUTPUT_OF = {"N": 0, "S": 1, "V": 2, FLUTTER_WAVE: 2}
_NO_BEAT, _LEFT_OUT = 3, -1
_ON_BEAT_S = 0.08
_DIGITS = 4
# Finding needs fewer examples than labelling, and labelling needs few of the many N beats.
_FINDING_PIECES, _CANDIDATE_SHARE, _NORMAL_SHARE = 0.6, 0.4, 0.3
_BATCH, _LEAST_STEPS = 512, 600
# Added to the log-odds of each class. It undoes most of the thinning of N, and leaves S favoured,
# because an S beat taken for N spoils heart rate variability and the reverse does not.
_ADDED_ODDS = (1.0, 0.8, 0.0, 0.0)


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


def train(records: Sequence[tuple[Database, str]], seed: int) -> BeatModel:
    """Train on these records alone. The same records and seed give the same model."""
    rng = np.random.default_rng(seed)
    candidates = Examples.join(
        finding_examples(piece, _CANDIDATE_SHARE, rng)
        for index, piece in enumerate(_pieces(records, seed, "finding"))
        if not index or rng.random() < _FINDING_PIECES
    )
    finding = fit_network(candidates, 2, hidden=(48, 24), epochs=10, penalty=0.1, seed=seed)
    # Other copies than those for finding, so that it meets the mistakes made on new signals.
    marks = Examples.join(
        labelling_examples(piece, finding, _NORMAL_SHARE, rng)
        for piece in _pieces(records, seed, "labelling")
    )
    labelling = fit_network(marks, len(LABELS), hidden=(64, 32), epochs=12, penalty=0.5, seed=seed)
    labelling.biases[-1][:] = (labelling.biases[-1] + _ADDED_ODDS).round(_DIGITS)
    names = (database.name + " (simulated)" * database.simulated for database, _ in records)
    return BeatModel(finding, labelling, tuple(dict.fromkeys(names)))


def _pieces(
    records: Sequence[tuple[Database, str]], seed: int, use: str
) -> Iterator[AnnotatedRecord]:
    count = 0
    for database, name in records:
        annotator = require_annotator(database.name, database.annotator, "beats.databases")
        rng = np.random.default_rng([seed, zlib.crc32(f"{use} {database.name}/{name}".encode())])
        for piece in training_pieces(read_annotated(database.path(name), annotator), rng):
            count += 1
            yield piece
    if not count:
        raise InputError(
            f"{records[0][0].name}: no training record has ten annotated beats in a row. Train on "
            "records whose annotations mark every beat."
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
    return Examples(np.hstack(measures)[kept], np.broadcast_to(is_beat, kept.shape)[kept] * 1)


def labelling_examples(
    piece: AnnotatedRecord, finding: Network, normal_share: float, rng: np.random.Generator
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
    kept &= (targets != _OUTPUT_OF["N"]) | (rng.random(kept.shape) < normal_share)
    measures = np.hstack([block.measures[:, block.inside] for block in blocks])
    return Examples(measures[kept].astype(np.float32), np.broadcast_to(targets, kept.shape)[kept])


def fit_network(
    examples: Examples,
    classes: int,
    hidden: tuple[int, ...],
    epochs: int,
    penalty: float,
    seed: int,
) -> Network:
    """Fit by Adam, and return the mean of the weights over the later steps, which varies less."""
    mean, scale = examples.measures.mean(axis=0), examples.measures.std(axis=0) + 1e-3
    measures = (examples.measures - mean) / scale
    rng = np.random.default_rng(seed)
    learner = MLPClassifier(
        hidden, alpha=penalty, batch_size=_BATCH, learning_rate_init=0.004, shuffle=False,
        random_state=seed,
    )  # fmt: skip
    epochs = max(epochs, min(math.ceil(_LEAST_STEPS * _BATCH / len(measures)), 100))
    snapshots: list[list[FloatArray]] = []
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Got `batch_size`")
        warnings.simplefilter("ignore", ConvergenceWarning)
        for _ in range(epochs):
            for rows in np.array_split(rng.permutation(len(measures)), 4):
                learner.partial_fit(measures[rows], examples.targets[rows], classes=range(classes))
                snapshots.append([a.astype(float) for a in learner.coefs_ + learner.intercepts_])
    arrays = [np.mean(a, axis=0) for a in zip(*snapshots[len(snapshots) * 2 // 3 :], strict=True)]
    weights, biases = arrays[: len(hidden) + 1], arrays[len(hidden) + 1 :]
    weights[0] = weights[0] / scale[:, None]
    biases[0] = biases[0] - mean @ weights[0]
    return Network(
        tuple(a.round(_DIGITS) + 0.0 for a in weights),
        tuple(a.round(_DIGITS) + 0.0 for a in biases),
    )
