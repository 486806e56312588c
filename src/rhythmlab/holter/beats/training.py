"""Training a beat model: the networks that find beats, then those that label them."""

import zlib
from collections.abc import Iterator, Sequence

import numpy as np

from rhythmlab.errors import InputError
from rhythmlab.holter.beats.annotated import AnnotatedRecord, read_annotated
from rhythmlab.holter.beats.augmentation.pieces import training_pieces
from rhythmlab.holter.beats.examples import Examples, finding_examples, labelling_examples
from rhythmlab.holter.beats.findings import LABELS
from rhythmlab.holter.beats.fitting import DIGITS, Design, fit_network
from rhythmlab.holter.beats.network import BeatModel
from rhythmlab.records.database import Database, require_annotator

_FINDING = Design(classes=2, hidden=(48, 24), epochs=10, penalty=0.1, members=3)
_LABELLING = Design(classes=len(LABELS), hidden=(64, 32), epochs=12, penalty=0.5, members=5)
# Finding needs fewer examples than labelling, and labelling needs few of the many N beats.
_FINDING_PIECES, _CANDIDATE_SHARE, _NORMAL_SHARE = 0.6, 0.4, 0.3
# Added to the log-odds of each class. It undoes most of the thinning of N, and leaves S favoured,
# because an S beat taken for N spoils heart rate variability and the reverse does not.
_ADDED_ODDS = (1.0, 0.8, 0.0, 0.0)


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
        labelling_examples(piece, finding, _NORMAL_SHARE, rng)
        for piece in _pieces(records, seed, "labelling", share=1.0)
    )
    labelling = fit_network(marks, _LABELLING, seed)
    labelling.biases[-1][:] = (labelling.biases[-1] + _ADDED_ODDS).round(DIGITS)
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
