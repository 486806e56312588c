"""What a beat model makes of a fixed signal, which shows whether its measures have changed."""

import numpy as np

from rhythmlab.arrays import FloatArray
from rhythmlab.holter.beats.blocks import BLOCK_S, BlockCutter
from rhythmlab.holter.beats.candidates import CandidateFinder
from rhythmlab.holter.beats.comparison import Comparer
from rhythmlab.holter.beats.marks import Marker
from rhythmlab.holter.beats.network import BeatModel

# Not the rate of the blocks, so that resampling is probed too. Model files depend on every number
# of the signal.
_PROBE_RATE_HZ = 200.0


def _probe_signal() -> FloatArray:
    """Draw one block of an uneven rhythm, with every fifth beat early and wide, over a ripple."""
    time_s = np.arange(BLOCK_S * _PROBE_RATE_HZ) / _PROBE_RATE_HZ
    signal = 0.02 * np.sin(time_s**2 * 9) + 0.1 * np.sin(1.7 * time_s)
    for beat in range(18):
        wide = beat % 5 == 3
        lags_s = time_s - (0.4 + 0.8 * beat + 0.03 * np.sin(beat) - 0.25 * wide)
        # Each wave's time, width and height: P, R, S and T, or a wide complex and its T wave.
        waves = [(-0.16, 0.02, 0.1), (0, 0.01, 1), (0.03, 0.01, -0.3), (0.26, 0.05, 0.3)]
        for at_s, width_s, height in [(0, 0.03, -1.4), (0.24, 0.06, 0.5)] if wide else waves:
            signal += height * np.exp(-0.5 * ((lags_s - at_s) / width_s) ** 2)
    return signal[:, None]


def probe_outputs(model: BeatModel) -> FloatArray:
    cutter, comparer = BlockCutter(_PROBE_RATE_HZ, 1), Comparer(1)
    (block,) = [*cutter.push(_probe_signal()), *cutter.finish()]
    found = CandidateFinder(1).find(block)
    comparer.push(Marker(model.finding).mark(block, found))
    labelled = model.labelling(comparer.push(None).measures)
    return np.concatenate([model.finding(found.measures).ravel(), labelled.ravel()])
