"""Shockable against non-shockable rhythm, by the AHA's classes (Kerber et al., Circulation 1997).

Coarse VF and rapid VT are shockable. Fine VF and slower VT are intermediate: the AHA sets no goal
for them, so they are left out. Every other rhythm, asystole too, is non-shockable.
"""

import numpy as np
from scipy import signal

from rhythmlab import FloatArray, WindowRhythms, Windows, labeller

COARSE_MV = 0.2
# The AHA leaves this rate to each defibrillator's maker.
RAPID_BPM = 150
PERIODS_S = (0.12, 1.0)


@labeller("shockable")
def shockable(windows: Windows, rhythms: WindowRhythms) -> FloatArray:
    # A labeller gets the raw lead, whose wander would count as amplitude.
    band = signal.butter(2, (1, 30), "bandpass", fs=windows.rate_hz, output="sos")
    rows = signal.sosfiltfilt(band, windows.millivolts, axis=1)
    ventricular = rhythms.share("VF", "VFL", "VT")
    labels = np.where(ventricular == 0, 0.0, np.nan)  # A window that is partly VA is left out.
    for index in np.flatnonzero(ventricular == 1):
        if rhythms.longest[index] == "VF":
            is_shockable = np.ptp(rows[index]) > COARSE_MV
        else:
            is_shockable = rate_bpm(rows[index], windows.rate_hz) > RAPID_BPM
        labels[index] = 1 if is_shockable else np.nan
    return np.where(rhythms.invalid_share > 0, np.nan, labels)


def rate_bpm(row: FloatArray, rate_hz: float) -> float:
    """The rate of a regular rhythm, from the first high peak of its autocorrelation. 0 if none."""
    likeness = signal.correlate(row, row)[len(row) - 1 :]
    lags, _ = signal.find_peaks(likeness, height=0)
    lags = lags[(lags >= PERIODS_S[0] * rate_hz) & (lags <= PERIODS_S[1] * rate_hz)]
    if not len(lags):
        return 0.0
    # The peak at two beats can be a little higher than that at one.
    return float(60 * rate_hz / lags[likeness[lags] >= 0.8 * likeness[lags].max()][0])
