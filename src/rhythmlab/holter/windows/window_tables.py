"""From one lead and its rhythms to a table of measured and labelled windows."""

import numpy as np
import pandas as pd

from rhythmlab.dsp.segments import label_windows
from rhythmlab.holter.windows.conditioning import WINDOW_S
from rhythmlab.holter.windows.measuring import Measurer, WindowFeatures
from rhythmlab.holter.windows.view_names import ORIGINAL
from rhythmlab.records.recording import Recording
from rhythmlab.records.rhythms import Rhythms


def measured_windows(
    recording: Recording,
    rhythms: Rhythms,
    combination: WindowFeatures | None = None,
    restart_every: int | None = None,
) -> pd.DataFrame:
    """Return the main study's windows and labels, with their faults and the detector's measures.

    ``first`` marks the windows with no past: the first, and one in each `restart_every` after it.
    """
    # The study's windows are a whole number of samples, whatever the rate.
    rate_hz = round(WINDOW_S * recording.rate_hz) / WINDOW_S
    measurer = Measurer(rate_hz, combination, restart_every=restart_every)
    windows = list(measurer.push(recording.millivolts))
    labelled = label_windows(recording, rhythms, WINDOW_S).assign(
        view=ORIGINAL,
        first=np.array([window.first for window in windows], dtype=bool),
        reason=pd.Series([window.fault.reason for window in windows], dtype="str"),
        fatal=np.array([window.fault.fatal for window in windows], dtype=bool),
        beat_train=np.array([window.has_beat_train() for window in windows], dtype=bool),
    )
    measures = pd.DataFrame([window.measures for window in windows]).astype(np.float32)
    return pd.concat([labelled, measures], axis=1)
