"""Short stretches of signal to show, like the paper's Figs. 3 to 7."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rhythmlab.dsp.markers import RATE_HZ
from rhythmlab.studies.liu2013.records import NO_BEAT, Record

_LENGTH = 6 * RATE_HZ
# The title, the record in the paper's figure, and the reference classes that it shows.
FIGURES = (
    ("Like Fig. 3a: normal beats", "106", "N"),
    ("Like Fig. 3b: a ventricular beat", "116", "V"),
    ("Like Fig. 3c: left bundle branch block", "111", "L"),
    ("Like Fig. 3d: right bundle branch block", "231", "R"),
    ("Like Fig. 4: right bundle branch block and normal beats", "212", "RN"),
    ("Like Fig. 5: ventricular among normal beats", "221", "NV"),
    ("Like Fig. 6: ventricular beats in right bundle branch block", "231", "RV"),
    ("Like Fig. 7: false markers", "231", NO_BEAT),
)


def choose_strips(records: Sequence[Record], beats: pd.DataFrame) -> pd.DataFrame:
    """Return the samples of a strip for each figure whose classes occur together in `beats`.

    It is the earliest such strip, in the paper's record if that has one. What the classifier says
    plays no part in the choice.
    """
    strips, rows_of = [], dict(list(beats.groupby("record")))
    for title, preferred, classes in FIGURES:
        for record in sorted(records, key=lambda record: record.name != preferred):
            if record.name not in rows_of:
                continue
            if (centre := _first_meeting(rows_of[record.name], classes)) is None:
                continue
            start = max(record.test.start, min(centre - _LENGTH // 2, record.test.stop - _LENGTH))
            samples = np.arange(start, min(start + _LENGTH, record.test.stop))
            leads = {"lead_ii": record.lead_ii[samples], "lead_v1": record.lead_v1[samples]}
            strips.append(
                pd.DataFrame({"title": title, "record": record.name, "sample": samples} | leads)
            )
            break
    return pd.concat(strips, ignore_index=True)


def _first_meeting(beats: pd.DataFrame, classes: str) -> int | None:
    """Return the first beat of the last class that is next to one of the first, or is one."""
    reference = beats["reference"]
    is_first = reference == classes[0]
    beside = is_first.rolling(3, center=True, min_periods=1).max() > 0
    samples = beats.loc[beside & (reference == classes[-1]), "sample"]
    return int(samples.iloc[0]) if len(samples) else None
