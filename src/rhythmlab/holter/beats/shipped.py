"""The beat model that comes with rhythmlab, and the public ways to apply it."""

import warnings
from functools import cache
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from rhythmlab.errors import InputWarning
from rhythmlab.holter.beats.model_file import load_beat_model
from rhythmlab.holter.beats.network import BeatModel
from rhythmlab.holter.beats.rate_range import rate_warnings
from rhythmlab.holter.beats.stream import BeatFinder, findings_of

if TYPE_CHECKING:
    import pandas as pd


@cache
def shipped_beat_model() -> BeatModel:
    # Named here alone, so that it is no part of the code of the training that rebuilds it.
    return load_beat_model(Path(__file__).with_name("shipped_model.json"))


def _model_at(path: str | PathLike[str] | None) -> BeatModel:
    return shipped_beat_model() if path is None else load_beat_model(path)


class BeatStream(BeatFinder):
    """What `find_beats` does, for a signal that arrives in chunks. Use one for each recording.

    `push(chunk)` and, at the end, `finish()` return the arrays ``time_s`` and ``labels``, and the
    ``runs`` and ``unreadable`` spans, that have been settled since the last call. A beat comes at
    most 33.25 s late. Memory does not grow, and no result depends on the chunks.

    Parameters
    ----------
    rate_hz
        The sampling rate, from 100 to 10,000.
    leads
        1 or 2. A chunk of two leads has a column for each.
    model
        A file that the workflow's ``beats`` target has written. By default, the shipped one.
    """

    def __init__(
        self, rate_hz: float, leads: int = 1, model: str | PathLike[str] | None = None
    ) -> None:
        super().__init__(rate_hz, leads, _model_at(model))


def find_beats(
    millivolts: ArrayLike, rate_hz: float, model: str | PathLike[str] | None = None
) -> "pd.DataFrame":
    """Find the beats of an ECG, and label each against the recording's own usual beat.

    Parameters
    ----------
    millivolts
        One raw lead, or two as columns. The unit and polarity do not matter. NaN is invalid.
    rate_hz
        The sampling rate, from 100 to 10,000.
    model
        A file that the workflow's ``beats`` target has written. By default, the shipped one.

    Returns
    -------
    pandas.DataFrame
        A row per beat. ``time_s`` counts from the first sample. ``label`` is ``N`` for a usual
        beat, ``S`` for an early supraventricular one, ``V`` for a ventricular one, and ``?`` for
        a doubtful mark.

    Warns
    -----
    InputWarning
        If the heart rate is outside 20 to 280 a minute. No beats are given where it is faster.
    """
    import pandas as pd

    found = findings_of(millivolts, rate_hz, _model_at(model))
    for warning in rate_warnings(found):
        warnings.warn(warning, InputWarning, stacklevel=2)
    return pd.DataFrame({"time_s": found.time_s, "label": found.labels})
