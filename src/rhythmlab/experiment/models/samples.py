"""The filtered samples of a study's windows, at one rate, with a row per window."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy.signal import resample_poly

from rhythmlab.dsp.signal_files import Lead, read_signal

Samples = NDArray[np.float32]


def window_samples(
    segments: pd.DataFrame, signals: Sequence[Path], rate_hz: float | None
) -> Samples:
    """Return millivolts in the order of `segments`. `signals` are the batches of filtered leads.

    Each window is resampled on its own, so that it begins exactly at its ``start_s``.
    """
    files = {
        (folder.parent.name, lead): lead.file_in(folder)
        for folder in signals
        for lead in Lead.all_in(folder)
    }
    window_s, starts_s = segments["window_s"].iloc[0], segments["start_s"].to_numpy()
    width = round(window_s * (rate_hz or segments["rate_hz"].min()))
    samples = np.empty((len(segments), width), np.float32)
    leads = segments.groupby(["database", "record", "channel"]).indices
    for (database, record, channel), rows in leads.items():
        filtered = read_signal(files[database, Lead(record, channel)])
        own_width = round(window_s * filtered.rate_hz)
        firsts = np.rint(starts_s[rows] * filtered.rate_hz).astype(np.int64)
        windows = sliding_window_view(filtered.millivolts, own_width)[firsts]
        # Beyond its ends a window is taken to keep its level, where zeros would make it droop.
        samples[rows] = resample_poly(windows, width, own_width, axis=1, padtype="edge")
    return samples
