"""Rhythmlab's own beat model, trained and tested on the same people as SoNFIN is by patient."""

import pandas as pd

from rhythmlab.holter.beats.annotated import read_annotated
from rhythmlab.holter.beats.scoring import counts_of
from rhythmlab.holter.beats.stream import findings_of
from rhythmlab.holter.beats.training import train
from rhythmlab.records.database import Database
from rhythmlab.studies.liu2013.protocols import Protocol


def template_counts(database: Database, protocol: Protocol, seed: int) -> pd.DataFrame:
    """Return each test record's V beats that are found (TP), missed (FN) and false (FP)."""
    model = train([(database, part.name) for part in protocol.parts if part.test_stop_s == 0], seed)
    rows = []
    for part in (part for part in protocol.parts if part.test_stop_s != 0):
        record = read_annotated(part.path, protocol.annotator, channels=protocol.leads)
        counts = counts_of(record, findings_of(record.millivolts, record.rate_hz, model))
        rows.append([part.name, *(int(counts[f"V_{count}"]) for count in ("TP", "FN", "FP"))])
    return pd.DataFrame(rows, columns=["record", "TP", "FN", "FP"])
