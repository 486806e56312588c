"""An example plug-in. docs/own-feature.md shows how to run it."""

import numpy as np

from rhythmlab import FloatArray, Windows, feature


@feature("Crest")
def crest_factor(windows: Windows) -> FloatArray:
    """The peak over the root mean square: high with sharp QRS complexes, √2 for a sine."""
    x = windows.millivolts
    rms = np.sqrt((x**2).mean(axis=1))
    # The floor of a microvolt gives a flat window the value 0.
    return np.abs(x).max(axis=1) / np.maximum(rms, 0.001)
