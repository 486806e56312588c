"""Training a beat model: the networks that find beats, then those that label them."""

import zlib
from collections.abc import Iterator, Sequence

import numpy as np

from rhythmlab.errors import InputError
from rhythmlab.holter.beats.annotated import AnnotatedRecord, read_annotated
from rhythmlab.holter.beats.augmentation.pieces import training_pieces
from rhythmlab.holter.beats.examples import Examples, finding_examples, labelling_examples
from rhythmlab.holter.beats.findings import LABELS
from rhythmlab.holter.beats.fitting import Design, fit_network
from rhythmlab.holter.beats.network import BeatModel
from rhythmlab.records.database import Database, require_annotator

# More members would steady the figures further, at a cost in training time and in speed.
_FINDING = Design(classes=2, hidden=(48, 24), epochs=10, penalty=0.1, members=3)
_LABELLING = Design(classes=len(LABELS), hidden=(64, 32), epochs=10, penalty=0.5, members=6)
# Finding needs fewer examples than labelling: these shares of the pieces and of their candidates.
_FINDING_PIECES, _CANDIDATE_SHARE = 0.6, 0.4


def train(records: Sequence[tuple[Database, str]], seed: int) -> BeatModel:
    """Train on these records alone. The same records and seed give the same model."""
    rng = np.random.default_rng(seed)
    candidates = Examples.join(
        finding_examples(piece, _CANDIDATE_SHARE, rng)
        for piece in _pieces(records, seed, "finding", _FINDING_PIECES)
    )
    finding = fit_network(candidates, _FINDING, seed)
    # Other copies than those for finding, so that it meets the mistakes made on new signals.
    marks = Examples.join(
        labelling_examples(piece, finding, rng)
        for piece in _pieces(records, seed, "labelling", share=1.0)
    )
    labelling = fit_network(marks, _LABELLING, seed)
    names = (database.name + " (simulated)" * database.simulated for database, _ in records)
    return BeatModel(finding, labelling, tuple(dict.fromkeys(names)))


def _pieces(
    records: Sequence[tuple[Database, str]], seed: int, use: str, share: float
) -> Iterator[AnnotatedRecord]:
    count = 0
    for database, name in records:
        annotator = require_annotator(database.name, database.annotator, "beats.databases")
        rng = np.random.default_rng([seed, zlib.crc32(f"{use} {database.name}/{name}".encode())])
        for piece in training_pieces(read_annotated(database.path(name), annotator), rng, share):
            count += 1
            yield piece
    if not count:
        raise InputError(
            f"{records[0][0].name}: no training record has ten annotated beats in a row. Train on "
            "records whose annotations mark every beat."
        )
