"""The table of a record's windows, with their labels."""

import numpy as np
import pandas as pd

from rhythmlab.arrays import BoolArray, FloatArray
from rhythmlab.dsp.framing import frames
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythms import Rhythms


def label_windows(
    recording: Recording, rhythms: Rhythms, window_s: float, min_va_share: float = 0.5
) -> pd.DataFrame:
    """Return a row per window: its start, label, longest rhythm and shares of its samples."""

    def share(mask: BoolArray) -> FloatArray:
        return frames(mask, recording.rate_hz, window_s).mean(axis=1)

    codes = frames(rhythms.codes, recording.rate_hz, window_s)
    longest = [rhythms.names[np.bincount(window).argmax()] for window in codes]
    va_share = share(rhythms.va)
    return pd.DataFrame(
        {
            "start_s": np.arange(len(codes)) * codes.shape[1] / recording.rate_hz,
            "label": (va_share >= min_va_share).astype(np.int64),
            "rhythm": pd.Series(longest, dtype="str"),
            "va_share": va_share,
            "noise_share": share(rhythms.noise),
            "asystole_share": share(rhythms.asystole),
            "invalid_share": share(~np.isfinite(recording.millivolts)),
        }
    )
