"""How much of a plane the signal fills when plotted against a shifted copy of itself."""

import numpy as np
from scipy import signal

from rhythmlab.arrays import FloatArray, IntArray
from rhythmlab.features.decorator import feature
from rhythmlab.features.flat import ratio, samples
from rhythmlab.features.windows import Windows

GRID = 40


@feature("PSR", source="Amann, Tratnig and Unterkofler 2007")
def phase_space_reconstruction(windows: Windows) -> FloatArray:
    """Share of cells visited by (w(t), w(t + 0.5 s)). One cell, 1/1600, if flat."""
    w, rate_hz = _near_50_hz(windows)
    cells, delay = _cells(w), round(0.5 * rate_hz)
    return _share_visited(cells[:, :-delay], cells[:, delay:])


@feature("HILB", source="Amann, Tratnig and Unterkofler 2005b")
def hilbert_phase_space(windows: Windows) -> FloatArray:
    """Share of cells visited by w and its Hilbert transform. One cell, 1/1600, if flat."""
    w, _ = _near_50_hz(windows)
    return _share_visited(_cells(w), _cells(signal.hilbert(w, axis=1).imag))


def _near_50_hz(windows: Windows) -> tuple[FloatArray, float]:
    step = round(windows.rate_hz / 50)
    return samples(windows)[:, ::step], windows.rate_hz / step


def _cells(rows: FloatArray) -> IntArray:
    """Return each value's place among GRID equal steps from its row's minimum to its maximum."""
    raised = rows - rows.min(axis=1, keepdims=True)
    steps = GRID * ratio(raised, raised.max(axis=1, keepdims=True))
    return np.minimum(steps.astype(np.int64), GRID - 1)


def _share_visited(across: IntArray, up: IntArray) -> FloatArray:
    visited = np.zeros((len(across), GRID, GRID), dtype=bool)
    visited[np.arange(len(across))[:, None], across, up] = True
    return visited.mean(axis=(1, 2))
