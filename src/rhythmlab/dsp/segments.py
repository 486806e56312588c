"""The table of a record's windows, labelled as VA or not."""

import numpy as np
import pandas as pd

from rhythmlab.arrays import BoolArray, FloatArray, IntArray
from rhythmlab.dsp.framing import frame_starts, frames
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythms import Rhythms


def label_windows(
    recording: Recording,
    rhythms: Rhythms,
    window_s: float,
    min_va_share: float = 0.5,
    hop_s: float | None = None,
) -> pd.DataFrame:
    """Return a row per window: its start, label, longest rhythm and shares of its samples."""
    framing = recording.rate_hz, window_s, hop_s

    def share(mask: BoolArray) -> FloatArray:
        return frames(mask, *framing).mean(axis=1)

    longest = samples_by_rhythm(rhythms, *framing).argmax(axis=1)
    va_share = share(rhythms.va)
    return pd.DataFrame(
        {
            "start_s": frame_starts(len(rhythms.codes), *framing) / recording.rate_hz,
            "label": (va_share >= min_va_share).astype(np.int64),
            "rhythm": pd.Series([rhythms.names[code] for code in longest], dtype="str"),
            "va_share": va_share,
            "noise_share": share(rhythms.noise),
            "asystole_share": share(rhythms.asystole),
            "invalid_share": share(~np.isfinite(recording.millivolts)),
        }
    )


def samples_by_rhythm(
    rhythms: Rhythms, rate_hz: float, window_s: float, hop_s: float | None
) -> IntArray:
    """Count samples, with a row per window and a column for each of the record's rhythms."""
    windows, columns = frames(rhythms.codes, rate_hz, window_s, hop_s), len(rhythms.names)
    counts = [np.bincount(window, minlength=columns) for window in windows]
    return np.array(counts, dtype=np.int64).reshape(-1, columns)
