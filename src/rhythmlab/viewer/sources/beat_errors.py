"""The classes that a study gave to beats, and the errors among them."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from rhythmlab.parquet import read_table
from rhythmlab.viewer.collection import ModelOutput
from rhythmlab.viewer.tracks import Style, Tone, Track, items_of

BEATS = "beats.parquet"
_COLUMNS = ["protocol", "record", "sample", "reference", "predicted"]
_NO_BEAT = "-"


def beat_models(study: Path, records: Sequence[str]) -> dict[str, Callable[[], ModelOutput]]:
    """Name each protocol. `records` are ``database/record``, all of one database."""
    if not (study / BEATS).is_file():
        return {}
    beats = read_table(study / BEATS, _COLUMNS)
    if len(beats.columns) < len(_COLUMNS):
        return {}
    beats["record"] = beats["record"].map({name.split("/", 1)[1]: name for name in records})
    return {name: partial(_output, own) for name, own in beats.groupby("protocol", sort=False)}


def _output(beats: pd.DataFrame) -> ModelOutput:
    from rhythmlab.dsp.markers import RATE_HZ  # It is slow to import.

    reference, predicted = beats["reference"], beats["predicted"]
    beats = beats.assign(
        start_s=beats["sample"] / RATE_HZ,
        end_s=beats["sample"] / RATE_HZ,
        tone=np.where(reference == predicted, Tone.USUAL, Tone.ERROR),
        kind=np.select(
            [reference == _NO_BEAT, predicted == _NO_BEAT],
            ["false marker", "missed beat"],
            "wrong class",
        ),
        text="annotated " + reference + ", classed " + predicted,
        weight=0,
    )

    def tracks(record: str) -> list[Track]:
        own = beats[beats["record"] == record]
        items = items_of(own["start_s"], own["end_s"], own["tone"], own["predicted"])
        return [Track("Classed as", Style.MARKS, items)]

    errors = beats[reference != predicted].sort_values(["record", "start_s"])
    return ModelOutput("Errors on tested beats", errors, tracks)
