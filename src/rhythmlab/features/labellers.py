"""Running a plug-in's labeller, and checking what it returns."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.dsp.gaps import bridge_gaps
from rhythmlab.dsp.window_rhythms import WindowRhythms
from rhythmlab.errors import InputError
from rhythmlab.features.catalogue import Entry
from rhythmlab.features.extraction import running
from rhythmlab.features.windows import Windows
from rhythmlab.records.recording import Recording


def apply_labeller(
    entry: Entry, raw: Recording, window_s: float, hop_s: float | None, rhythms: WindowRhythms
) -> FloatArray:
    """Return 1, 0 or NaN for each window.

    The labeller sees the raw lead, so that labels do not depend on the filter that is under test.
    """
    windows = Windows(bridge_gaps(raw.millivolts), raw.rate_hz, window_s, hop_s=hop_s)
    with running(entry) as function:
        labels = np.array(function(windows, rhythms), dtype=np.float64)
    who = f"{entry.place}: the labeller {entry.name}"
    if labels.shape != (len(windows),):
        raise InputError(
            f"{who} returned an array of shape {labels.shape} for {len(windows)} windows. "
            "Return 1, 0 or NaN for each."
        )
    wrong = np.flatnonzero(~(np.isin(labels, (0, 1)) | np.isnan(labels)))
    if len(wrong):
        start_s = windows.starts[wrong[0]] / windows.rate_hz
        raise InputError(
            f"{who} gives {labels[wrong[0]]:g} to the window at {start_s:g} s. Return 1, 0 or NaN."
        )
    return labels
