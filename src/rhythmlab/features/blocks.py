"""Cutting each window into shorter blocks."""

from numpy.lib.stride_tricks import sliding_window_view

from rhythmlab.arrays import FloatArray


def blocks(
    rows: FloatArray, rate_hz: float, block_s: float, step_s: float | None = None
) -> FloatArray:
    """Return a view of shape (windows, blocks, samples). Without a step, blocks are consecutive.

    Lengths round down, so that n blocks of 1 s fit into n seconds at any rate.
    """
    width, step = int(block_s * rate_hz), int((step_s or block_s) * rate_hz)
    return sliding_window_view(rows, width, axis=1)[:, ::step]
